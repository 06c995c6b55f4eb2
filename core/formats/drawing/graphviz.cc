#include "core/formats/drawing/graphviz.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace foureyes::drawing {
namespace {

// Unlike a pipe, a file cannot fill up and block either side.
using ScratchFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
// Standard input, output and error.
using Streams = std::array<ScratchFile, 3>;

ScratchFile OpenScratchFile() { return {std::tmpfile(), &std::fclose}; }

absl::Status CannotRun(int error) {
  return absl::InternalError(
      "Graphviz could not be run: " + std::generic_category().message(error) + ".");
}

absl::StatusOr<std::string> ContentOf(std::FILE* file) {
  const auto size = lseek(fileno(file), 0, SEEK_END);
  if (size < 0) return CannotRun(errno);
  std::string content(size, '\0');
  if (pread(fileno(file), content.data(), content.size(), 0) != size) return CannotRun(errno);
  return content;
}

// Returns whether the program succeeded.
absl::StatusOr<bool> RunWith(std::string& program, const Streams& streams) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < std::ssize(streams); ++stream) {
    posix_spawn_file_actions_adddup2(&actions, fileno(streams[stream].get()), stream);
  }
  std::string format = "-Tsvg";
  const std::array<char*, 3> arguments = {program.data(), format.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) {
    return absl::UnavailableError("SVG needs Graphviz, but " + Quoted(program) +
                                  " is not in PATH. Install the package graphviz, or ask for DOT.");
  }
  if (error != 0) return CannotRun(error);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return CannotRun(errno);
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace

absl::StatusOr<std::string> RenderSvg(std::string_view dot, std::string program) {
  const Streams streams = {OpenScratchFile(), OpenScratchFile(), OpenScratchFile()};
  const auto& [input, output, errors] = streams;
  if (!input || !output || !errors ||
      pwrite(fileno(input.get()), dot.data(), dot.size(), 0) != std::ssize(dot)) {
    return CannotRun(errno);
  }
  FOUREYES_ASSIGN_OR_RETURN(const bool succeeded, RunWith(program, streams));
  if (succeeded) return ContentOf(output.get());
  FOUREYES_ASSIGN_OR_RETURN(const std::string complaint, ContentOf(errors.get()));
  return absl::InternalError("Graphviz failed: " + Quoted(complaint) + ".");
}

}  // namespace foureyes::drawing
