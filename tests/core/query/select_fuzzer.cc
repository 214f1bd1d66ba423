// Parses any bytes as an expression and a page token, and evaluates what it
// accepts over a few small graphs. The first byte picks the order.

#include <algorithm>
#include <string>

#include "core/base/check.h"
#include "core/base/reason.h"
#include "tests/core/query/select_graphs.h"

namespace vane {
namespace {

SelectGraphs MakeFuzzedGraphs() {
  Edges edges;
  for (int i = 0; i < 900; ++i) {
    edges.Add(i % 3, 3 + i * i % 701);
    edges.times.push_back(Micros{1'000'000} * (i % 9));
    edges.weights.push_back(i % 5);
  }
  SelectGraphs graphs;
  graphs.Add("k", {.weights = true, .repeats = Repeats::kKeep}, edges);
  graphs.Add("b", {.times = true, .weights = true, .bipartite = true}, edges);
  graphs.Add("t", {.text_ids = true}, {});
  graphs.Add("p", {}, Edges::From(edges.numbers()));
  return graphs;
}

}  // namespace
}  // namespace vane

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const vane::SelectGraphs kGraphs = vane::MakeFuzzedGraphs();
  if (size == 0) return 0;
  const std::string text(data + 1, data + size);
  const size_t mark = std::min(text.find('#'), text.size());
  const absl::StatusOr<vane::SelectAnswer> answer = kGraphs.Select(
      {.expression = text.substr(0, mark),
       .params =
           {{"a", {"1"}}, {"l", {"0", "2", "7"}}, {"e", {}}, {"x", {text}}},
       .order = static_cast<vane::SelectOrder>(data[0] & 3),
       .limit = 3,
       .page_token = text.substr(std::min(mark + 1, text.size())),
       .totals = (data[0] & 4) != 0,
       .explain = true});
  if (answer.ok()) {
    VANE_CHECK(answer->rows.size() <= 3);
    return 0;
  }
  // A message travels in a gRPC header, and ends on a terminal.
  VANE_CHECK(vane::FindReason(answer.status()) != vane::Reason::kUnspecified);
  VANE_CHECK(answer.status().message().size() < 500);
  for (const char c : answer.status().message())
    VANE_CHECK(c >= ' ' && c <= '~');
  return 0;
}
