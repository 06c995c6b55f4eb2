#include "client/cli/commands/table.h"
#include "client/cli/server_flags.h"
#include "core/base/status_macros.h"
#include "core/formats/read_schema.h"

namespace foureyes::cli {
namespace {

class SchemasShowCommand : public Command {
 public:
  explicit SchemasShowCommand(Flags& flags) : server_(flags) {
    flags.Argument("NAME", IntoId(*request_.mutable_name()), "A registered schema");
    flags.Option("--schema-version", "N", IntoNumber(version_),
                 "The version (default: the latest)");
    flags.Example("purchase-order --schema-version 1 > order.yaml");
  }

  absl::StatusOr<ExitCode> Run(Console& console) override {
    request_.set_version(version_);
    FOUREYES_ASSIGN_OR_RETURN(const client::Client client, server_.Connect());
    FOUREYES_ASSIGN_OR_RETURN(const auto response, client.GetSchema(request_));
    console.Report(response, [&] { console.Verbatim(formats::WriteYaml(response.schema())); });
    return ExitCode::kOk;
  }

 private:
  ServerFlags server_;
  v1::GetSchemaRequest request_;
  uint32_t version_ = 0;
};

}  // namespace

std::unique_ptr<Command> MakeSchemasShow(Flags& flags) {
  return std::make_unique<SchemasShowCommand>(flags);
}

}  // namespace foureyes::cli
