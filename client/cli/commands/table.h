#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "client/cli/commands/command.h"

namespace foureyes::cli {

struct CommandEntry {
  // One word, or a group and a word. A group alone stands for its first command.
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Command> (*make)(Flags& flags);
};

// In the order of the help.
std::span<const CommandEntry> Commands();

// Each is in the file of its name.
std::unique_ptr<Command> MakeAnalyze(Flags& flags);
std::unique_ptr<Command> MakeBench(Flags& flags);
std::unique_ptr<Command> MakeCandidates(Flags& flags);
std::unique_ptr<Command> MakeCheck(Flags& flags);
std::unique_ptr<Command> MakeDraw(Flags& flags);
std::unique_ptr<Command> MakeImport(Flags& flags);
std::unique_ptr<Command> MakePlan(Flags& flags);
std::unique_ptr<Command> MakeRegister(Flags& flags);
std::unique_ptr<Command> MakeReplay(Flags& flags);
std::unique_ptr<Command> MakeSchemasDelete(Flags& flags);
std::unique_ptr<Command> MakeSchemasList(Flags& flags);
std::unique_ptr<Command> MakeSchemasShow(Flags& flags);
std::unique_ptr<Command> MakeSolve(Flags& flags);
std::unique_ptr<Command> MakeTest(Flags& flags);

}  // namespace foureyes::cli
