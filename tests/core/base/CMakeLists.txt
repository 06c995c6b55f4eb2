foureyes_test(base SOURCES bitset_test.cc budget_test.cc text_test.cc user_relation_test.cc LIBRARIES foureyes::base)
