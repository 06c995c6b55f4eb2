foureyes_test(csv
  SOURCES staff_table_test.cc table_test.cc
  LIBRARIES foureyes::csv foureyes::staff_table)
