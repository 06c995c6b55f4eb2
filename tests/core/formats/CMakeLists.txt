foureyes_test(formats
  SOURCES decode_test.cc read_schema_test.cc write_yaml_test.cc wsp_text_test.cc
  LIBRARIES foureyes::formats foureyes::model)
