#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {

using Code = absl::StatusCode;
using ::testing::HasSubstr;
using ::testing::Not;

inline constexpr char kCheckToken[] = "token-of-the-portal";
inline constexpr char kClaimToken[] = "token-of-the-engine";
inline constexpr char kAdminToken[] = "token-of-the-deployer";
inline constexpr char kTokens[] = R"(portal check token-of-the-portal
engine claim token-of-the-engine
deployer admin token-of-the-deployer
)";

client::Client ClientOf(const std::string& address, client::ClientOptions options = {});

// Of all services.
std::vector<const google::protobuf::MethodDescriptor*> EveryMethod();

absl::Status RegisterWith(const client::Client& client, const std::string& document);

}  // namespace foureyes::server
