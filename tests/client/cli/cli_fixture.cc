#include "tests/client/cli/cli_fixture.h"

#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "client/cli/cli.h"
#include "google/protobuf/util/json_util.h"

namespace foureyes::cli {

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  return stream << "exit " << static_cast<int>(outcome.code) << "\nout:\n"
                << outcome.out << "err:\n"
                << outcome.err;
}

Outcome Foureyes(const Words& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  const ExitCode code = Run(arguments, out, err);
  return {.code = code, .out = out.str(), .err = err.str()};
}

testing::Matcher<Outcome> Prints(ExitCode code, const testing::Matcher<std::string>& out) {
  return testing::FieldsAre(code, out, "");
}

testing::Matcher<Outcome> Fails(ExitCode code, const std::string& cause) {
  return testing::FieldsAre(code, "", testing::HasSubstr(cause));
}

void ParseOutput(const Outcome& outcome, google::protobuf::Message& message) {
  EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(outcome.out, &message).ok()) << outcome;
}

CliTest::CliTest() {
  std::filesystem::current_path(folder_.path());
  std::vector<std::string> names;
  for (char* const* variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (text.starts_with("FOUREYES_")) names.emplace_back(text.substr(0, text.find('=')));
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

std::string CliTest::Write(const std::string& name, const std::string& content) const {
  folder_.Write(name, content);
  return name;
}

}  // namespace foureyes::cli
