// The part of Staffing for instances with relations, where a matching is not enough.
#include <algorithm>
#include <utility>

#include "core/solver/pattern/staffing.h"

namespace foureyes::solver {

struct Staffing::Network {
  struct Source {
    StepId from;
    StepId to;
    // Of a relation. The other links keep two blocks apart.
    Literal literal = kNoLiteral;
  };

  std::vector<Link> links;
  std::vector<Source> sources;
};

// Blocks may share a user here unless a rule might mind: that leaves the search for users free of
// needless pigeonhole problems.
Staffing::Network Staffing::BuildNetwork(std::span<const Member> members) const {
  std::vector<int> index(blocks_.block_count());
  for (int i = 0; i < std::ssize(members); ++i) index[members[i].block] = i;
  Network network;
  for (const auto& [literal, formula] : encoding_.relations) {
    if (!trail_.IsTrue(literal)) continue;
    network.links.push_back({index[blocks_.Of(formula->from)], index[blocks_.Of(formula->to)],
                             formula->relation, formula->negated});
    network.sources.push_back({formula->from, formula->to, literal});
  }
  std::vector<Bitset> linked(members.size());
  const auto keep_apart = [&](StepId a, StepId b) {
    const auto [low, high] = std::minmax(index[blocks_.Of(a)], index[blocks_.Of(b)]);
    if (low == high || linked[low].Contains(high)) return;
    linked[low].Insert(high);
    network.links.push_back({low, high});
    network.sources.push_back({a, b});
  };
  for (const StepId step : all_steps_) {
    for (const StepId other : instance_.apart[step]) keep_apart(step, other);
  }
  for (const Literal same : encoding_.negated_pairs) {
    keep_apart(atoms_.MeaningOf(same).first, atoms_.MeaningOf(same).second);
  }
  for (const AtLeast* rule : encoding_.wide_at_least) {
    const std::vector<Member> witnesses = Representatives(rule->steps);
    for (int i = 0; i < std::min<int64_t>(rule->users, std::ssize(witnesses)); ++i) {
      for (int j = 0; j < i; ++j) keep_apart(witnesses[i].step, witnesses[j].step);
    }
  }
  return network;
}

Staffing::Finding Staffing::CheckRelations(Causes& conflict) {
  const std::vector<Member> members = Representatives(all_steps_);
  const Network network = BuildNetwork(members);
  BitRows users(members.size(), blocks_.user_width());
  for (size_t i = 0; i < members.size(); ++i) {
    std::ranges::copy(blocks_.UsersOf(members[i].block), users[i].begin());
  }
  const LinkOutcome outcome = SearchLinks(std::move(users), static_cast<int>(members.size()),
                                          network.links, attributes_, budget_);
  if (outcome.verdict == Verdict::kUnknown) return {Finding::Kind::kOutOfBudget};
  if (outcome.verdict == Verdict::kNo) return BlameLinks(network, outcome.core, members, conflict);
  MakePlan(members, outcome.plan);
  return {};
}

Staffing::Finding Staffing::BlameLinks(const Network& network, const Bitset& core,
                                       std::span<const Member> members, Causes& conflict) {
  Bitset involved;
  for (const int i : core) {
    const Network::Source& source = network.sources[i];
    const Member from = members[network.links[i].from];
    const Member to = members[network.links[i].to];
    involved |= {network.links[i].from, network.links[i].to};
    if (source.literal != kNoLiteral) {
      conflict.push_back(source.literal);
      explainer_.Together(from.block, from.step, source.from, conflict);
      explainer_.Together(to.block, to.step, source.to, conflict);
    } else if (blocks_.CanMerge(from.block, to.block)) {
      conflict.clear();
      return {Finding::Kind::kMerge, source.from, source.to};
    } else {
      ExplainApart(from, to, conflict);
    }
  }
  for (const int i : involved) {
    const ConstRow users = blocks_.UsersOf(members[i].block);
    ExplainUsers(members[i], {users.begin(), users.end()}, conflict);
  }
  return {Finding::Kind::kConflict};
}

}  // namespace foureyes::solver
