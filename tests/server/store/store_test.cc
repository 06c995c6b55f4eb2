#include <memory>
#include <string>
#include <vector>

#include "server/store/open_store.h"
#include "tests/server/samples.h"

namespace foureyes::server {
namespace {

// What every kind of store must do. The parameter is its location.
class StoreTest : public ::testing::TestWithParam<std::string> {
 protected:
  store::Store::Added Add(const std::string& name, const std::string& content) {
    return store->AddSchema(name, content, Make<v1::Analysis>("steps: 7")).value();
  }

  std::vector<std::string> Listed() {
    const std::vector<store::SchemaRecord> records = store->ListSchemas().value();
    std::vector<std::string> listed;
    listed.reserve(records.size());
    for (const auto& record : records) {
      listed.push_back(record.name + "@" + std::to_string(record.version));
    }
    return listed;
  }

  std::unique_ptr<store::Store> store = store::OpenStore(GetParam()).value();
};

TEST_P(StoreTest, KeepsEveryVersionAsItWasGiven) {
  const std::string bytes("\0\xff'", 3);
  Add("b", bytes);
  Add("a", "first");
  Add("b", "second");
  EXPECT_THAT(Listed(), ::testing::ElementsAre("a@1", "b@1", "b@2"));
  EXPECT_EQ(store->ReadSchema("b", 1).value(), bytes);
  EXPECT_EQ(store->ListSchemas().value().front().analysis.steps(), 7);
  EXPECT_THAT(store->ReadSchema("b", 3), FailsWith(absl::StatusCode::kNotFound, "version 3"));
}

TEST_P(StoreTest, ComparesContentWithTheLatestVersionOnly) {
  const store::Store::Added first = Add("a", "one");
  const store::Store::Added again = Add("a", "one");
  EXPECT_TRUE(first.created);
  EXPECT_FALSE(again.created);
  EXPECT_EQ(again.record.version, 1);
  EXPECT_EQ(again.record.create_time, first.record.create_time);
  Add("a", "two");
  EXPECT_EQ(Add("a", "one").record.version, 3);
}

TEST_P(StoreTest, DeletesOneNameAndNeverReusesItsNumbers) {
  Add("a", "one");
  Add("a", "two");
  Add("ab", "one");
  ASSERT_THAT(store->DeleteSchema("a"), Succeeds());
  EXPECT_THAT(Listed(), ::testing::ElementsAre("ab@1"));
  EXPECT_THAT(store->DeleteSchema("a"), FailsWith(absl::StatusCode::kNotFound, "\"a\""));
  EXPECT_EQ(Add("a", "two").record.version, 3);
}

INSTANTIATE_TEST_SUITE_P(Stores, StoreTest, ::testing::Values("memory"));

TEST(OpenStore, NamesAnUnknownKindWithoutItsPassword) {
  const auto opened = store::OpenStore("mysql://me:hunter2@localhost/db");
  EXPECT_THAT(opened, FailsWith(absl::StatusCode::kInvalidArgument, "\"mysql\""));
  EXPECT_THAT(opened.status().ToString(), ::testing::Not(::testing::HasSubstr("hunter2")));
}

}  // namespace
}  // namespace foureyes::server
