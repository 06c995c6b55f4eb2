#include "server/telemetry/metrics.h"

#include <prometheus/text_serializer.h>

#include <limits>
#include <utility>

namespace foureyes::telemetry {

prometheus::ClientMetric::Histogram DurationHistogram::Read() const {
  constexpr double kPerSecond = 1e9;
  prometheus::ClientMetric::Histogram histogram;
  for (size_t i = 0; i < buckets_.size(); ++i) {
    histogram.sample_count += buckets_[i].value();
    const double bound = i < kBounds.size() ? static_cast<double>(kBounds[i]) / kPerSecond
                                            : std::numeric_limits<double>::infinity();
    histogram.bucket.push_back({.cumulative_count = histogram.sample_count, .upper_bound = bound});
  }
  histogram.sample_sum = static_cast<double>(nanoseconds_.value()) / kPerSecond;
  return histogram;
}

void Scrape::AddCounter(const MetricName& metric, Labels labels, const Counter& counter) {
  AddCounter(metric, std::move(labels), static_cast<double>(counter.value()));
}

void Scrape::AddCounter(const MetricName& metric, Labels labels, double total) {
  AddSeries(metric, prometheus::MetricType::Counter, std::move(labels)).counter.value = total;
}

void Scrape::AddGauge(const MetricName& metric, Labels labels, double value) {
  AddSeries(metric, prometheus::MetricType::Gauge, std::move(labels)).gauge.value = value;
}

void Scrape::AddHistogram(const MetricName& metric, Labels labels,
                          const DurationHistogram& histogram) {
  AddSeries(metric, prometheus::MetricType::Histogram, std::move(labels)).histogram =
      histogram.Read();
}

std::string Scrape::Text() const { return prometheus::TextSerializer().Serialize(families_); }

prometheus::ClientMetric& Scrape::AddSeries(const MetricName& metric, prometheus::MetricType type,
                                            Labels labels) {
  auto family = std::ranges::find(families_, metric.name, &prometheus::MetricFamily::name);
  if (family == families_.end()) {
    family = families_.insert(
        family, {.name = std::string(metric.name), .help = std::string(metric.help), .type = type});
  }
  prometheus::ClientMetric& series = family->metric.emplace_back();
  series.label = std::move(labels);
  return series;
}

}  // namespace foureyes::telemetry
