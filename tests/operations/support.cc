#include "tests/operations/support.h"

#include <grpcpp/support/sync_stream.h>

namespace foureyes::server {

absl::StatusOr<std::string> SendBytes(const std::shared_ptr<grpc::Channel>& channel,
                                      const std::string& path, const std::string& request,
                                      const Headers& headers) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kPatience);
  for (const auto& [key, value] : headers) context.AddMetadata(key, value);
  const std::unique_ptr<grpc::ClientReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>> stream(
      grpc::internal::ClientReaderWriterFactory<grpc::ByteBuffer, grpc::ByteBuffer>::Create(
          channel.get(), {path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING}, &context));
  grpc::Slice bytes(request);
  stream->WriteLast(grpc::ByteBuffer(&bytes, 1), {});
  grpc::ByteBuffer response;
  const bool answered = stream->Read(&response) && response.DumpToSingleSlice(&bytes).ok();
  const grpc::Status status = stream->Finish();
  if (answered) return std::string(bytes.begin(), bytes.end());
  return absl::Status(static_cast<Code>(status.error_code()), status.error_message());
}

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
