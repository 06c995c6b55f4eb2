foureyes_library(csv
  SOURCES layout.cc records.cc table_reader.cc table_writer.cc
  PUBLIC foureyes::base
  PRIVATE foureyes::formats)

foureyes_library(staff_table
  SOURCES staff_columns.cc staff_table.cc
  PUBLIC foureyes::csv foureyes::formats
  PRIVATE foureyes::model)
