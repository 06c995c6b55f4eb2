#include "client/credentials.h"

#include <algorithm>
#include <fstream>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace foureyes::client {
namespace {

constexpr std::streamsize kMostPemBytes = 4 << 20;

// Empty for an empty path. Left to itself, gRPC reports a wrong file as a server that is down.
absl::StatusOr<std::string> ReadPem(const std::string& path, const std::string& label) {
  if (path.empty()) return "";
  std::ifstream file(path, std::ios::binary);
  if (!file) return absl::InvalidArgumentError(Quoted(path) + " cannot be read.");
  std::string pem(kMostPemBytes, '\0');
  pem.resize(file.read(pem.data(), kMostPemBytes).gcount());
  pem.shrink_to_fit();
  if (pem.find(label + "-----") != std::string::npos) return pem;
  return absl::InvalidArgumentError(
      absl::StrCat(Quoted(path), " holds no ", absl::AsciiStrToLower(label), " in PEM format."));
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> CredentialsFor(
    const ClientOptions& options) {
  // gRPC aborts on a header with other bytes.
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be one word of printable ASCII.");
  }
  if (options.tls_cert_file.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key must be given together.");
  }
  if (!options.tls && options.tls_ca_file.empty() && options.tls_cert_file.empty()) {
    return grpc::InsecureChannelCredentials();
  }
  grpc::SslCredentialsOptions tls;
  FOUREYES_ASSIGN_OR_RETURN(tls.pem_root_certs, ReadPem(options.tls_ca_file, "CERTIFICATE"));
  FOUREYES_ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadPem(options.tls_cert_file, "CERTIFICATE"));
  FOUREYES_ASSIGN_OR_RETURN(tls.pem_private_key, ReadPem(options.tls_key_file, "PRIVATE KEY"));
  return grpc::SslCredentials(tls);
}

}  // namespace foureyes::client
