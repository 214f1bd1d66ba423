// Checks each of some payments for whether it closes a cycle in order of time:
// all in batches, and with one call for each.

#include <random>
#include <utility>

#include "tests/bench/questions.h"

namespace vane {
namespace {

constexpr Micros kPaymentDay = 86'400'000'000;
constexpr uint64_t kPaymentDays = 150;
constexpr uint64_t kPaymentsPerAccount = 6;
// With the payment itself, a cycle has up to four hops, within 30 days.
constexpr PathOptions kWayBack = {.max_hops = 3, .in_time_order = true};
constexpr Micros kCycleWindow = 30 * kPaymentDay;

// Payers and payees are both skewed towards the low ids. One payment in a
// hundred begins a cycle of two to four hops, on days that follow one another.
Edges MakePayments(uint64_t count) {
  std::mt19937_64 random(1);
  const uint64_t accounts = count / kPaymentsPerAccount;
  const auto any_account = [&] { return random() % (1 + random() % accounts); };
  Edges payments;
  while (payments.size() < count) {
    const uint64_t hops = random() % 100 == 0 ? 2 + random() % 3 : 1;
    auto time = static_cast<Micros>(random() % (kPaymentDays * kPaymentDay));
    const VertexId first = any_account();
    for (uint64_t hop = 1, u = first; hop <= hops; ++hop, time += kPaymentDay) {
      const VertexId v = hop > 1 && hop == hops ? first : any_account();
      if (u == v) break;
      payments.Add(std::exchange(u, v), v);
      payments.times.push_back(time);
    }
  }
  return payments;
}

}  // namespace

Figures MeasureCycleChecks(uint64_t count, const std::string& server) {
  const Client client = Client::Create({.servers = {server}}).value();
  VANE_CHECK(
      client.CreateGraph("pays", {.directed = true, .repeats = Repeats::kKeep})
          .ok());
  const GraphClient graph = client.Graph("pays");
  const Edges payments = MakePayments(count);
  const auto writer = graph.NewWriter().value();
  VANE_CHECK(writer->AddEdges(payments).ok() && writer->Flush().ok());
  VANE_CHECK(graph.Stats(/*settle=*/true).ok());

  std::vector<PathQuery> checks(payments.size());
  for (size_t i = 0; i < checks.size(); ++i)
    checks[i] = {payments.v[i], payments.u[i], payments.times[i] - kCycleWindow,
                 payments.times[i] + 1};
  std::vector<Path> batched;
  const double batch =
      Time([&] { batched = graph.FindPaths(checks, kWayBack).value(); });
  double cycles = 0;
  const double single = Time([&] {
    for (size_t i = 0; i < checks.size(); ++i) {
      const Path path = graph.FindPaths({checks[i]}, kWayBack).value().front();
      VANE_CHECK(path.vertices.size() == batched[i].vertices.size());
      cycles += path.vertices.empty() ? 0 : 1;
    }
  });
  return {{"checks", checks.size()},
          {"cycles", cycles},
          {"batch", batch},
          {"single", single}};
}

}  // namespace vane
