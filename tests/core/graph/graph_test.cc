#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>
#include <unordered_map>

#include "core/graph/find.h"
#include "core/graph/grouped_lists.h"
#include "core/graph/list_pool.h"
#include "core/graph/vertex_table.h"

namespace vane {
namespace {

TEST(Find, EveryKernelSeesTheListAndNothingPastIt) {
  std::vector<Index> list(120);
  std::iota(list.begin(), list.end(), 0xfffffe00);
  for (const FindKernels& kernels : SupportedFindKernels()) {
    SCOPED_TRACE(kernels.name);
    for (uint32_t size = 0; size < 70; ++size) {
      for (uint32_t at = 0; at < 90; ++at) {
        const bool inside = at < size;
        ASSERT_EQ(kernels.find(list.data(), size, list[at]),
                  inside ? static_cast<int>(at) : -1);
        for (const uint32_t other : {0, 5, 100}) {
          ASSERT_EQ(kernels.either(list.data(), size, list[at], list.data(),
                                   other, 1),
                    inside);
          ASSERT_EQ(kernels.either(list.data(), other, 1, list.data(), size,
                                   list[at]),
                    inside);
        }
      }
    }
  }
}

struct Row {
  ListHead list;
};

class ListPoolTest : public testing::Test {
 protected:
  void Resize(Index v, size_t size) {
    rows_.Reserve(v + 1);
    if (v >= model_.size()) model_.resize(v + 1);
    while (model_[v].size() < size)
      pool_.Push(v, model_[v].emplace_back(random_()));
    for (; model_[v].size() > size; model_[v].pop_back()) pool_.Pop(v);
  }
  void Compare() {
    for (Index v = 0; v < model_.size(); ++v)
      ASSERT_TRUE(pool_.Get(v) == absl::MakeConstSpan(model_[v])) << v;
  }

  std::mt19937 random_{1};
  BigArray<Row> rows_;
  ListPool<Row> pool_{&rows_};
  std::vector<std::vector<Index>> model_;
};

TEST_F(ListPoolTest, KeepsListsOfEverySizeThroughMoves) {
  for (int round = 0; round < 12; ++round) {
    for (int i = 0; i < 3000; ++i)
      Resize(random_() % 3000,
             random_() % (1 << random_() % (round % 3 == 2 ? 3 : 12)));
    Resize(7, round % 2 * 30000);
    Compare();
    if (round % 4 == 0) pool_.Trim();
  }
}

TEST_F(ListPoolTest, ListsGrowingInStepStrandNothingAndShrinkAgain) {
  constexpr size_t kLists = 20000;
  for (size_t size = 1; size <= 70; ++size) {
    for (Index v = 0; v < kLists; ++v) Resize(v, size);
  }
  EXPECT_LT(pool_.memory_bytes(), 5 * 70 * kLists);
  for (Index v = 0; v < kLists; ++v) Resize(v, v % 10 == 0 ? 70 : 0);
  pool_.Trim();
  EXPECT_LT(pool_.memory_bytes(), 8 * 7 * kLists);
  Compare();
}

TEST(GroupedLists, MatchSetsThroughGrowthAndDrain) {
  constexpr Index kLists = 40;
  GroupedLists lists;
  lists.Reserve(kLists);
  std::vector<std::set<Index>> model(kLists);
  std::mt19937 random(5);
  for (int step = 0; step < 60000; ++step) {
    // The last lists are mostly empty.
    const Index v = random() % (1 + random() % kLists);
    const Index entry = random() % 300;
    const auto next = model[v].lower_bound(entry);
    if (random() % 100 < (step / 15000 % 2 == 0 ? 10 : 90) &&
        next != model[v].end()) {
      lists.Remove(v, *next);
      model[v].erase(next);
    } else if (model[v].insert(entry).second) {
      lists.Add(v, entry);
    }
    for (Index w = 0; step % 200 == 0 && w < kLists; ++w) {
      std::vector<Index> got(lists.Get(w).begin(), lists.Get(w).end());
      std::sort(got.begin(), got.end());
      ASSERT_EQ(got, std::vector<Index>(model[w].begin(), model[w].end()));
    }
  }
}

TEST(VertexTable, MatchesAMapWhileItGrows) {
  VertexTable table;
  std::unordered_map<VertexId, Index> model;
  std::mt19937_64 random(2);
  size_t steps_while_growing = 0;
  size_t most = 0;
  for (int step = 0; step < 900000; ++step) {
    const VertexId id = (random() % 400000) << 40;
    const auto known = model.find(id);
    const Index v = known == model.end() ? kNoVertex : known->second;
    ASSERT_EQ(table.Find(id, table.buckets().Guess(table.Hash(id))), v);
    ASSERT_EQ(table.Find(id, random() % table.slots()), v);
    if (v == kNoVertex) {
      model[id] = table.Add(id);
    } else if (random() % 3 == 0) {
      table.Remove(v);
      model.erase(known);
    }
    steps_while_growing += table.growing();
    most = std::max(most, model.size());
  }
  EXPECT_GT(steps_while_growing, 1000);
  EXPECT_EQ(table.slots(), most + 1);
  for (const auto& [id, v] : model) ASSERT_EQ(table.Find(id), v);
}

}  // namespace

}  // namespace vane
