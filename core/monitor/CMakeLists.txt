foureyes_library(monitor
  SOURCES answers.cc candidates.cc cast.cc checker.cc conflict.cc context.cc game.cc judge.cc
          history.cc
          lowering.cc monitor.cc partial_check.cc path_search.cc question.cc quick_plan.cc
          reduction.cc roster.cc staffing.cc wording.cc
  PUBLIC foureyes::messages foureyes::model foureyes::flow foureyes::solver)
