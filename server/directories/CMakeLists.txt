foureyes_library(directories
  SOURCES changes.cc content.cc directories.cc impact.cc
  PUBLIC foureyes::instances)
