#include "server/telemetry/metrics_endpoint.h"

#include <prometheus/collectable.h>
#include <prometheus/exposer.h>

#include <exception>
#include <utility>
#include <vector>

#include "absl/memory/memory.h"
#include "absl/strings/str_cat.h"

namespace foureyes::telemetry {
namespace {

class ScrapeSource : public prometheus::Collectable {
 public:
  explicit ScrapeSource(std::function<Scrape()> scrape) : scrape_(std::move(scrape)) {}

  std::vector<prometheus::MetricFamily> Collect() const override { return scrape_().families(); }

 private:
  std::function<Scrape()> scrape_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<MetricsEndpoint>> MetricsEndpoint::Start(
    const std::string& address, std::function<Scrape()> scrape) {
  auto endpoint = absl::WrapUnique(new MetricsEndpoint);
  endpoint->source_ = std::make_shared<ScrapeSource>(std::move(scrape));
  try {
    endpoint->exposer_ = std::make_unique<prometheus::Exposer>(address);
    endpoint->exposer_->RegisterCollectable(endpoint->source_);
  } catch (const std::exception&) {
    return absl::UnavailableError(absl::StrCat(
        "cannot serve metrics on ", address,
        ": the port is taken or reserved, or the host is not an address of this machine"));
  }
  return endpoint;
}

MetricsEndpoint::~MetricsEndpoint() = default;

int MetricsEndpoint::port() const { return exposer_->GetListeningPorts().front(); }

}  // namespace foureyes::telemetry
