#include "core/model/user_index.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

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
  ids_.reserve(users);
  by_key_.reserve(users);
}

std::optional<UserId> UserIndex::Add(std::string_view id) {
  const UserId user = size();
  if (!by_key_.try_emplace(Key(id), user).second) return std::nullopt;
  ids_.emplace_back(id);
  return user;
}

std::optional<UserId> UserIndex::Find(std::string_view id) const {
  const auto find_key = [this](absl::string_view key) -> std::optional<UserId> {
    const auto found = by_key_.find(key);
    if (found == by_key_.end()) return std::nullopt;
    return found->second;
  };
  if (id.size() > limits::kUserIdBytes || !IsAscii(id)) return find_key(Key(id));
  if (case_sensitive_) return find_key({id.data(), id.size()});
  std::array<char, limits::kUserIdBytes> folded;
  std::ranges::transform(id, folded.begin(), absl::ascii_tolower);
  return find_key({folded.data(), id.size()});
}

std::string UserIndex::Key(std::string_view id) const {
  // Normalizing is quadratic in a run of combining marks, and no schema has so long an id.
  if (id.size() <= limits::kUserIdBytes && !IsAscii(id)) return Normalized(id, !case_sensitive_);
  std::string key(id);
  if (!case_sensitive_) absl::AsciiStrToLower(&key);
  return key;
}

}  // namespace foureyes
