foureyes_library(base
  SOURCES budget.cc user_relation.cc
  PUBLIC absl::inlined_vector absl::status absl::statusor absl::strings)
