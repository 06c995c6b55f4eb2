foureyes_library(csv
  SOURCES layout.cc records.cc table_reader.cc table_writer.cc
  PUBLIC foureyes::base
  PRIVATE foureyes::formats)
