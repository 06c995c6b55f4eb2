#include "core/formats/drawing/flow_shapes.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/formats/drawing/label.h"

namespace foureyes::drawing {
namespace {

using Node = Diagram::Node;

constexpr const char* kStartEvent = R"(shape=circle, label="", width=0.24, fillcolor=white)";
constexpr const char* kEndEvent =
    R"(shape=circle, label="", width=0.24, fillcolor=white, penwidth=3)";
constexpr const char* kTerminateEvent =
    R"(shape=doublecircle, label="", width=0.16, fillcolor="#1f2933")";

std::string GatewayShape(v1::Gateway gateway) {
  const char* sign = "×";
  if (gateway == v1::GATEWAY_PARALLEL) sign = "+";
  if (gateway == v1::GATEWAY_INCLUSIVE) sign = "O";
  return absl::StrCat("shape=diamond, fixedsize=true, width=0.44, height=0.44, fontsize=15, ",
                      "fillcolor=white, label=\"", sign, "\"");
}

// Where the arrows into and out of a part of the flow attach.
struct Part {
  Node entry = 0;
  Node exit = 0;
};

class FlowDrawer {
 public:
  explicit FlowDrawer(Diagram& diagram) : diagram_(diagram) {}

  void DrawWhole(const v1::Flow& flow) {
    if (flow.has_graph()) {
      DrawGraph(flow.graph(), false);
      return;
    }
    const Node start = diagram_.Add(kStartEvent);
    const Part part = Draw(flow);
    diagram_.Connect(start, part.entry);
    diagram_.Connect(part.exit, diagram_.Add(kEndEvent));
  }

  void DrawPartialOrder(const v1::Schema& schema) {
    for (const v1::Step& step : schema.steps()) DrawStep(step.id());
    for (const v1::Step& step : schema.steps()) {
      for (const std::string& earlier : step.after()) {
        diagram_.Connect(steps_[earlier], steps_[step.id()]);
      }
    }
  }

  StepNodes TakeSteps() { return std::move(steps_); }

 private:
  Part Draw(const v1::Flow& flow) {
    switch (flow.form_case()) {
      case v1::Flow::kStep:
        return DrawStep(flow.step());
      case v1::Flow::kSequence:
        return DrawSequence(flow.sequence());
      case v1::Flow::kParallel:
        return DrawBranches(flow.parallel(), v1::GATEWAY_PARALLEL);
      case v1::Flow::kExclusive:
        return DrawBranches(flow.exclusive(), v1::GATEWAY_EXCLUSIVE);
      case v1::Flow::kInclusive:
        return DrawBranches(flow.inclusive(), v1::GATEWAY_INCLUSIVE);
      case v1::Flow::kOptional:
        return DrawOptional(flow.optional());
      case v1::Flow::kLoop:
        return DrawLoop(flow.loop());
      case v1::Flow::kGraph:
        return DrawFramedGraph(flow.graph());
      case v1::Flow::FORM_NOT_SET:
        break;
    }
    const Node nothing = diagram_.AddJunction();
    return {nothing, nothing};
  }

  Part DrawStep(const std::string& id) {
    const Node node = steps_[id] = diagram_.Add("shape=box");
    return {node, node};
  }

  Part DrawSequence(const v1::FlowList& list) {
    Part whole = Draw(list.parts(0));
    for (int index = 1; index < list.parts_size(); ++index) {
      const Part part = Draw(list.parts(index));
      diagram_.Connect(std::exchange(whole.exit, part.exit), part.entry);
    }
    return whole;
  }

  Part AddGateways(v1::Gateway gateway) {
    return {diagram_.Add(GatewayShape(gateway)), diagram_.Add(GatewayShape(gateway))};
  }

  void DrawBetween(Node from, const v1::Flow& flow, Node to) {
    const Part part = Draw(flow);
    diagram_.Connect(from, part.entry);
    diagram_.Connect(part.exit, to);
  }

  Part DrawBranches(const v1::FlowList& list, v1::Gateway gateway) {
    if (list.parts_size() == 1) return Draw(list.parts(0));
    const Part gateways = AddGateways(gateway);
    for (const v1::Flow& branch : list.parts()) DrawBetween(gateways.entry, branch, gateways.exit);
    return gateways;
  }

  Part DrawOptional(const v1::Flow& flow) {
    const Part gateways = AddGateways(v1::GATEWAY_EXCLUSIVE);
    DrawBetween(gateways.entry, flow, gateways.exit);
    diagram_.Connect(gateways.entry, gateways.exit);
    return gateways;
  }

  Part DrawLoop(const v1::Loop& loop) {
    const Part gateways = AddGateways(v1::GATEWAY_EXCLUSIVE);
    DrawBetween(gateways.entry, loop.body(), gateways.exit);
    diagram_.set_backwards(!diagram_.backwards());
    DrawBetween(gateways.exit, loop.redo(), gateways.entry);
    diagram_.set_backwards(!diagram_.backwards());
    return gateways;
  }

  Part DrawFramedGraph(const v1::Graph& graph) {
    diagram_.OpenFrame();
    const Part part = DrawGraph(graph, true);
    diagram_.CloseFrame();
    return part;
  }

  // Where nothing follows the graph, each branch gets an end of its own, which saves long edges.
  Part DrawGraph(const v1::Graph& graph, bool has_exit) {
    const Part whole = {diagram_.Add(kStartEvent), has_exit ? diagram_.Add(kEndEvent) : 0};
    std::map<std::string, int> arrivals = {{graph.start(), 1}};
    std::map<std::string, Node> entries;
    for (const v1::GraphNode& node : graph.nodes()) {
      entries[node.id()] = diagram_.AddJunction();
      for (const std::string& next : node.next()) ++arrivals[next];
      if (!node.on_interrupt().empty()) ++arrivals[node.on_interrupt()];
    }
    diagram_.Connect(whole.entry, entries[graph.start()]);
    for (const v1::GraphNode& node : graph.nodes()) {
      const bool waits = node.join() > v1::GATEWAY_EXCLUSIVE && arrivals[node.id()] > 1;
      if (waits) diagram_.Restyle(entries[node.id()], GatewayShape(node.join()));
      Node last = DrawBody(node, entries);
      if (node.next_size() > 1) last = Append(last, GatewayShape(node.split()));
      if (node.terminate()) last = Append(last, kTerminateEvent);
      for (const std::string& next : node.next()) diagram_.Connect(last, entries[next]);
      if (node.next().empty() && has_exit) diagram_.Connect(last, whole.exit);
      if (node.next().empty() && !has_exit && !node.terminate()) Append(last, kEndEvent);
    }
    return whole;
  }

  // Returns where the token is afterwards.
  Node DrawBody(const v1::GraphNode& node, std::map<std::string, Node>& entries) {
    if (!node.has_body()) return entries[node.id()];
    const bool framed = !node.on_interrupt().empty() && !node.body().has_step();
    const Diagram::Frame frame = framed ? diagram_.OpenFrame() : 0;
    const Part body = framed && node.body().has_graph() ? DrawGraph(node.body().graph(), true)
                                                        : Draw(node.body());
    if (framed) diagram_.CloseFrame();
    diagram_.Connect(entries[node.id()], body.entry);
    if (!node.on_interrupt().empty()) {
      diagram_.Connect(
          body.exit, entries[node.on_interrupt()],
          absl::StrCat("dir=both, arrowtail=odot, label=",
                       Label().Add("interrupt", {.points = 9, .colour = kGrey}).ToDot(),
                       framed ? ", " + Diagram::FromFrame(frame) : ""));
    }
    return body.exit;
  }

  Node Append(Node last, std::string shape) {
    const Node node = diagram_.Add(std::move(shape));
    diagram_.Connect(last, node);
    return node;
  }

  Diagram& diagram_;
  StepNodes steps_;
};

}  // namespace

StepNodes AddFlow(const v1::Schema& schema, Diagram& diagram) {
  FlowDrawer drawer(diagram);
  schema.has_flow() ? drawer.DrawWhole(schema.flow()) : drawer.DrawPartialOrder(schema);
  return drawer.TakeSteps();
}

}  // namespace foureyes::drawing
