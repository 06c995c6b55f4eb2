#include "client/cli/commands/table.h"

namespace foureyes::cli {

std::span<const CommandEntry> Commands() {
  static constexpr CommandEntry kCommands[] = {
      {"solve", "Find users for all steps of a schema file", MakeSolve},
      {"analyze", "Report what can be said about a schema before it runs", MakeAnalyze},
      {"replay", "Audit an event log, or draft a schema from one", MakeReplay},
      {"test", "Run policy tests; exits 0 only if all pass", MakeTest},
      {"draw", "Draw the flow of a schema file with its constraints", MakeDraw},
      {"import", "Print a BPMN model as a schema", MakeImport},
      {"register", "Add a schema to a server, or a new version of one", MakeRegister},
      {"schemas list", "List the schemas of a server", MakeSchemasList},
      {"schemas show", "Print a registered schema as YAML", MakeSchemasShow},
      {"schemas delete", "Remove all versions of a registered schema", MakeSchemasDelete},
      {"check", "Ask whether a user may perform a step; exits 0 only on allow", MakeCheck},
      {"candidates", "List the users who may perform a step", MakeCandidates},
      {"plan", "Find users for the steps that remain", MakePlan},
      {"bench", "Put a bounded load on a server, and report its speed", MakeBench},
  };
  return kCommands;
}

}  // namespace foureyes::cli
