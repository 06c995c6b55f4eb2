#include "core/flow/futures.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <set>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/flow/node.h"
#include "core/flow/tracker.h"

namespace foureyes::flow {
namespace {

int Below(std::mt19937& random, int bound) { return static_cast<int>(random() % bound); }

// A random flow over the slots from `begin` to `end` - 1.
Term RandomTerm(std::mt19937& random, SlotId begin, SlotId end) {
  Term term = Slot(begin);
  if (end - begin > 1) {
    const SlotId cut = begin + 1 + Below(random, end - begin - 1);
    const Term left = RandomTerm(random, begin, cut);
    const Term right = RandomTerm(random, cut, end);
    const std::vector<Term> forms = {Sequence({left, right}),  Sequence({left, right}),
                                     Parallel({left, right}),  Exclusive({left, right}),
                                     Inclusive({left, right}), Loop(left, right)};
    term = forms[random() % forms.size()];
  }
  const int roll = Below(random, 10);
  if (roll == 0) return Optional(term);
  return roll == 1 ? Loop(term, Done()) : term;
}

// The slots of a run, and whether a 0 comes before a 2, and a 3 before a 1.
using Summary = std::tuple<unsigned, bool, bool>;

Summary Extended(Summary summary, SlotId slot) {
  auto& [slots, zero_two, three_one] = summary;
  zero_two = zero_two || (slot == 2 && (slots & 1U) != 0);
  three_one = three_one || (slot == 1 && (slots & 8U) != 0);
  slots |= 1U << slot;
  return summary;
}

std::set<Summary> SummariesByWalking(const Term& term) {
  std::set<Summary> complete;
  absl::flat_hash_set<std::pair<TermKey, Summary>> seen;
  std::vector<std::pair<TermKey, Summary>> open = {{{term}, {}}};
  while (!open.empty()) {
    const auto [rest, summary] = open.back();
    open.pop_back();
    if (!seen.emplace(rest, summary).second) continue;
    if (rest.term->may_end()) complete.insert(summary);
    for (const SlotId slot : rest.term->first()) {
      open.emplace_back(TermKey{rest.term->After(slot)}, Extended(summary, slot));
    }
  }
  return complete;
}

Route RouteTo(const Summary& summary, int slot_count) {
  const auto& [slots, zero_two, three_one] = summary;
  Route route;
  for (SlotId slot = 0; slot < slot_count; ++slot) {
    (((slots >> slot) & 1U) != 0 ? route.taken : route.skipped).Insert(slot);
  }
  for (const auto& [pair, holds] : {std::pair(SlotPair(0, 2), zero_two), {{3, 1}, three_one}}) {
    if (SlotSet{pair.first, pair.second}.IsSubsetOf(route.taken)) {
      (holds ? route.before : route.not_before).push_back(pair);
    }
  }
  return route;
}

Summary SummaryOfRun(Term term, const flow::Run& run) {
  Summary summary;
  for (const SlotId slot : run) {
    term = term->After(slot);
    summary = Extended(summary, slot);
  }
  EXPECT_TRUE(term->may_end());
  return summary;
}

TEST(FuturesTest, FindsExactlyTheRunsThatAWalkFinds) {
  constexpr int kSlots = 5;
  std::mt19937 random(1);
  Budget budget;
  for (int round = 0; round < 300; ++round) {
    SCOPED_TRACE(round);
    const Term whole = RandomTerm(random, 0, kSlots);
    Term rest = whole;
    for (int tries = Below(random, 8); tries > 0; --tries) {
      const SlotId slot = Below(random, kSlots);
      if (rest->first().Contains(slot)) rest = rest->After(slot);
    }
    rest = rest->Without({Below(random, 3 * kSlots)});
    const Futures futures(rest, *whole, budget);

    std::set<Summary> found;
    for (unsigned bits = 0; bits < 4U << kSlots; ++bits) {
      const Route route = RouteTo({bits / 4, (bits & 1U) != 0, (bits & 2U) != 0}, kSlots);
      if (const auto run = futures.Find(route, budget)) found.insert(SummaryOfRun(rest, *run));
    }
    EXPECT_EQ(found, SummariesByWalking(rest));
    EXPECT_TRUE(futures.possible() == rest->possible());
  }
}

Term ThreeWayChoices(int count) {
  std::vector<Term> choices;
  for (SlotId slot = 0; slot < 3 * count; slot += 3) {
    choices.push_back(Exclusive({Slot(slot), Slot(slot + 1), Slot(slot + 2)}));
  }
  return Sequence(choices);
}

// Crampton and Gutin's theorem on execution sets: 3k steps have at most 3^k, and these reach it.
TEST(FuturesTest, CountsExecutionSetsWithoutListingThem) {
  Budget budget;
  for (const int count : {1, 2, 5, 30}) {
    const SetFamily sets = SetsOf(*ThreeWayChoices(count), budget);
    EXPECT_EQ(sets.Count(), std::pow(3.0, count));
    EXPECT_EQ(sets.MostOf(SlotSet::UpTo(3 * count)), count);
  }
}

TEST(FuturesTest, KnowsWhichSlotsGoTogether) {
  Budget budget;
  const Term flow = Sequence({Slot(0), Exclusive({Sequence({Slot(1), Slot(2)}), Slot(3)})});
  const Futures futures(flow, *flow, budget);
  EXPECT_TRUE(futures.certain() == SlotSet{0});
  EXPECT_TRUE(futures.companions(1) == (SlotSet{0, 2}));
  EXPECT_EQ(futures.sets().MostOf({1, 2}, 3), 0);
  EXPECT_EQ(futures.sets().MostOf({1, 2, 3}, 0), 2);
  EXPECT_EQ(futures.shortest(), (flow::Run{0, 3}));
}

TEST(FuturesTest, RefutesACycleOfOrdersWithoutTryingEverySchedule) {
  const Term flow = PartialOrder(std::vector<SlotSet>(60));
  Budget budget;
  const Route route{.taken = {7, 30, 59}, .before = {{7, 30}, {30, 59}, {59, 7}}};
  EXPECT_FALSE(Futures(flow, *flow, budget).Find(route, budget));
  EXPECT_LT(budget.effort(), 10'000);
}

TEST(FuturesTest, RepeatsALoopOnRequest) {
  const Term flow = Sequence({Loop(Slot(0), Slot(1)), Slot(2)});
  Budget budget;
  EXPECT_EQ(Futures(flow, *flow, budget).Find({.taken = {0}, .repeated = {0}, .rounds = 3}, budget),
            (flow::Run{0, 1, 0, 1, 0, 2}));
}

TEST(TrackerTest, LongHistoriesInAmbiguousLoopsStaySmall) {
  std::mt19937 random(2);
  for (int round = 0; round < 60; ++round) {
    const Term flow = Loop(RandomTerm(random, 0, 10), Done());
    const Tracker tracker(flow);
    Budget budget;
    Tracker::Position position = tracker.start();
    for (int tries = 0; tries < 1000; ++tries) {
      if (auto next = tracker.After(position, Below(random, 10), budget)) position = next;
      ASSERT_LT(position->rest().size(), 20'000) << round;
    }
  }
}

TEST(TrackerTest, GoesOnWhenItStopsRemembering) {
  constexpr int kSlots = 200;
  const Tracker tracker(PartialOrder(std::vector<SlotSet>(kSlots)));
  Budget budget;
  for (SlotId offset = 0; offset < 40; ++offset) {
    Tracker::Position position = tracker.start();
    for (int i = 1; i < kSlots; ++i) {
      position = tracker.After(position, (offset + i) % kSlots, budget);
    }
    EXPECT_EQ(tracker.FuturesAt(position, {}, budget)->shortest(), flow::Run{offset});
  }
}

}  // namespace
}  // namespace foureyes::flow
