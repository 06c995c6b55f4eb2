#pragma once

#include "core/formats/bpmn/translator.h"

namespace foureyes::formats::bpmn {

// The sequence flows and boundary events of a scope as a graph, in which each node has a path from
// the start. The translator gives the bodies.
v1::Graph GraphOfScope(Translator& translator, const Element& scope, const Site& site);

}  // namespace foureyes::formats::bpmn
