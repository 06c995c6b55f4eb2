foureyes_test(flow SOURCES futures_test.cc LIBRARIES foureyes::flow)
