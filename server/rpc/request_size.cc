#include "server/rpc/request_size.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>
#include <grpcpp/support/proto_buffer_reader.h>

#include <utility>

#include "absl/strings/str_cat.h"

namespace foureyes::rpc {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedInputStream;

// Takes each value from `left`. Returns false if that runs out, or the bytes are damaged. Groups
// count as damage: the API has none, and skipping one would hide its values.
bool CountValues(CodedInputStream& input, const Descriptor* type, int& left) {
  while (const uint32_t tag = input.ReadTag()) {
    if (--left < 0) return false;
    const auto wire = WireFormatLite::GetTagWireType(tag);
    if (wire == WireFormatLite::WIRETYPE_START_GROUP ||
        wire == WireFormatLite::WIRETYPE_END_GROUP) {
      return false;
    }
    const auto* field = type->FindFieldByNumber(WireFormatLite::GetTagFieldNumber(tag));
    if (wire != WireFormatLite::WIRETYPE_LENGTH_DELIMITED || field == nullptr ||
        field->message_type() == nullptr) {
      if (!WireFormatLite::SkipField(&input, tag)) return false;
      continue;
    }
    int length = 0;
    if (!input.ReadVarintSizeAsInt(&length)) return false;
    const auto [outer, depth_left] = input.IncrementRecursionDepthAndPushLimit(length);
    if (depth_left < 0 || !CountValues(input, field->message_type(), left) ||
        !input.DecrementRecursionDepthAndPopLimit(outer)) {
      return false;
    }
  }
  return true;
}

}  // namespace

absl::Status CheckValueCount(grpc::ByteBuffer& bytes, const Descriptor& type, int most) {
  // A value takes at least two bytes.
  if (std::cmp_less_equal(bytes.Length() / 2, most)) return absl::OkStatus();
  grpc::ProtoBufferReader reader(&bytes);
  CodedInputStream input(&reader);
  int left = most;
  if (CountValues(input, &type, left)) return absl::OkStatus();
  if (left >= 0) return DamagedRequest(type);
  return absl::InvalidArgumentError(
      absl::StrCat("the request has too many values, counting every field and item: the limit is ",
                   most, " for a ", type.name()));
}

absl::Status DamagedRequest(const Descriptor& type) {
  return absl::InvalidArgumentError(
      absl::StrCat("the request is not a valid ", type.full_name(),
                   ": it is damaged, is nested too deeply, or has text that is not UTF-8"));
}

}  // namespace foureyes::rpc
