#include "core/lab/generate.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <utility>
#include <vector>

#include "absl/random/distributions.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/lab/families.h"
#include "core/lab/stream.h"

namespace vane {
namespace {

constexpr uint64_t kMinVertices = 4;
constexpr uint64_t kDefaultEdgesPerVertex = 8;
constexpr double kDefaultExponent = 3;

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

uint64_t Pairs(const Recipe& recipe) {
  return recipe.vertices * (recipe.vertices - 1) / 2;
}

absl::Status CheckVertices(const Recipe& recipe, uint64_t most) {
  if (recipe.vertices >= kMinVertices && recipe.vertices <= most) {
    return absl::OkStatus();
  }
  return Invalid(recipe.family, " takes ", kMinVertices, " to ", most,
                 " vertices, not ", recipe.vertices);
}

// The number of edges to aim for: the recipe's, or else the family's `usual`.
absl::StatusOr<uint64_t> TargetEdges(const Recipe& recipe, uint64_t usual) {
  VANE_RETURN_IF_ERROR(CheckVertices(recipe, kMaxGeneratedVertices));
  const uint64_t quarter = Pairs(recipe) / 4;
  const uint64_t most = std::min(quarter, kMaxGeneratedEdges);
  const uint64_t edges = recipe.edges.value_or(std::min(usual, quarter));
  if (edges >= 1 && edges <= most) return edges;
  return Invalid(recipe.family, " on ", recipe.vertices,
                 " vertices takes 1 to ", most, " edges, not ", edges);
}

std::vector<Point> RandomPoints(uint64_t count, std::mt19937_64& random) {
  std::vector<Point> points(count);
  for (Point& point : points) {
    point = {absl::Uniform(random, 0.0, 1.0), absl::Uniform(random, 0.0, 1.0)};
  }
  return points;
}

// The chance that two points of the unit square are within `radius` <= 1.
double ChanceWithin(double radius) {
  return radius * radius *
         (std::numbers::pi - radius * 8 / 3 + radius * radius / 2);
}

absl::StatusOr<Batch> Rgg(const Recipe& recipe, std::mt19937_64& random) {
  VANE_RETURN_IF_ERROR(CheckVertices(recipe, kMaxGeneratedVertices));
  const double n = recipe.vertices;
  double radius = 0.55 * std::sqrt(std::log(n) / n);
  VANE_ASSIGN_OR_RETURN(
      const double edges,
      TargetEdges(recipe, std::ceil(ChanceWithin(radius) * Pairs(recipe))));
  if (recipe.edges) {
    // Converges fast, as the chance is nearly quadratic in the radius.
    for (int step = 0; step < 16; ++step) {
      radius *= std::sqrt(edges / Pairs(recipe) / ChanceWithin(radius));
    }
  }
  return GeometricEdges(RandomPoints(recipe.vertices, random), radius);
}

absl::StatusOr<Batch> Delaunay(const Recipe& recipe, std::mt19937_64& random) {
  VANE_RETURN_IF_ERROR(CheckVertices(recipe, kMaxDelaunayVertices));
  if (recipe.edges) {
    return Invalid("delaunay takes no number of edges: it has about 3 a point");
  }
  return DelaunayEdges(RandomPoints(recipe.vertices, random));
}

absl::StatusOr<Batch> Hyperbolic(const Recipe& recipe,
                                 std::mt19937_64& random) {
  VANE_ASSIGN_OR_RETURN(
      const double edges,
      TargetEdges(recipe, kDefaultEdgesPerVertex * recipe.vertices));
  const double exponent = recipe.exponent.value_or(kDefaultExponent);
  if (!(exponent > 2 && exponent <= 10)) {
    return Invalid("the exponent must be over 2 and at most 10, not ",
                   exponent);
  }
  const HyperbolicDisk disk(edges / Pairs(recipe), exponent);
  std::vector<PolarPoint> points(recipe.vertices);
  for (PolarPoint& point : points) point = disk.RandomPoint(random);
  return disk.Edges(points);
}

absl::StatusOr<Batch> Rmat(const Recipe& recipe, std::mt19937_64& random) {
  VANE_ASSIGN_OR_RETURN(
      const uint64_t edges,
      TargetEdges(recipe, kDefaultEdgesPerVertex * recipe.vertices));
  return RmatEdges(recipe.vertices, edges, random);
}

absl::StatusOr<Batch> FamilyEdges(const Recipe& recipe,
                                  std::mt19937_64& random) {
  if (recipe.family == "hyperbolic") return Hyperbolic(recipe, random);
  if (recipe.exponent) return Invalid("only hyperbolic takes an exponent");
  if (recipe.family == "rgg") return Rgg(recipe, random);
  if (recipe.family == "delaunay") return Delaunay(recipe, random);
  if (recipe.family == "rmat") return Rmat(recipe, random);
  return Invalid("unknown family '", recipe.family,
                 "'; use rgg, delaunay, hyperbolic or rmat");
}

}  // namespace

absl::StatusOr<Batch> Generate(const Recipe& recipe) {
  std::mt19937_64 random(recipe.seed);
  VANE_ASSIGN_OR_RETURN(Batch edges, FamilyEdges(recipe, random));
  // Most algorithms store a new edge at its first end, so the direction that a
  // family finds its edges in would be a hint.
  for (size_t i = 0; i < edges.size(); ++i) {
    if (random() % 2 == 0) std::swap(edges.u[i], edges.v[i]);
  }
  return Shuffle(std::move(edges), random());
}

}  // namespace vane
