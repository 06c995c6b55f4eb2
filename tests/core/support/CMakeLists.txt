foureyes_library(core_support
  SOURCES automaton.cc brute_force.cc plain_meaning.cc random_schema.cc schemas.cc token_game.cc
  PUBLIC foureyes::core foureyes::formats)
target_compile_options(foureyes_core_support PRIVATE -O1)
