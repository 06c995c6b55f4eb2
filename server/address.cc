#include "server/address.h"

#include <netdb.h>

#include <memory>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace foureyes::server {
namespace {

// The first IPv4 address of `host`, or else its first address.
absl::StatusOr<std::string> NumericHost(const std::string& host) {
  addrinfo* list = nullptr;
  int error = getaddrinfo(host.c_str(), nullptr, nullptr, &list);
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(list, freeaddrinfo);
  const addrinfo* chosen = list;
  while (chosen != nullptr && chosen->ai_family != AF_INET) chosen = chosen->ai_next;
  if (chosen == nullptr) chosen = list;
  char numeric[NI_MAXHOST] = "";
  if (error == 0) {
    error = getnameinfo(chosen->ai_addr, chosen->ai_addrlen, numeric, sizeof numeric, nullptr, 0,
                        NI_NUMERICHOST);
  }
  if (error == 0) return numeric;
  return absl::InvalidArgumentError(
      absl::StrCat("cannot resolve the host ", Quoted(host), ": ", gai_strerror(error)));
}

}  // namespace

absl::StatusOr<Address> Address::Resolve(const std::string& text) {
  const size_t colon = text.rfind(':');
  std::string host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  Address address;
  if (colon == std::string::npos || host.empty() ||
      (!bracketed && host.find(':') != std::string::npos) ||
      !absl::SimpleAtoi(text.substr(colon + 1), &address.port) || address.port < 0 ||
      address.port > 65535) {
    return absl::InvalidArgumentError(absl::StrCat(
        Quoted(text), " is not HOST:PORT with a port up to 65535, such as 127.0.0.1:7744"));
  }
  FOUREYES_ASSIGN_OR_RETURN(address.host, NumericHost(host));
  return address;
}

bool Address::IsLoopback() const {
  return host.starts_with("127.") || host.starts_with("::ffff:127.") || host == "::1";
}

std::string Address::ToString() const {
  if (host.find(':') == std::string::npos) return absl::StrCat(host, ":", port);
  return absl::StrCat("[", host, "]:", port);
}

}  // namespace foureyes::server
