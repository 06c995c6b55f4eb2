foureyes_test(bpmn SOURCES flow_test.cc input_test.cc people_test.cc LIBRARIES foureyes::core_support)
