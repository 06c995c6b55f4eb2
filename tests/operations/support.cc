#include "tests/operations/support.h"

namespace foureyes::server {

client::Client ClientOf(const std::string& address, client::ClientOptions options) {
  options.address = address;
  options.timeout = 4 * kPatience;
  return client::Client::Create(options).value();
}

absl::Status RegisterWith(const client::Client& client, const std::string& document) {
  v1::RegisterSchemaRequest request;
  request.mutable_document()->set_content(document);
  return client.RegisterSchema(request).status();
}

}  // namespace foureyes::server
