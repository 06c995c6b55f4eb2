#include "core/base/text.h"

#include <gtest/gtest.h>

#include <vector>

namespace foureyes {
namespace {

TEST(TextTest, PrintableEscapesWhatATerminalWouldObey) {
  EXPECT_EQ(Printable("Zoë"), "Zoë");
  EXPECT_EQ(Printable("a\nb\x1b[0m\u200b"), "a\\nb\\u001b[0m\\u200b");
  EXPECT_EQ(Printable("Zo\xeb \xed\xa0\x80"), "Zo\\xeb \\xed\\xa0\\x80");
}

TEST(TextTest, PrintableCutsBetweenCharacters) {
  const std::string start(199, 'a');
  EXPECT_EQ(Printable(start + "ë"), start + "ë");
  EXPECT_EQ(Printable(start + "ëë"), start + "ë...");
}

TEST(TextTest, StringLiteralKeepsEverything) {
  EXPECT_EQ(StringLiteral("a\"\\\n"), R"("a\"\\\n")");
  EXPECT_EQ(StringLiteral(std::string(500, 'a')).size(), 502);
}

TEST(TextTest, SuggestsOnlyNearNames) {
  const std::vector<std::string_view> names = {"approve_offer", "approve_order", "bind", "b"};
  EXPECT_EQ(DidYouMean("aprove_order", names), " Did you mean \"approve_order\"?");
  EXPECT_EQ(DidYouMean("BNID", names), " Did you mean \"bind\"?");
  EXPECT_EQ(DidYouMean("pay", names), "");
  EXPECT_EQ(DidYouMean("a", names), "");
}

TEST(TextTest, ListsInWords) {
  const std::vector<std::string> items = {"a", "b", "c", "d", "e"};
  const std::span<const std::string> all(items);
  EXPECT_EQ(ListInWords(all.first(0)), "");
  EXPECT_EQ(ListInWords(all.first(1)), "a");
  EXPECT_EQ(ListInWords(all.first(3)), "a, b and c");
  EXPECT_EQ(ListInWords(all, 2), "a, b and 3 more");
}

}  // namespace
}  // namespace foureyes
