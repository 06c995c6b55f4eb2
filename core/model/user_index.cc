#include "core/model/user_index.h"

#include <utf8proc.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <memory>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/hash/hash.h"
#include "absl/strings/ascii.h"
#include "core/base/limits.h"

namespace foureyes {
namespace {

bool IsAscii(std::string_view text) { return std::ranges::all_of(text, absl::ascii_isascii); }

// NFKC without invisible characters; with folding, that is Unicode's NFKC_Casefold. Text that is
// not UTF-8 stays as it is.
std::string Normalized(std::string_view text, bool fold) {
  const int options = UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_IGNORE |
                      (fold ? UTF8PROC_CASEFOLD : 0);
  uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const uint8_t*>(text.data()), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<uint8_t, void (*)(void*)> owner(bytes, &std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

}  // namespace

void UserIndex::Reserve(int users) {
  const size_t size = std::bit_ceil(2 * static_cast<size_t>(users));
  if (size <= table_.size()) return;
  ids_.reserve(users);
  for (const Entry& entry : std::exchange(table_, std::vector<Entry>(size))) {
    if (entry.user != kNobody) table_[PositionOf(ids_[entry.user], entry.hash)] = entry;
  }
}

std::optional<UserId> UserIndex::Add(std::string_view id) {
  Reserve(size() + 1);
  const uint32_t hash = HashOf(id);
  Entry& entry = table_[PositionOf(id, hash)];
  if (entry.user != kNobody) return std::nullopt;
  entry = {hash, size()};
  ids_.emplace_back(id);
  return entry.user;
}

std::optional<UserId> UserIndex::Find(std::string_view id) const {
  const UserId user = table_[PositionOf(id, HashOf(id))].user;
  return user == kNobody ? std::nullopt : std::optional(user);
}

void UserIndex::FindAll(std::span<const std::string_view> ids, std::span<UserId> users) const {
  absl::InlinedVector<uint32_t, 32> hashes;
  for (const std::string_view id : ids) {
    __builtin_prefetch(&table_[Wrapped(hashes.emplace_back(HashOf(id)))]);
  }
  for (const uint32_t hash : hashes) {
    size_t at = Wrapped(hash);
    while (table_[at].user != kNobody && table_[at].hash != hash) at = Wrapped(at + 1);
    if (table_[at].user != kNobody) __builtin_prefetch(&ids_[table_[at].user]);
  }
  for (size_t i = 0; i < ids.size(); ++i) users[i] = table_[PositionOf(ids[i], hashes[i])].user;
}

uint32_t UserIndex::HashOf(std::string_view id) const {
  const auto needs_no_folding = [](char byte) {
    return absl::ascii_isascii(byte) && !absl::ascii_isupper(byte);
  };
  const absl::Hash<std::string_view> hash;
  return static_cast<uint32_t>(std::ranges::all_of(id, needs_no_folding) ? hash(id)
                                                                         : hash(Key(id)));
}

size_t UserIndex::PositionOf(std::string_view id, uint32_t hash) const {
  for (size_t at = Wrapped(hash);; at = Wrapped(at + 1)) {
    const Entry& entry = table_[at];
    if (entry.user == kNobody) return at;
    if (entry.hash == hash && (ids_[entry.user] == id || Key(ids_[entry.user]) == Key(id))) {
      return at;
    }
  }
}

std::string UserIndex::Key(std::string_view id) const {
  // Normalizing is quadratic in a run of combining marks, and no schema has so long an id.
  if (id.size() <= limits::kUserIdBytes && !IsAscii(id)) return Normalized(id, !case_sensitive_);
  std::string key(id);
  if (!case_sensitive_) absl::AsciiStrToLower(&key);
  return key;
}

}  // namespace foureyes
