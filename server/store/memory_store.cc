#include "server/store/memory_store.h"

#include <map>
#include <mutex>
#include <utility>

#include "absl/time/clock.h"

namespace foureyes::store {
namespace {

class MemoryStore : public Store {
 public:
  absl::StatusOr<Added> AddSchema(const std::string& name, const std::string& content,
                                  const v1::Analysis& analysis) override {
    const std::scoped_lock lock(mutex_);
    const auto latest = versions_.find({name, last_version_[name]});
    if (latest != versions_.end() && latest->second.content == content) {
      return Added{.record = latest->second.record, .created = false};
    }
    const SchemaRecord record = {.name = name,
                                 .version = ++last_version_[name],
                                 .analysis = analysis,
                                 .create_time = absl::Now()};
    versions_[{name, record.version}] = {.record = record, .content = content};
    return Added{.record = record, .created = true};
  }

  absl::StatusOr<std::string> ReadSchema(const std::string& name, uint32_t version) override {
    const std::scoped_lock lock(mutex_);
    const auto found = versions_.find({name, version});
    if (found == versions_.end()) return NoSuchSchema(name, version);
    return found->second.content;
  }

  absl::StatusOr<std::vector<SchemaRecord>> ListSchemas() override {
    const std::scoped_lock lock(mutex_);
    std::vector<SchemaRecord> records;
    records.reserve(versions_.size());
    for (const auto& [key, version] : versions_) records.push_back(version.record);
    return records;
  }

  absl::Status DeleteSchema(const std::string& name) override {
    const std::scoped_lock lock(mutex_);
    const auto first = versions_.lower_bound({name, 0});
    const auto end = versions_.upper_bound({name, UINT32_MAX});
    if (first == end) return NoSuchSchema(name);
    versions_.erase(first, end);
    return absl::OkStatus();
  }

 private:
  struct Version {
    SchemaRecord record;
    std::string content;
  };

  std::mutex mutex_;
  std::map<std::pair<std::string, uint32_t>, Version> versions_;
  // Outlives a deletion, so that a pinned version never comes to mean other rules.
  std::map<std::string, uint32_t> last_version_;
};

}  // namespace

std::unique_ptr<Store> NewMemoryStore() { return std::make_unique<MemoryStore>(); }

}  // namespace foureyes::store
