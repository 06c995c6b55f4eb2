#include <cstdlib>
#include <ctime>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/health.h"
#include "tests/server/clients.h"

namespace foureyes::server {
namespace {

class TlsTest : public ::testing::Test {
 protected:
  TlsTest() {
    Issue("ca", "");
    Issue("server", "ca", "IP:127.0.0.1");
    config.access = {.tls_cert = Path("server.pem"), .tls_key = Path("server.key")};
  }

  std::string Path(const std::string& name) const { return folder.path() + "/" + name; }

  void Do(const std::string& command) const {
    ASSERT_EQ(std::system(("cd '" + folder.path() + "' && " + command).c_str()), 0) << command;
  }

  // Writes NAME.pem and NAME.key, good for two days.
  void Issue(const std::string& name, const std::string& issuer, const std::string& alias = "") {
    std::string command =
        absl::StrCat("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 2",
                     " -subj /CN=", name, " -out ", name, ".pem -keyout ", name, ".key");
    if (!issuer.empty()) absl::StrAppend(&command, " -CA ", issuer, ".pem -CAkey ", issuer, ".key");
    if (!alias.empty()) absl::StrAppend(&command, " -addext subjectAltName=", alias);
    Do(command);
  }

  client::Client As(const TestServer& server, const std::string& name,
                    const std::string& token = "") const {
    return ClientOf(server.address(), {.token = token,
                                       .tls_ca_file = Path("ca.pem"),
                                       .tls_cert_file = Path(name + ".pem"),
                                       .tls_key_file = Path(name + ".key")});
  }

  client::Client Trusting(const TestServer& server, const std::string& authority) const {
    return ClientOf(server.address(), {.tls_ca_file = Path(authority + ".pem")});
  }

  ScratchFolder folder;
  Config config = TestConfig();
};

TEST_F(TlsTest, ServesOnlyTls) {
  const TestServer server(config);
  EXPECT_THAT(Trusting(server, "ca").Ping(), Succeeds());
  EXPECT_EQ(ClientOf(server.address()).Ping().code(), Code::kUnavailable);
  EXPECT_EQ(client::CheckHealth({.address = server.address()}).code(), Code::kUnavailable);
  EXPECT_NEAR(server.Metric("foureyes_tls_certificate_expiry_timestamp_seconds").value(),
              std::time(nullptr) + 2 * 86'400, 3600);
}

TEST_F(TlsTest, TakesANewCertificateAndOutlastsABadOne) {
  const TestServer server(config);
  const client::Client connected = Trusting(server, "ca");
  ASSERT_THAT(connected.Ping(), Succeeds());
  const auto sound = [&] {
    return server.Metric(R"(foureyes_last_reload_successful{files="tls"})");
  };
  Issue("new-ca", "");
  Issue("renewed", "new-ca", "IP:127.0.0.1");

  Do("mv renewed.pem server.pem");
  ASSERT_TRUE(Eventually([&] { return sound() == 0; }));
  EXPECT_THAT(Trusting(server, "ca").Ping(), Succeeds());

  Do("mv renewed.key server.key");
  ASSERT_TRUE(Eventually([&] { return sound() == 1; }));
  EXPECT_THAT(Trusting(server, "new-ca").Ping(), Succeeds());
  EXPECT_EQ(Trusting(server, "ca").Ping().code(), Code::kUnavailable);
  EXPECT_THAT(connected.Ping(), Succeeds());
}

TEST_F(TlsTest, ACertificateAloneMayClaimAndTheAuthoritiesAreReloaded) {
  Issue("engine", "ca");
  Issue("other-ca", "");
  Issue("stranger", "other-ca");
  Do("cp ca.pem clients.pem");
  config.access.tls_client_ca = Path("clients.pem");
  const TestServer server(config);
  EXPECT_THAT(RegisterWith(As(server, "engine"), kTrip),
              FailsWith(Code::kPermissionDenied, R"("engine" has "claim")"));
  EXPECT_FALSE(As(server, "stranger").Ping().ok());
  EXPECT_THAT(Trusting(server, "ca").Ping(), FailsWith(Code::kUnauthenticated, "certificate"));
  EXPECT_THAT(client::CheckHealth({.address = server.address(), .tls_ca_file = Path("ca.pem")}),
              Succeeds());

  Do("cp other-ca.pem clients.pem");
  EXPECT_TRUE(Eventually([&] { return As(server, "stranger").Ping().ok(); }));
  EXPECT_FALSE(As(server, "engine").Ping().ok());
}

TEST_F(TlsTest, TheTokensFileGivesCertificatesTheirRights) {
  Issue("pipeline", "ca", "DNS:ci.test,URI:spiffe://test/ci");
  Issue("unlisted", "ca");
  folder.Write("tokens", absl::StrCat(kTokens, "ci admin cert:spiffe://test/ci"));
  config.access.tls_client_ca = Path("ca.pem");
  config.access.tokens = Path("tokens");
  const TestServer server(config);
  EXPECT_THAT(RegisterWith(As(server, "pipeline"), kTrip), Succeeds());
  EXPECT_THAT(RegisterWith(As(server, "pipeline", kCheckToken), kTrip),
              FailsWith(Code::kPermissionDenied, "portal"));
  EXPECT_THAT(As(server, "unlisted").Ping(), FailsWith(Code::kPermissionDenied, "unlisted"));
  EXPECT_THAT(As(server, "unlisted", kCheckToken).Ping(), Succeeds());
  EXPECT_THAT(
      ClientOf(server.address(), {.token = kAdminToken, .tls_ca_file = Path("ca.pem")}).Ping(),
      FailsWith(Code::kUnauthenticated, "certificate"));
}

TEST_F(TlsTest, FaultyFilesAreNamedAtTheStart) {
  folder.Write("empty", "");
  const std::string cert = Path("server.pem");
  const std::string key = Path("server.key");
  const std::pair<access::Settings, std::string> cases[] = {
      {{.tls_cert = cert}, "--tls-key"},
      {{.tls_client_ca = cert}, "--tls-cert"},
      {{.tls_cert = key, .tls_key = cert}, "server.key: it holds no certificate"},
      {{.tls_cert = cert, .tls_key = Path("ca.key")}, "ca.key: it is not the key"},
      {{.tls_cert = cert, .tls_key = Path("missing")}, "missing: cannot be read"},
      {{.tls_cert = cert, .tls_key = key, .tls_client_ca = Path("empty")}, "empty: it holds no"},
      {{.tokens = Path("empty")}, "names no caller"}};
  for (const auto& [settings, cause] : cases) {
    config.access = settings;
    EXPECT_THAT(Server::Start(config).status(), FailsWith(Code::kInvalidArgument, cause));
  }
  EXPECT_THAT(client::Client::Create({.tls_ca_file = key}).status(),
              FailsWith(Code::kInvalidArgument, "holds no certificate"));
  EXPECT_THAT(client::Client::Create({.tls_cert_file = cert}).status(),
              FailsWith(Code::kInvalidArgument, "together"));
}

}  // namespace
}  // namespace foureyes::server
