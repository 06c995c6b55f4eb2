foureyes_library(drawing
  SOURCES constraint_marks.cc diagram.cc draw.cc flow_shapes.cc graphviz.cc label.cc
  PUBLIC foureyes::base foureyes::messages
  PRIVATE foureyes::formats)
# Each file would otherwise parse protobuf's headers again.
set_target_properties(foureyes_drawing PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
