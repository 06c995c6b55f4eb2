foureyes_test(solver
  SOURCES differential_test.cc random_instance.cc
  LIBRARIES foureyes::solver)
