#pragma once

#include <prometheus/metric_family.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Each part of the server keeps its own numbers in atomics, and writes them into a Scrape when
// asked. So counting takes no lock and no look-up, and a series ends with the thing it describes.
namespace foureyes::telemetry {

// Thread-safe.
class Counter {
 public:
  void Add(uint64_t amount = 1) { value_.fetch_add(amount, std::memory_order_relaxed); }
  uint64_t value() const { return value_.load(std::memory_order_relaxed); }

 private:
  std::atomic<uint64_t> value_ = 0;
};

// Counts durations from microseconds to seconds. Thread-safe.
class DurationHistogram {
 public:
  void Observe(std::chrono::nanoseconds duration) {
    buckets_[std::ranges::lower_bound(kBounds, duration.count()) - kBounds.begin()].Add();
    nanoseconds_.Add(duration.count());
  }

  prometheus::ClientMetric::Histogram Read() const;

 private:
  // In nanoseconds.
  static constexpr auto kBounds = std::to_array<int64_t>(
      {10'000, 25'000, 50'000, 100'000, 250'000, 500'000, 1'000'000, 2'500'000, 5'000'000,
       10'000'000, 25'000'000, 50'000'000, 100'000'000, 250'000'000, 500'000'000, 1'000'000'000,
       2'500'000'000, 5'000'000'000, 10'000'000'000});

  std::array<Counter, kBounds.size() + 1> buckets_;
  Counter nanoseconds_;
};

struct MetricName {
  std::string_view name;
  std::string_view help;
};

// A value may come from a registered schema, and never from another request.
using Labels = std::vector<prometheus::ClientMetric::Label>;

// The value of every series at one moment. Not thread-safe.
class Scrape {
 public:
  void AddCounter(const MetricName& metric, Labels labels, const Counter& counter);
  void AddCounter(const MetricName& metric, Labels labels, double total);
  void AddGauge(const MetricName& metric, Labels labels, double value);
  void AddHistogram(const MetricName& metric, Labels labels, const DurationHistogram& histogram);

  const std::vector<prometheus::MetricFamily>& families() const { return families_; }

  // In Prometheus's text format.
  std::string Text() const;

 private:
  prometheus::ClientMetric& AddSeries(const MetricName& metric, prometheus::MetricType type,
                                      Labels labels);

  std::vector<prometheus::MetricFamily> families_;
};

}  // namespace foureyes::telemetry
