find_package(pugixml CONFIG REQUIRED)
find_package(yaml-cpp CONFIG REQUIRED)

foureyes_library(formats
  SOURCES constraint_tree.cc decode.cc enum_word.cc flow_tree.cc keyword.cc parse_json.cc parse_yaml.cc
          read_directory.cc
          read_policy_tests.cc read_schema.cc schema_tree.cc source_map.cc tree.cc tree_builder.cc write_yaml.cc
          wsp_text.cc xml_text.cc yaml_input.cc yaml_text.cc
          bpmn/drawing.cc bpmn/entrances.cc bpmn/import.cc bpmn/library.cc bpmn/performers.cc
          bpmn/process.cc bpmn/schema.cc bpmn/translator.cc bpmn/xml.cc bpmn/xml_file.cc
          csv/transcode.cc load_document.cc
  PUBLIC foureyes::base foureyes::messages absl::flat_hash_map
  PRIVATE foureyes::model pugixml::pugixml yaml-cpp)
# Each file would otherwise parse protobuf's headers again.
set_target_properties(foureyes_formats PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_subdirectory(drawing)
