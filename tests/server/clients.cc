#include "tests/server/clients.h"

#include <filesystem>

namespace foureyes::server {

client::Client ClientOf(const std::string& address, client::ClientOptions options) {
  options.address = address;
  options.timeout = 4 * kPatience;
  return client::Client::Create(options).value();
}

// From the folder, so that a new file cannot be forgotten here.
std::vector<const google::protobuf::MethodDescriptor*> EveryMethod() {
  std::vector<const google::protobuf::MethodDescriptor*> methods;
  for (const auto& entry :
       std::filesystem::directory_iterator(FOUREYES_SOURCE_DIR "/proto/foureyes/v1")) {
    const auto* file = google::protobuf::DescriptorPool::generated_pool()->FindFileByName(
        "foureyes/v1/" + entry.path().filename().string());
    if (file == nullptr) {
      EXPECT_FALSE(entry.path().stem().string().ends_with("_service")) << entry.path();
      continue;
    }
    for (int s = 0; s < file->service_count(); ++s) {
      for (int m = 0; m < file->service(s)->method_count(); ++m) {
        methods.push_back(file->service(s)->method(m));
      }
    }
  }
  return methods;
}

absl::Status RegisterWith(const client::Client& client, const std::string& document) {
  v1::RegisterSchemaRequest request;
  request.mutable_document()->set_content(document);
  return client.RegisterSchema(request).status();
}

}  // namespace foureyes::server
