foureyes_test(model SOURCES compile_test.cc user_index_test.cc LIBRARIES foureyes::model)
