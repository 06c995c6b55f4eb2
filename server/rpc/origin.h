#pragma once

#include <string>
#include <string_view>

namespace foureyes::rpc {

// Where a call comes from. Most calls are never asked, so nothing is worked out in advance.
class Origin {
 public:
  // The authenticated name, or else the network address.
  virtual std::string CallerName() const = 0;
  virtual bool IsAdmin() const = 0;
  // The header as it was sent, or "". It lives as long as the call.
  virtual std::string_view Traceparent() const = 0;

 protected:
  ~Origin() = default;
};

}  // namespace foureyes::rpc
