#include "core/solver/user_rows.h"

namespace foureyes::solver {
namespace {

// Rows are read a cache line at a time, as two vectors.
using Lanes = Word __attribute__((vector_size(32), aligned(alignof(Word)), may_alias));
constexpr size_t kLaneWords = sizeof(Lanes) / sizeof(Word);
constexpr size_t kLineWords = 2 * kLaneWords;

[[gnu::always_inline]] inline const Lanes& LanesAt(const Word* row, size_t index) {
  return *reinterpret_cast<const Lanes*>(row + index);
}

[[gnu::always_inline]] inline bool AnyLane(const Lanes& lanes) {
  return (lanes[0] | lanes[1] | lanes[2] | lanes[3]) != 0;
}

template <typename... Rows>
[[gnu::always_inline]] inline bool MeetAll(size_t width, Rows... rows) {
  for (size_t i = 0; i < width; i += kLineWords) {
    if (AnyLane((LanesAt(rows, i) & ...) | (LanesAt(rows, i + kLaneWords) & ...))) return true;
  }
  return false;
}

[[gnu::always_inline]] inline bool IntersectLanes(Word* result, const Word* a, const Word* b,
                                                  size_t width) {
  Lanes any = {};
  for (size_t i = 0; i < width; i += kLaneWords) {
    const Lanes both = LanesAt(a, i) & LanesAt(b, i);
    *reinterpret_cast<Lanes*>(result + i) = both;
    any |= both;
  }
  return AnyLane(any);
}

bool MeetPortably(const Word* a, const Word* b, size_t width) { return MeetAll(width, a, b); }
bool MeetThreePortably(const Word* a, const Word* b, const Word* c, size_t width) {
  return MeetAll(width, a, b, c);
}
bool IntersectPortably(Word* result, const Word* a, const Word* b, size_t width) {
  return IntersectLanes(result, a, b, width);
}

#ifdef __x86_64__
[[gnu::target("avx2")]] bool MeetAvx2(const Word* a, const Word* b, size_t width) {
  return MeetAll(width, a, b);
}
[[gnu::target("avx2")]] bool MeetThreeAvx2(const Word* a, const Word* b, const Word* c,
                                           size_t width) {
  return MeetAll(width, a, b, c);
}
[[gnu::target("avx2")]] bool IntersectAvx2(Word* result, const Word* a, const Word* b,
                                           size_t width) {
  return IntersectLanes(result, a, b, width);
}
#endif

}  // namespace

size_t UserRowWidth(int user_count) {
  return (WordsFor(user_count) + kLineWords - 1) / kLineWords * kLineWords;
}

const UserRowOps& PortableUserRowOps() {
  static constexpr UserRowOps kOps{MeetPortably, MeetThreePortably, IntersectPortably};
  return kOps;
}

// A table of pointers, since the loader's own dispatch (ifunc) crashes under sanitizers.
const UserRowOps& FastestUserRowOps() {
#ifdef __x86_64__
  static constexpr UserRowOps kOps{MeetAvx2, MeetThreeAvx2, IntersectAvx2};
  if (__builtin_cpu_supports("avx2")) return kOps;
#endif
  return PortableUserRowOps();
}

}  // namespace foureyes::solver
