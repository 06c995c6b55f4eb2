#include "client/cli/commands/table.h"
#include "client/cli/server_flags.h"
#include "core/base/status_macros.h"

namespace foureyes::cli {
namespace {

class SchemasDeleteCommand : public Command {
 public:
  explicit SchemasDeleteCommand(Flags& flags) : server_(flags) {
    flags.Argument("NAME", IntoId(*request_.mutable_name()), "A registered schema");
    flags.Example("purchase-order");
  }

  absl::StatusOr<ExitCode> Run(Console& console) override {
    FOUREYES_ASSIGN_OR_RETURN(const client::Client client, server_.Connect());
    FOUREYES_ASSIGN_OR_RETURN(const auto response, client.DeleteSchema(request_));
    console.Report(response, [&] { console.Line("deleted: " + request_.name()); });
    return ExitCode::kOk;
  }

 private:
  ServerFlags server_;
  v1::DeleteSchemaRequest request_;
};

}  // namespace

std::unique_ptr<Command> MakeSchemasDelete(Flags& flags) {
  return std::make_unique<SchemasDeleteCommand>(flags);
}

}  // namespace foureyes::cli
