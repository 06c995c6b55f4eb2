#include "server/address.h"

#include "tests/server/samples.h"

namespace foureyes::server {
namespace {

TEST(Address, ReadsHostAndPort) {
  for (const std::string text : {"127.0.0.1:7744", "0.0.0.0:0", "[::1]:65535"}) {
    EXPECT_EQ(Address::Resolve(text).value().ToString(), text);
  }
}

TEST(Address, GivesANameOneAddress) {
  EXPECT_EQ(Address::Resolve("localhost:7744").value().ToString(), "127.0.0.1:7744");
}

TEST(Address, RefusesWhatTheLibrariesWouldGuessAt) {
  for (const std::string text : {"", "7744", ":7744", "127.0.0.1", "127.0.0.1:", "127.0.0.1:65536",
                                 "127.0.0.1:-1", "127.0.0.1:80s", "::1:7744", "unix:/tmp/x"}) {
    EXPECT_THAT(Address::Resolve(text), FailsWith(absl::StatusCode::kInvalidArgument, "HOST:PORT"))
        << text;
  }
}

}  // namespace
}  // namespace foureyes::server
