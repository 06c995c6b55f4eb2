foureyes_test(solver
  SOURCES
    checker_test.cc
    differential_test.cc
    links_test.cc
    random_instance.cc
    solver_test.cc
    user_rows_test.cc
  LIBRARIES foureyes::solver)
