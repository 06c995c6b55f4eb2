#pragma once

#include "core/formats/drawing/flow_shapes.h"
#include "foureyes/v1/decision.pb.h"

namespace foureyes::drawing {

// Adds a dashed line for each constraint between two steps, and a note for each of the others. With
// a conflict, its constraints stand out and the others fade.
void AddConstraints(const v1::Schema& schema, const StepNodes& steps, const v1::Blockage& conflict,
                    Diagram& diagram);

}  // namespace foureyes::drawing
