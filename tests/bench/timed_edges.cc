#include "tests/bench/timed_edges.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/shard.h"

namespace vane {
namespace {

constexpr uint64_t kEdgesPerUser = 25;
constexpr uint64_t kLikesPerPost = 3;
constexpr Micros kFirstTime = 1'700'000'000'000'000;
constexpr Micros kMonth = Micros{30} * 86'400 * 1'000'000;
constexpr uint64_t kMostEdgesLate = 1000;

void AddVertex(const TimedRecipe& recipe, absl::string_view kind,
               uint64_t number, Vertices& vertices) {
  if (recipe.ids == "numbers") return vertices.Add(number);
  if (recipe.ids == "names")
    return vertices.Add(absl::StrCat(kind, ":", number));
  if (recipe.ids == "prefixed")
    return vertices.Add(absl::StrCat("eu-west-1:acme:", kind, ":", number));
  VANE_CHECK(recipe.ids == "suffixed");
  vertices.Add(absl::StrCat(number, ":", kind, ":acme:eu-west-1"));
}

// Draws the pairs of a shape, one after another. Users are numbered from 0, and
// posts after the users.
class PairSource {
 public:
  explicit PairSource(const TimedRecipe& recipe)
      : recipe_(recipe), users_(recipe.edges / kEdgesPerUser) {
    // With fewer users, a heavy tail would leave too few pairs to draw from.
    VANE_CHECK(users_ >= 10 * kEdgesPerUser);
  }

  std::pair<uint64_t, uint64_t> Pair(uint64_t i) {
    if (recipe_.shape == "hub") {
      const uint64_t stride = recipe_.edges / kOrdinaryDegree;
      const bool ordinary = i % stride == 0 && i / stride < kOrdinaryDegree;
      return {2 + Scatter(i, recipe_.edges), ordinary ? 1 : 0};
    }
    if (recipe_.shape == "posts") return {ActiveUser(), users_ + i};
    while (true) {
      const uint64_t u = ActiveUser();
      const uint64_t v = Target(i);
      if (u != v && drawn_.insert(u << 32 | v).second) return {u, v};
    }
  }

 private:
  // A permutation of the numbers under `count`, since the factor is a prime.
  static uint64_t Scatter(uint64_t i, uint64_t count) {
    return (i + 1) * 2'654'435'761 % count;
  }
  // A number under `count`, by a power law with the exponent 1 + p / (p - 1).
  uint64_t Skewed(uint64_t count, int p) {
    const double x = std::generate_canonical<double, 53>(random_);
    return static_cast<uint64_t>(static_cast<double>(count) * std::pow(x, p));
  }
  uint64_t ActiveUser() { return Scatter(Skewed(users_, 2), users_); }
  uint64_t Target(uint64_t i) {
    // The most followed users are not the ones who follow the most.
    if (recipe_.shape == "follows")
      return Scatter(users_ / 2 + Skewed(users_, 3), users_);
    VANE_CHECK(recipe_.shape == "likes");
    const uint64_t newest = i / kLikesPerPost;
    return users_ + (i % kLikesPerPost == 0 ? newest : Skewed(newest + 1, 2));
  }

  const TimedRecipe& recipe_;
  const uint64_t users_;
  std::mt19937_64 random_{1};
  absl::flat_hash_set<uint64_t> drawn_;
};

Micros TimeOf(const TimedRecipe& recipe, uint64_t i) {
  if (recipe.times == "equal") return kFirstTime;
  const uint64_t gap = kMonth / recipe.edges;
  const auto rising = static_cast<Micros>(kFirstTime + i * gap + Mix(i) % gap);
  if (recipe.times == "rising") return rising;
  VANE_CHECK(recipe.times == "jittered");
  return rising - static_cast<Micros>(Mix(~i) % (kMostEdgesLate * gap));
}

}  // namespace

Edges MakeEdges(const TimedRecipe& recipe, uint64_t limit) {
  const bool to_posts = recipe.shape == "posts" || recipe.shape == "likes";
  PairSource source(recipe);
  Edges edges;
  for (uint64_t i = 0; i < std::min(limit, recipe.edges); ++i) {
    const auto [u, v] = source.Pair(i);
    AddVertex(recipe, "user", u, edges.u);
    AddVertex(recipe, to_posts ? "post" : "user", v, edges.v);
    if (recipe.times != "none") edges.times.push_back(TimeOf(recipe, i));
    if (recipe.weights)
      edges.weights.push_back(static_cast<double>(1 + Mix(i) % 99'999) / 100);
  }
  return edges;
}

Vertices User(const TimedRecipe& recipe, uint64_t number) {
  Vertices user;
  AddVertex(recipe, "user", number, user);
  return user;
}

void SaveEdges(const TimedRecipe& recipe, const std::string& path) {
  const Edges edges = MakeEdges(recipe);
  std::ofstream file(path);
  file << "source,target" << (edges.times.empty() ? "" : ",time")
       << (edges.weights.empty() ? "" : ",weight") << '\n';
  for (size_t i = 0; i < edges.size(); ++i) {
    std::string row = absl::StrCat(edges.u[i].Text(), ",", edges.v[i].Text());
    if (!edges.times.empty()) absl::StrAppend(&row, ",", edges.times[i]);
    if (!edges.weights.empty()) absl::StrAppend(&row, ",", edges.weights[i]);
    file << row << '\n';
  }
  VANE_CHECK(file.flush());
}

}  // namespace vane
