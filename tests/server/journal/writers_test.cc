#include "server/journal/writers.h"

#include <gtest/gtest.h>

namespace vane {
namespace {

class WritersTest : public testing::Test {
 protected:
  Writers::Verdict Write(WriteId id, const std::string& answer = "answer") {
    const Writers::Verdict verdict =
        writers_.Take(++revision_, id, /*exact=*/true);
    if (verdict == Writers::kNew) writers_.NoteApplied(id, answer);
    return verdict;
  }
  void CrowdOut() {
    for (size_t i = 0; i < Writers::kMaxWriters; ++i)
      Write({++last_other_, 1, 1});
  }
  void Restart() {
    writers_ = Writers::Decode(writers_.Encode(3), 3).value_or(Writers());
  }

  Writers writers_;
  uint64_t revision_ = 0;
  uint64_t last_other_ = 100;
};

TEST_F(WritersTest, ARetryGetsItsFirstAnswerUntilTheWriterHasIt) {
  Write({1, 1, 1}, "one");
  Write({1, 2, 2}, "two");
  Restart();
  EXPECT_EQ(Write({1, 3, 1}), Writers::kRepeated);
  EXPECT_EQ(*writers_.FirstAnswer({1, 3, 1}), "one");
  EXPECT_EQ(Write({1, 4, 2, /*answered=*/1}), Writers::kRepeated);
  EXPECT_EQ(Write({1, 5, 1}), Writers::kForgotten);
}

TEST_F(WritersTest, EveryRetryOfAForgottenWriterIsRefused) {
  Write({1, 1, 1});
  Write({1, 2, 2});
  CrowdOut();
  EXPECT_EQ(Write({1, 3, 1}), Writers::kForgotten);
  Restart();
  EXPECT_EQ(Write({1, 4, 2}), Writers::kForgotten);
  EXPECT_EQ(Write({1, 5, 3}), Writers::kNew);
}

TEST_F(WritersTest, AForgottenWriterMayShowThatItsRequestIsNew) {
  Write({1, 5, 1});
  Write({2, 5, 1});
  CrowdOut();
  EXPECT_EQ(
      Write({.writer = 1, .sequence = 6, .request = 2, .first_try = true}),
      Writers::kNew);
  // Its first try was lost, after the last revision that has been forgotten.
  EXPECT_EQ(Write({.writer = 2,
                   .sequence = 7,
                   .request = 2,
                   .known_revision = revision_}),
            Writers::kNew);
}

TEST_F(WritersTest, AnswersAreBounded) {
  const std::string large(32 << 10, 'x');
  for (uint64_t i = 1; i <= 600; ++i) Write({1 + i % 3, i, i}, large);
  EXPECT_LT(writers_.Encode(3).size(), Writers::kMaxAnswerBytes);
  EXPECT_EQ(Write({1, 601, 600}), Writers::kRepeated);
  EXPECT_EQ(Write({1, 602, 3}), Writers::kForgotten);
}

}  // namespace
}  // namespace vane
