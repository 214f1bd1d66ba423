#include "server/journal/jetstream/sequencer.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "server/journal/jetstream/outbox.h"
#include "server/journal/writers.h"

namespace vane {
namespace {

// Entries of several parts cross a network that drops and reorders, into a log
// that keeps repeats, read by a sequencer that is often restored from a
// snapshot.
TEST(Sequencer, EntriesArriveWholeOnceAndInOrder) {
  for (int seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    Outbox outbox(1);
    Sequencer sequencer;
    std::vector<Outgoing> network;
    std::vector<int> applied;
    std::set<int> given_up;
    int added = 0;
    for (uint64_t step = 1; added < 60 || !outbox.empty(); ++step) {
      ASSERT_LT(step, 200000);
      if (added < 60 && random() % 20 == 0)
        outbox.Add(
            std::string(1 + random() % 9, static_cast<char>(added++)) + ".", {},
            4);
      if (network.empty()) outbox.Rewind();
      if (random() % 2 == 0) {
        for (const Outgoing& message : outbox.TakeUnsent())
          network.push_back(message);
      }
      if (random() % 300 == 0) {
        outbox.GiveUp();
        for (int i = applied.empty() ? 0 : applied.back() + 1; i < added; ++i)
          given_up.insert(i);
      }
      if (network.empty()) continue;
      const auto next =
          network.begin() + (random() % 8 == 0 ? random() % network.size() : 0);
      const Outgoing message = *next;
      network.erase(next);
      if (random() % 10 == 0) continue;
      if (random() % 5 == 0) {
        const std::string saved = sequencer.Encode();
        ByteReader in(saved);
        sequencer = Sequencer::Decode(in).value_or(Sequencer());
      }
      Part part = Part::Decode(*message).value_or(Part());
      const Sequencer::Verdict verdict = sequencer.Take(step, part);
      outbox.Note(part, verdict);
      if (verdict != Sequencer::kComplete) continue;
      ASSERT_EQ(part.bytes,
                std::string(part.bytes.size() - 1, part.bytes[0]) + ".");
      ASSERT_TRUE(applied.empty() || applied.back() < part.bytes[0]);
      applied.push_back(part.bytes[0]);
    }
    for (int i = 0; i < added; ++i)
      EXPECT_TRUE(given_up.contains(i) ||
                  std::binary_search(applied.begin(), applied.end(), i))
          << i;
  }
}

TEST(Writers, AWriterCannotGoBackOrRepeatARequest) {
  Writers writers;
  uint64_t revision = 0;
  const auto take = [&](WriteId id) { return writers.Take(++revision, id); };
  EXPECT_EQ(take({7, 1, 1}), Writers::kNew);
  EXPECT_EQ(take({7, 2, 1}), Writers::kNew);
  writers.NoteApplied({7, 2, 1});
  writers = Writers::Decode(writers.Encode(2), 2).value_or(Writers());
  EXPECT_EQ(take({7, 1, 1}), Writers::kSuperseded);
  EXPECT_EQ(take({7, 2, 1}), Writers::kSuperseded);
  EXPECT_EQ(take({7, 3, 1}), Writers::kRepeated);
  EXPECT_EQ(take({7, 4, 2}), Writers::kNew);
  EXPECT_EQ(take({8, 1}), Writers::kNew);
  for (uint64_t writer = 100; writer < 3 * Writers::kMaxWriters; ++writer)
    take({writer, 1});
  EXPECT_LT(writers.Encode(2).size(), 16 * Writers::kMaxWriters);
}

}  // namespace

}  // namespace vane
