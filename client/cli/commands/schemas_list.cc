#include "absl/strings/str_cat.h"
#include "client/cli/commands/table.h"
#include "client/cli/server_flags.h"
#include "client/cli/wording.h"
#include "core/base/status_macros.h"

namespace foureyes::cli {
namespace {

Console::Row RowOfSchema(const v1::SchemaSummary& schema) {
  const v1::Analysis& analysis = schema.analysis();
  return {schema.name(),
          absl::StrCat(schema.version()),
          absl::StrCat(analysis.steps()),
          absl::StrCat(analysis.users()),
          absl::StrCat(analysis.constraints()),
          InWords(analysis.every_path()),
          TimeInWords(schema.create_time())};
}

class SchemasListCommand : public Command {
 public:
  explicit SchemasListCommand(Flags& flags) : server_(flags) {
    flags.Example("--server monitor:7744");
  }

  absl::StatusOr<ExitCode> Run(Console& console) override {
    FOUREYES_ASSIGN_OR_RETURN(const client::Client client, server_.Connect());
    FOUREYES_ASSIGN_OR_RETURN(const auto response, client.ListAllSchemas());
    console.Report(response, [&] {
      std::vector<Console::Row> rows = {
          {"NAME", "VERSION", "STEPS", "USERS", "CONSTRAINTS", "EVERY-PATH", "REGISTERED"}};
      for (const v1::SchemaSummary& schema : response.schemas()) {
        rows.push_back(RowOfSchema(schema));
      }
      console.Table(rows);
    });
    return ExitCode::kOk;
  }

 private:
  ServerFlags server_;
};

}  // namespace

std::unique_ptr<Command> MakeSchemasList(Flags& flags) {
  return std::make_unique<SchemasListCommand>(flags);
}

}  // namespace foureyes::cli
