#pragma once

#include <map>
#include <string>

#include "core/formats/drawing/diagram.h"
#include "foureyes/v1/schema.pb.h"

namespace foureyes::drawing {

// By id.
using StepNodes = std::map<std::string, Diagram::Node>;

// Adds the schema's flow in the shapes of BPMN. The caller is to give the steps their looks.
StepNodes AddFlow(const v1::Schema& schema, Diagram& diagram);

}  // namespace foureyes::drawing
