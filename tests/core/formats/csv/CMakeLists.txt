foureyes_test(csv SOURCES table_test.cc LIBRARIES foureyes::csv)
