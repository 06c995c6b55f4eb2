find_package(pugixml CONFIG REQUIRED)
find_package(ZLIB REQUIRED)

foureyes_library(logs
  SOURCES csv_log.cc lifecycle.cc log_builder.cc read_log.cc time_column.cc written_time.cc
          xes_log.cc
  PUBLIC foureyes::base absl::time
  PRIVATE foureyes::csv foureyes::formats pugixml::pugixml ZLIB::ZLIB)
