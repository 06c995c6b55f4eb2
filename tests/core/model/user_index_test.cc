#include "core/model/user_index.h"

#include <gtest/gtest.h>

namespace foureyes {
namespace {

TEST(UserIndexTest, SpellingsOfOneIdAreOnePerson) {
  UserIndex users(/*case_sensitive=*/false);
  EXPECT_EQ(users.Add("Zoë"), 0);
  EXPECT_EQ(users.Add("Strauss"), 1);
  for (const char* id : {"zoë", "ZOË", "Zoe\u0308", "Zo\u200bë"}) {
    EXPECT_EQ(users.Find(id), 0) << id;
  }
  for (const char* id : {"STRAUSS", "strauß", "Ｓtrauss"}) EXPECT_EQ(users.Find(id), 1) << id;
  EXPECT_EQ(users.Find("Zoe"), std::nullopt);
  EXPECT_EQ(users.Add("ZOE\u0308"), std::nullopt);
  EXPECT_EQ(users.size(), 2);
  EXPECT_EQ(users.id(0), "Zoë");
}

TEST(UserIndexTest, FindsManyAtOnceAfterGrowing) {
  UserIndex users(/*case_sensitive=*/false);
  EXPECT_EQ(users.Find("user0"), std::nullopt);
  for (UserId user = 0; user < 1000; ++user) {
    EXPECT_EQ(users.Add("User" + std::to_string(user)), user);
  }
  const std::vector<std::string_view> ids = {"user999", "nobody", "USER0", "User512", ""};
  std::vector<UserId> found(ids.size());
  users.FindAll(ids, found);
  EXPECT_EQ(found, (std::vector<UserId>{999, kNobody, 0, 512, kNobody}));
}

TEST(UserIndexTest, CaseSensitiveIdsAreStillNormalized) {
  UserIndex users(/*case_sensitive=*/true);
  EXPECT_EQ(users.Add("Abc"), 0);
  EXPECT_EQ(users.Add("abc"), 1);
  EXPECT_EQ(users.Add("Zoë"), 2);
  EXPECT_EQ(users.Find("Abc"), 0);
  EXPECT_EQ(users.Find("Zoe\u0308"), 2);
  EXPECT_EQ(users.Find("zoë"), std::nullopt);
}

TEST(UserIndexTest, AnyBytesHaveAKey) {
  const UserIndex users(/*case_sensitive=*/false);
  EXPECT_NE(users.Key("a\xff"), users.Key("a\xfe"));
  EXPECT_NE(users.Key(std::string("ë\0a", 4)), users.Key(std::string("ë\0b", 4)));
  EXPECT_EQ(users.Key(std::string(5000, 'A')), std::string(5000, 'a'));
  EXPECT_EQ(users.Find(std::string(5000, 'A')), std::nullopt);
  EXPECT_EQ(users.Find(""), std::nullopt);
}

}  // namespace
}  // namespace foureyes
