#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace foureyes::server {

// Where to listen.
struct Address {
  // Reads HOST:PORT, with an IPv6 host in brackets, and resolves the host. Left to themselves, gRPC
  // and the metrics server read other syntaxes into an address, wrap large ports around, and settle
  // for any one of a name's addresses. Fails with INVALID_ARGUMENT.
  static absl::StatusOr<Address> Resolve(const std::string& text);

  std::string ToString() const;
  bool IsLoopback() const;

  // Numeric.
  std::string host;
  // 0 means any free port.
  int port = 0;
};

}  // namespace foureyes::server
