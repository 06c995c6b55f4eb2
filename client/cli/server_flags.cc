#include "client/cli/server_flags.h"

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"

namespace foureyes::cli {

ServerFlags::ServerFlags(Flags& flags) {
  flags.Option("--server", "HOST:PORT", IntoId(options_.address),
               absl::StrCat("The server (default: $FOUREYES_SERVER, or ", options_.address, ")"),
               "FOUREYES_SERVER");
  flags.Option("--timeout", "TIME", IntoDuration(timeout_),
               absl::StrCat("Give up after this long (default: ",
                            absl::FormatDuration(absl::FromChrono(options_.timeout)), ")"));
}

absl::StatusOr<client::ClientOptions> ServerFlags::Options() const {
  client::ClientOptions options = options_;
  options.timeout = timeout();
  return options;
}

absl::StatusOr<client::Client> ServerFlags::Connect() const {
  FOUREYES_ASSIGN_OR_RETURN(const client::ClientOptions options, Options());
  return client::Client::Create(options);
}

}  // namespace foureyes::cli
