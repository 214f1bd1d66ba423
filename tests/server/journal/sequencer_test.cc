#include "server/journal/jetstream/sequencer.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "server/journal/jetstream/outbox.h"
#include "server/journal/writers.h"

namespace vane {
namespace {

// Entries that span or share messages cross a network that drops, refuses and
// reorders, into a log that keeps repeats, read by a sequencer that is often
// restored from a snapshot. The format changes on the way.
TEST(Sequencer, EntriesArriveWholeOnceAndInOrder) {
  size_t shared = 0;
  for (int seed = 0; seed < 50; ++seed) {
    std::mt19937 random(seed);
    Outbox outbox(1);
    Sequencer sequencer;
    std::vector<Outgoing> network;
    std::vector<int> applied;
    std::set<int> given_up;
    std::set<int> refused;
    int added = 0;
    uint64_t revision = 0;
    for (uint64_t step = 1; added < 60 || !outbox.empty(); ++step) {
      ASSERT_LT(step, 200000);
      while (added < 60 && random() % 20 < (seed % 2 == 0 ? 1 : 9)) {
        outbox.Add(
            std::string(1 + random() % 20, static_cast<char>(added)) + ".", {},
            added < seed ? 1 : 2);
        ++added;
      }
      if (network.empty()) outbox.Rewind();
      if (random() % 2 == 0 && outbox.worth_sending()) {
        for (const Outgoing& message :
             outbox.TakeUnsent(seed % 3 == 0 ? 4 : 30))
          network.push_back(message);
      }
      if (outbox.refused() || random() % 300 == 0) {
        for (int i = applied.empty() ? 0 : applied.back() + 1; i < added; ++i) {
          if (given_up.insert(i).second && outbox.refused()) refused.insert(i);
        }
        outbox.GiveUp();
      }
      if (network.empty()) continue;
      const auto next =
          network.begin() + (random() % 8 == 0 ? random() % network.size() : 0);
      const Outgoing message = *next;
      network.erase(next);
      if (random() % 10 == 0) {
        if (random() % 4 == 0) outbox.NoteRefusal(message.ticket);
        continue;
      }
      if (random() % 5 == 0) {
        const std::string saved = sequencer.Encode(sequencer.format());
        ByteReader in(saved);
        sequencer =
            Sequencer::Decode(in, sequencer.format()).value_or(Sequencer());
      }
      Part part = Part::Decode(*message.bytes).value_or(Part());
      const Sequencer::Verdict verdict = sequencer.Take(step, part);
      outbox.Note(part, verdict);
      if (verdict != Sequencer::kComplete) continue;
      const auto entries = part.Entries();
      ASSERT_FALSE(entries.empty());
      shared += entries.size() > 1;
      const uint64_t first = sequencer.AssignRevisions(step, entries.size());
      ASSERT_GT(first, revision);
      ASSERT_TRUE(sequencer.format() > 1 || first == step);
      revision = first + entries.size() - 1;
      for (const absl::string_view entry : entries) {
        ASSERT_EQ(entry, std::string(entry.size() - 1, entry[0]) + ".");
        ASSERT_TRUE(applied.empty() || applied.back() < entry[0]);
        ASSERT_FALSE(refused.contains(entry[0]));
        applied.push_back(entry[0]);
      }
    }
    for (int i = 0; i < added; ++i)
      EXPECT_TRUE(given_up.contains(i) ||
                  std::binary_search(applied.begin(), applied.end(), i))
          << i;
  }
  EXPECT_GT(shared, 50);
}

TEST(Writers, AWriterCannotGoBackOrRepeatARequest) {
  Writers writers;
  uint64_t revision = 0;
  const auto take = [&](WriteId id) {
    return writers.Take(++revision, id, /*exact=*/false);
  };
  EXPECT_EQ(take({7, 1, 1}), Writers::kNew);
  EXPECT_EQ(take({7, 2, 1}), Writers::kNew);
  writers.NoteApplied({7, 2, 1}, std::nullopt);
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
