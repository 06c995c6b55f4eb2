#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/model/dependency_order.h"
#include "core/model/stages.h"

namespace foureyes::compiler {
namespace {

// Gives the step the next free slots.
void AllotSlots(StepId step, Model& model) {
  model.steps[step].first_slot = static_cast<SlotId>(model.step_of_slot.size());
  model.step_of_slot.insert(model.step_of_slot.end(), model.steps[step].times, step);
}

absl::Status CompileAfter(const Scope& scope, Model& model) {
  std::vector<std::vector<StepId>> after(model.steps.size());
  for (StepId step = 0; step < std::ssize(after); ++step) {
    const v1::Step& source = scope.schema().steps(step);
    const FieldPath field("steps", step);
    FOUREYES_ASSIGN_OR_RETURN(after[step], scope.FindSteps(source.after(), field.Child("after"),
                                                           "step " + Quoted(source.id())));
  }
  const auto [order, cycle] = OrderByDependency(after);
  if (!cycle.empty()) {
    const auto name_of = [&](StepId step) -> std::string_view { return model.steps[step].id; };
    return scope.Fault(FieldPath("steps", cycle.front()).Child("after"),
                       "\"after\" goes round in a cycle: " + DescribeCycle(cycle, name_of) + ".");
  }
  std::vector<SlotSet> slots_after;
  for (const StepId step : order) {
    AllotSlots(step, model);
    SlotSet& first = slots_after.emplace_back();
    for (const StepId earlier : after[step]) {
      first.Insert(model.steps[earlier].first_slot + model.steps[earlier].times - 1);
    }
    for (int i = 1; i < model.steps[step].times; ++i) {
      slots_after.push_back(SlotSet{model.steps[step].first_slot + i - 1});
    }
  }
  model.flow = flow::PartialOrder(std::move(slots_after));
  return absl::OkStatus();
}

class FlowCompiler {
 public:
  FlowCompiler(const Scope& scope, Model& model) : scope_(scope), model_(model) {}

  absl::Status Run() {
    FOUREYES_ASSIGN_OR_RETURN(model_.flow, TermOf(scope_.schema().flow(), FieldPath("flow"), 0));
    for (StepId step = 0; step < std::ssize(model_.steps); ++step) {
      const FieldPath field("steps", step);
      const std::string owner = "step " + Quoted(model_.steps[step].id);
      if (scope_.schema().steps(step).after_size() > 0) {
        return scope_.Fault(field.Child("after"), owner +
                                                      " has \"after\", but the schema has a flow. "
                                                      "Give the order in one of the two.");
      }
      if (!placed_.Contains(step)) return scope_.Fault(field, owner + " is missing from the flow.");
    }
    return absl::OkStatus();
  }

 private:
  using Combinator = flow::Term (*)(std::vector<flow::Term>);

  // `depth` counts the forms around this one.
  absl::StatusOr<flow::Term> TermOf(const v1::Flow& source, const FieldPath& field, int depth) {
    FOUREYES_RETURN_IF_ERROR(scope_.CheckNesting(field, depth, "the flow"));
    switch (source.form_case()) {
      case v1::Flow::kStep:
        return StepTerm(source.step(), field);
      case v1::Flow::kSequence:
        return ListTerm(flow::Sequence, source.sequence(), field.Child("sequence"), depth);
      case v1::Flow::kParallel:
        return ListTerm(flow::Parallel, source.parallel(), field.Child("parallel"), depth);
      case v1::Flow::kExclusive:
        return ListTerm(flow::Exclusive, source.exclusive(), field.Child("exclusive"), depth);
      case v1::Flow::kInclusive:
        return ListTerm(flow::Inclusive, source.inclusive(), field.Child("inclusive"), depth);
      case v1::Flow::kOptional: {
        FOUREYES_ASSIGN_OR_RETURN(flow::Term part,
                                  TermOf(source.optional(), field.Child("optional"), depth + 1));
        return flow::Optional(std::move(part));
      }
      case v1::Flow::kLoop:
        return LoopTerm(source.loop(), field.Child("loop"), depth);
      case v1::Flow::kGraph:
        return scope_.Fault(field, "this release cannot run a graph.");
      case v1::Flow::FORM_NOT_SET:
        break;
    }
    return scope_.Fault(field, "this part of the flow is empty.");
  }

  absl::StatusOr<flow::Term> StepTerm(const std::string& id, const FieldPath& field) {
    FOUREYES_ASSIGN_OR_RETURN(const StepId step, scope_.FindStep(id, field, "the flow"));
    if (placed_.Contains(step)) {
      return scope_.Fault(field, "step " + Quoted(id) +
                                     " stands in the flow twice. To repeat it, use a loop or "
                                     "\"times\".");
    }
    placed_.Insert(step);
    AllotSlots(step, model_);
    std::vector<flow::Term> slots(model_.steps[step].times);
    SlotId slot = model_.steps[step].first_slot;
    for (flow::Term& term : slots) term = flow::Slot(slot++);
    return slots.size() == 1 ? slots.front() : flow::Sequence(std::move(slots));
  }

  absl::StatusOr<flow::Term> ListTerm(Combinator combine, const v1::FlowList& list,
                                      const FieldPath& field, int depth) {
    if (list.parts().empty()) return scope_.Fault(field, "this part of the flow has no steps.");
    std::vector<flow::Term> parts(list.parts_size());
    for (int i = 0; i < list.parts_size(); ++i) {
      FOUREYES_ASSIGN_OR_RETURN(parts[i],
                                TermOf(list.parts(i), field.Child("parts", i), depth + 1));
    }
    return combine(std::move(parts));
  }

  absl::StatusOr<flow::Term> LoopTerm(const v1::Loop& loop, const FieldPath& field, int depth) {
    FOUREYES_ASSIGN_OR_RETURN(flow::Term body, TermOf(loop.body(), field.Child("body"), depth + 1));
    flow::Term redo = flow::Done();
    if (loop.has_redo()) {
      FOUREYES_ASSIGN_OR_RETURN(redo, TermOf(loop.redo(), field.Child("redo"), depth + 1));
    }
    return flow::Loop(std::move(body), std::move(redo));
  }

  const Scope& scope_;
  Model& model_;
  StepSet placed_;
};

}  // namespace

absl::Status CompileFlow(const Scope& scope, Model& model) {
  return scope.schema().has_flow() ? FlowCompiler(scope, model).Run() : CompileAfter(scope, model);
}

}  // namespace foureyes::compiler
