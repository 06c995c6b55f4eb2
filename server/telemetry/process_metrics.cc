#include "server/telemetry/process_metrics.h"

#include <sys/resource.h>
#include <unistd.h>

#include <ctime>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace foureyes::telemetry {
namespace {

constexpr MetricName kCpuTime = {"process_cpu_seconds_total", "User and system CPU time."};
constexpr MetricName kStartTime = {"process_start_time_seconds", "When the process started."};
constexpr MetricName kResident = {"process_resident_memory_bytes", "Resident memory."};
constexpr MetricName kVirtual = {"process_virtual_memory_bytes", "Virtual memory."};
constexpr MetricName kThreads = {"process_threads", "Threads of the process."};
constexpr MetricName kOpenFiles = {"process_open_fds", "Open file descriptors."};
constexpr MetricName kMostFiles = {"process_max_fds", "The limit on open file descriptors."};

double SecondsOn(clockid_t clock) {
  timespec time = {};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

const double kStarted = SecondsOn(CLOCK_REALTIME);

void CountEntries(const MetricName& metric, const char* folder, Scrape& scrape) {
  std::error_code error;
  int count = 0;
  for (std::filesystem::directory_iterator entry(folder, error);
       !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
    ++count;
  }
  if (!error) scrape.AddGauge(metric, {}, count);
}

}  // namespace

void CollectProcessMetrics(Scrape& scrape) {
  scrape.AddCounter(kCpuTime, {}, SecondsOn(CLOCK_PROCESS_CPUTIME_ID));
  scrape.AddGauge(kStartTime, {}, kStarted);
  double pages = 0;
  double resident_pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages >> resident_pages) {
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
    scrape.AddGauge(kResident, {}, resident_pages * page);
    scrape.AddGauge(kVirtual, {}, pages * page);
  }
  CountEntries(kThreads, "/proc/self/task", scrape);
  CountEntries(kOpenFiles, "/proc/self/fd", scrape);
  if (rlimit files = {}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    scrape.AddGauge(kMostFiles, {}, static_cast<double>(files.rlim_cur));
  }
}

}  // namespace foureyes::telemetry
