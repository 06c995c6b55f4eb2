#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <utility>

#include "absl/container/inlined_vector.h"

namespace foureyes {

// A set of small non-negative integers. It grows as needed, so sets of any sizes can be combined.
// Members below 256 need no allocation. A value type, as thread-safe as an int.
class Bitset {
 public:
  using Word = uint64_t;
  static constexpr int kWordBits = 64;
  static constexpr int kNone = -1;

  // Visits the members in ascending order. Erasing members on the way is allowed.
  class Iterator {
   public:
    Iterator(const Bitset* set, int member) : set_(set), member_(member) {}
    int operator*() const { return member_; }
    Iterator& operator++() {
      member_ = set_->FirstFrom(member_ + 1);
      return *this;
    }
    bool operator==(const Iterator& other) const { return member_ == other.member_; }

   private:
    const Bitset* set_;
    int member_;
  };

  Bitset() = default;
  Bitset(std::initializer_list<int> members) : Bitset(Of(members)) {}

  template <typename Range>
  static Bitset Of(const Range& members) {
    Bitset set;
    for (const int member : members) set.Insert(member);
    return set;
  }

  // The members 0 to count - 1.
  static Bitset UpTo(int count) {
    Bitset set;
    set.words_.assign(count / kWordBits, ~Word{0});
    if (count % kWordBits != 0) set.words_.push_back(Bit(count) - 1);
    return set;
  }

  bool Contains(int member) const { return (WordAt(Index(member)) & Bit(member)) != 0; }

  void Insert(int member) {
    Grow(Index(member) + 1);
    words_[Index(member)] |= Bit(member);
  }

  void Erase(int member) {
    if (Index(member) < words_.size()) words_[Index(member)] &= ~Bit(member);
  }

  bool Empty() const { return First() == kNone; }

  int Count() const {
    int count = 0;
    for (const Word word : words_) count += std::popcount(word);
    return count;
  }

  // Like Count() > limit, but stops as soon as it knows.
  bool HasMoreThan(int limit) const {
    for (const Word word : words_) {
      limit -= std::popcount(word);
      if (limit < 0) break;
    }
    return limit < 0;
  }

  // The smallest member, or kNone.
  int First() const { return FirstFrom(0); }

  // The smallest member that is at least `start`, or kNone.
  int FirstFrom(int start) const {
    size_t index = Index(start);
    Word word = WordAt(index) & ~(Bit(start) - 1);
    while (word == 0) {
      if (++index >= words_.size()) return kNone;
      word = words_[index];
    }
    return (static_cast<int>(index) * kWordBits) + std::countr_zero(word);
  }

  // The largest member, or kNone.
  int Last() const {
    for (size_t index = words_.size(); index > 0; --index) {
      const Word word = words_[index - 1];
      if (word != 0) return (static_cast<int>(index) * kWordBits) - 1 - std::countl_zero(word);
    }
    return kNone;
  }

  bool Intersects(const Bitset& other) const {
    for (size_t i = 0; i < std::min(words_.size(), other.words_.size()); ++i) {
      if ((words_[i] & other.words_[i]) != 0) return true;
    }
    return false;
  }

  bool IsSubsetOf(const Bitset& other) const {
    for (size_t i = 0; i < words_.size(); ++i) {
      if ((words_[i] & ~other.WordAt(i)) != 0) return false;
    }
    return true;
  }

  Bitset& operator|=(const Bitset& other) {
    Grow(other.words_.size());
    const std::span<const Word> source = other.words();
    Word* const target = words_.data();
    for (size_t i = 0; i < source.size(); ++i) target[i] |= source[i];
    return *this;
  }

  Bitset& operator&=(const Bitset& other) {
    if (words_.size() > other.words_.size()) words_.resize(other.words_.size());
    const Word* const source = other.words_.data();
    const std::span<Word> target(words_.data(), words_.size());
    for (size_t i = 0; i < target.size(); ++i) target[i] &= source[i];
    return *this;
  }

  Bitset& operator-=(const Bitset& other) {
    const Word* const source = other.words_.data();
    const std::span<Word> target(words_.data(), std::min(words_.size(), other.words_.size()));
    for (size_t i = 0; i < target.size(); ++i) target[i] &= ~source[i];
    return *this;
  }

  friend Bitset operator|(Bitset a, const Bitset& b) { return std::move(a |= b); }
  friend Bitset operator&(Bitset a, const Bitset& b) { return std::move(a &= b); }
  friend Bitset operator-(Bitset a, const Bitset& b) { return std::move(a -= b); }
  friend bool operator==(const Bitset& a, const Bitset& b) {
    return a.IsSubsetOf(b) && b.IsSubsetOf(a);
  }

  template <typename State>
  friend State AbslHashValue(State state, const Bitset& set) {
    size_t used = set.words_.size();
    while (used > 0 && set.words_[used - 1] == 0) --used;
    return State::combine(State::combine_contiguous(std::move(state), set.words_.data(), used),
                          used);
  }

  Iterator begin() const { return {this, First()}; }
  Iterator end() const { return {this, kNone}; }

  // Member i is bit i % 64 of word i / 64. Words past the end are zero, and the last ones may be.
  std::span<const Word> words() const { return {words_.data(), words_.size()}; }

 private:
  static size_t Index(int member) { return static_cast<size_t>(member) / kWordBits; }
  static Word Bit(int member) { return Word{1} << (static_cast<size_t>(member) % kWordBits); }
  Word WordAt(size_t index) const { return index < words_.size() ? words_[index] : 0; }
  void Grow(size_t size) {
    if (words_.size() < size) words_.resize(size);
  }

  absl::InlinedVector<Word, 4> words_;
};

}  // namespace foureyes
