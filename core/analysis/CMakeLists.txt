foureyes_library(analysis
  SOURCES min_users.cc negation.cc pruning.cc report.cc violation.cc
  PUBLIC foureyes::monitor)
