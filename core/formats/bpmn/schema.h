#pragma once

#include <string>
#include <vector>

#include "core/formats/read_schema.h"
#include "core/formats/tree.h"

// Makes a schema of a BPMN model, alone or together with the file that points at it.
namespace foureyes::formats::bpmn {

// What a YAML or JSON document says about the model that it points at.
struct Pointer {
  struct Step {
    int line = 0;
    // It has `users` or `roles`, which replace both of the model's.
    bool authorizes = false;
  };

  // Empty if the document does not point at a model.
  std::vector<std::string> files;
  int line = 0;
  std::string process;
  // For each of the schema's steps.
  std::vector<Step> steps;
};

// Faults are left in the tree.
Pointer ReadPointer(const TreeNode& root);

// Adds the model's steps, flow, users and roles to `source`, which holds what the pointing document
// says, if there is one. `pointer.files` must be among the document's attachments; if it is empty,
// the document is the model. Fails with INVALID_ARGUMENT, which gives the place.
absl::Status AddModel(const v1::Document& document, const Pointer& pointer, SchemaSource& source);

}  // namespace foureyes::formats::bpmn
