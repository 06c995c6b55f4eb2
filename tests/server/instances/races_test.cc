#include <future>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/server/store/fixture.h"

namespace foureyes::server {
namespace {

// Two servers on one store.
class ReplicasTest : public ServiceTest {
 protected:
  // Returns how many of the two claims were allowed.
  int Race(const std::string& instance, const Engine& rival) {
    EXPECT_THAT(engine.Start(instance, "pair"), Succeeds());
    auto left =
        std::async(std::launch::async, [&] { return engine.Take("l", "left", "alice", instance); });
    auto right =
        std::async(std::launch::async, [&] { return rival.Take("r", "right", "alice", instance); });
    int allowed = 0;
    for (const client::ClaimAnswer& answer : {left.get(), right.get()}) {
      EXPECT_THAT(answer, ::testing::AnyOf(IsAllowed(), IsDenied(v1::REASON_VIOLATES_CONSTRAINT)));
      allowed += answer.allowed() ? 1 : 0;
    }
    EXPECT_EQ(rival.Holders(instance).size(), allowed);
    return allowed;
  }

  TestServer replica{StoreConfig()};
  Engine other{replica.address()};
};

TEST_P(ReplicasTest, OfTwoConflictingClaimsExactlyOneWins) {
  constexpr int kRaces = 1000;
  constexpr int kAtOnce = 4;
  ASSERT_THAT(engine.Register(kPair), Succeeds());
  {
    std::vector<std::jthread> lanes;
    lanes.reserve(kAtOnce);
    for (int lane = 0; lane < kAtOnce; ++lane) {
      lanes.emplace_back([&, lane] {
        for (int race = lane; race < kRaces; race += kAtOnce) {
          ASSERT_EQ(Race(absl::StrCat("race-", race), IsPostgres() ? other : engine), 1);
        }
      });
    }
  }
  // Otherwise the claims only took turns, and the test showed nothing.
  const std::string conflicts = "foureyes_instance_conflicts_total";
  EXPECT_GT(server.Metric(conflicts).value() + replica.Metric(conflicts).value(), 0);
}

TEST_P(ReplicasTest, AReplicaFollowsTheOther) {
  const auto check = [&](int version) {
    return other.Check(Make<v1::CheckRequest>(
        absl::StrCat("schema: 'trip' step: 'request' user: 'alice' version: ", version)));
  };
  ASSERT_THAT(engine.Register(kTrip), Succeeds());
  EXPECT_THAT(check(0), IsDenied(v1::REASON_CANNOT_COMPLETE));
  ASSERT_THAT(engine.Register(kOpenTrip), Succeeds());
  EXPECT_THAT(check(2), IsAllowed());
  ASSERT_THAT(engine.Register(kTrip), Succeeds());
  EXPECT_TRUE(Eventually([&] { return check(0).response().version() == 3; }));

  ASSERT_THAT(engine.DeleteSchema(Make<v1::DeleteSchemaRequest>("name: 'trip'")), Succeeds());
  ASSERT_THAT(engine.Register(kTrip), Succeeds());
  EXPECT_TRUE(Eventually([&] { return absl::IsNotFound(check(2).status()); }));
}

TEST_P(ReplicasTest, AClaimAlwaysUsesTheCurrentDirectory) {
  ASSERT_THAT(engine.Put(kStaff), Succeeds());
  engine.Begin(kOrder);
  for (int round = 0; round < 20; ++round) {
    ASSERT_THAT(engine.Update("changes { remove_user: 'alice' }"), Succeeds());
    ASSERT_THAT(other.Take("c", "create", "alice"), IsDenied(v1::REASON_NOT_AUTHORIZED));
    ASSERT_THAT(engine.Put(kStaff), Succeeds());
    ASSERT_THAT(other.Take("c", "create", "alice"), IsAllowed());
    ASSERT_THAT(other.Free("c"), Succeeds());
  }
  ASSERT_THAT(engine.Update("changes { remove_user: 'bob' }"), Succeeds());
  EXPECT_EQ(other.Get().state(), v1::INSTANCE_STATE_STUCK);
  ASSERT_THAT(engine.Put(kStaff), Succeeds());
  const auto check = Make<v1::CheckRequest>("schema: 'order' step: 'create' user: 'alice'");
  EXPECT_TRUE(Eventually([&] { return other.Check(check).allowed(); }));
}

TEST_P(ReplicasTest, RacingChangesToADirectoryAreAllKept) {
  ASSERT_THAT(engine.Put(kStaff), Succeeds());
  const auto hire = [](const Engine& through, const std::string& prefix) {
    for (int i = 0; i < 10; ++i) {
      EXPECT_THAT(through.Update(absl::StrCat("changes { put_user { id: '", prefix, i, "' } }")),
                  Succeeds());
    }
  };
  std::jthread rival(hire, other, "b");
  hire(engine, "a");
  rival.join();
  EXPECT_EQ(engine.ListAllDirectories().value().directories(0).users(), 23);
}

FOUREYES_ON_STORES(ReplicasTest, "sqlite", "postgres");

}  // namespace
}  // namespace foureyes::server
