#include "client/cli/analysis_report.h"
#include "client/cli/commands/table.h"
#include "client/cli/schema_argument.h"
#include "core/base/status_macros.h"

namespace foureyes::cli {
namespace {

class AnalyzeCommand : public Command {
 public:
  explicit AnalyzeCommand(Flags& flags) : schema_(flags) {
    flags.Switch("--violations", violations_,
                 "Show how authorized users can break each constraint");
    flags.Example("order.yaml --violations");
  }

  absl::StatusOr<ExitCode> Run(Console& console) override {
    v1::AnalyzeSchemaRequest request;
    request.mutable_options()->set_violations(violations_);
    FOUREYES_ASSIGN_OR_RETURN(const auto response, schema_.Analyze(request, console));
    console.Report(response, [&] { PrintAnalysis(response.analysis(), console); });
    return ExitCode::kOk;
  }

 private:
  SchemaArgument schema_;
  bool violations_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeAnalyze(Flags& flags) {
  return std::make_unique<AnalyzeCommand>(flags);
}

}  // namespace foureyes::cli
