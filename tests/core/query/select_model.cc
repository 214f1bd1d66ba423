#include "tests/core/query/select_model.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"
#include "core/formats/values.h"

namespace vane {

void PrintTo(const SelectRow& row, std::ostream* out) {
  *out << row.id << " count=" << row.count << " via=" << row.via;
  if (row.time) *out << " time=" << *row.time;
  if (row.weight) *out << " weight=" << *row.weight;
}

void SelectModel::Figures::Add(const Figures& more) {
  if (more.count == 0) return;
  if (count == 0 || std::tie(time, more.via) < std::tie(more.time, via)) {
    time = more.time;
    via = more.via;
  }
  count += more.count;
  weight += more.weight;
}

SelectModel::SelectModel(uint64_t seed, int vertices)
    : random_(seed),
      vertices_(vertices),
      text_ids_(seed % 2 == 1),
      times_(OneIn(3) ? 2 : 5 * vertices),
      graphs_(3) {
  for (size_t i = 0; i < graphs_.size(); ++i) {
    Graph& graph = graphs_[i];
    graph.name = absl::StrCat("g-", seed, ".", i);
    graph.options = {.directed = !OneIn(3),
                     .text_ids = text_ids_,
                     .times = OneIn(2),
                     .weights = OneIn(2),
                     .repeats = static_cast<Repeats>(Below(4)),
                     .bipartite = OneIn(8)};
    if (i == 0 && OneIn(2)) graph.options = {.text_ids = text_ids_};
    EXPECT_TRUE(Normalize(&graph.options).ok());
    Fill(graph);
  }
}

std::string SelectModel::IdText(int vertex) const {
  if (text_ids_) return absl::StrFormat("é) \"\\$%05d", vertex);
  return absl::StrCat(vertex == vertices_ - 1 ? UINT64_MAX
                                              : uint64_t{7} * vertex);
}

void SelectModel::Write(Graph& graph, int u, int v, bool remove) {
  const GraphOptions& options = graph.options;
  if (u == v && !options.bipartite) return;
  const std::pair event(options.times ? AnyTime() : 0,
                        options.weights ? AnyWeight() : 0);
  auto events = graph.at[0][u][v];
  if (options.repeats == Repeats::kLatest && (remove || !events.empty()))
    return;
  if (remove) {
    events.clear();
  } else if (events.empty() || options.repeats == Repeats::kKeep) {
    events.push_back(event);
  } else if (options.repeats == Repeats::kAdd) {
    events[0] = {std::max(events[0].first, event.first),
                 events[0].second + event.second};
  } else {
    events[0] = event;
  }
  graph.at[0][u][v] = graph.at[1][v][u] = events;
  if (!options.directed) graph.at[0][v][u] = graph.at[1][u][v] = events;
  graph.updates.Add(*ParseId(options, IdText(u)), *ParseId(options, IdText(v)),
                    remove);
  if (options.times) graph.updates.times.push_back(event.first);
  if (options.weights) graph.updates.weights.push_back(event.second);
}

void SelectModel::Fill(Graph& graph) {
  for (int i = 0; i < 4 * vertices_; ++i) {
    const int u = i % 4 == 0 ? 0 : AnyVertex();
    const int v = i % 4 == 1 ? 1 : AnyVertex();
    Write(graph, i % 4 == 1 ? i / 4 : u, i % 4 == 0 ? i / 4 : v, OneIn(12));
  }
  for (auto& side : graph.at) {
    for (auto& [vertex, neighbors] : side)
      std::erase_if(neighbors, [](auto& pair) { return pair.second.empty(); });
  }
}

std::string SelectModel::AsParam(std::vector<std::string> values) {
  const std::string name = absl::StrCat("p", query_.params.size());
  query_.params[name] = std::move(values);
  return "$" + name;
}

SelectModel::Value SelectModel::AnyIds() {
  Value value;
  std::vector<std::string> ids;
  for (int left = OneIn(2) ? 1 : Below(12); left > 0; --left) {
    const int vertex = AnyVertex();
    value.rows[vertex];
    ids.push_back(IdText(vertex));
  }
  value.text =
      ids.size() == 1 && OneIn(2)
          ? '"' +
                absl::StrReplaceAll(ids[0], {{"\\", "\\\\"}, {"\"", "\\\""}}) +
                '"'
          : AsParam(ids);
  return value;
}

SelectModel::Limits SelectModel::AnyLimits(const GraphOptions& options,
                                           std::string* text) {
  const auto give = [&](const char* name, const std::string& value) {
    absl::StrAppend(text, ", ", name, "=", OneIn(2) ? value : AsParam({value}));
  };
  Limits limits;
  EdgeFilter& filter = limits.filter;
  if (options.times && OneIn(5))
    give("since", FormatTime(filter.since = AnyTime()));
  if (options.times && OneIn(5))
    give("until", FormatTime(filter.until = AnyTime()));
  if (options.weights && OneIn(6))
    give("min_weight", FormatWeight(filter.min_weight = AnyWeight()));
  if (options.weights && OneIn(6))
    give("max_weight", FormatWeight(filter.max_weight = AnyWeight()));
  if (options.repeats == Repeats::kKeep && OneIn(5))
    give("min_count", absl::StrCat(filter.min_count = Below(4)));
  if (options.times && OneIn(6))
    give("newest", absl::StrCat(limits.newest = 1 + Below(OneIn(4) ? 900 : 4)));
  if (OneIn(8)) give("max_degree", absl::StrCat(limits.max_degree = Below(9)));
  return limits;
}

SelectModel::Value SelectModel::AnyHop(int depth) {
  const Graph& graph = graphs_[Below(static_cast<int>(graphs_.size()))];
  bipartite_hops_ += graph.options.bipartite;
  const bool incoming = OneIn(2);
  const Value from = AnySet(depth - 1);
  Value value = {.text = absl::StrCat(incoming ? "in(" : "out (", graph.name,
                                      ",", from.text),
                 .last_graphs = {&graph}};
  const Limits limits = AnyLimits(graph.options, &value.text);
  value.text += ")";
  for (const auto& [source, unused] : from.rows) {
    const auto neighbors = graph.at[incoming].find(source);
    if (neighbors == graph.at[incoming].end() ||
        neighbors->second.size() > limits.max_degree)
      continue;
    std::vector<std::tuple<Micros, int, double>> edges;
    for (const auto& [neighbor, events] : neighbors->second) {
      const size_t before = edges.size();
      for (const auto& [time, weight] : events) {
        if (limits.filter.Picks(time, weight))
          edges.emplace_back(-time, neighbor, weight);
      }
      if (edges.size() - before < limits.filter.min_count) edges.resize(before);
    }
    if (limits.newest < edges.size()) {
      std::sort(edges.begin(), edges.end());
      edges.resize(limits.newest);
    }
    for (const auto& [age, neighbor, weight] : edges)
      value.rows[neighbor].Add(
          {1, weight, graph.options.times ? std::optional(-age) : std::nullopt,
           source});
  }
  return value;
}

SelectModel::Value SelectModel::AnySet(int depth) {
  if (depth == 0 || OneIn(6)) return AnyIds();
  if (OneIn(2)) return AnyHop(depth);
  Value left = AnySet(depth - 1);
  const Value right = AnySet(depth - 1);
  const char sign = "+-&"[Below(3)];
  absl::StrAppend(&left.text, OneIn(2) ? " " : "", std::string(1, sign), "(",
                  right.text, ")");
  if (sign != '+') {
    std::erase_if(left.rows, [&](const auto& row) {
      return right.rows.contains(row.first) == (sign == '-');
    });
    return left;
  }
  for (const auto& [vertex, figures] : right.rows)
    left.rows[vertex].Add(figures);
  for (const Graph* graph : right.last_graphs)
    left.last_graphs.push_back(graph);
  return left;
}

std::vector<SelectRow> SelectModel::Rows(const Value& value,
                                         bool weighted) const {
  std::vector<SelectRow> rows;
  rows.reserve(value.rows.size());
  for (const auto& [vertex, figures] : value.rows)
    rows.push_back({IdText(vertex), figures.count,
                    weighted ? std::optional(figures.weight) : std::nullopt,
                    figures.time,
                    figures.count > 0 ? IdText(figures.via) : ""});
  std::ranges::stable_sort(rows, [&](const SelectRow& a, const SelectRow& b) {
    return query_.order == SelectOrder::kNewest   ? a.time > b.time
           : query_.order == SelectOrder::kWeight ? a.weight > b.weight
           : query_.order == SelectOrder::kCount  ? a.count > b.count
                                                  : false;
  });
  return rows;
}

void SelectModel::CheckOneExpression(const Ask& ask) {
  query_ = {.order = OneIn(3) ? SelectOrder::kNewest
                              : static_cast<SelectOrder>(Below(4))};
  bipartite_hops_ = 0;
  const Value value = AnySet(1 + Below(4));
  query_.expression = value.text;
  SCOPED_TRACE(
      absl::StrCat(value.text, " in order ", static_cast<int>(query_.order)));
  const auto count = [&](bool GraphOptions::*option) {
    return static_cast<size_t>(std::ranges::count_if(
        value.last_graphs,
        [&](const Graph* graph) { return graph->options.*option; }));
  };
  const bool weighted = count(&GraphOptions::weights) > 0;

  SelectQuery of_totals = query_;
  of_totals.order = SelectOrder::kId;
  of_totals.totals = true;
  const absl::StatusOr<SelectAnswer> totals = ask(of_totals);
  if (bipartite_hops_ > 1 && FindReason(totals.status()) == Reason::kBipartite)
    return;
  ASSERT_TRUE(totals.ok()) << totals.status();
  Figures all;
  for (const auto& [vertex, figures] : value.rows) all.Add(figures);
  ASSERT_EQ(totals->totals, (SelectTotals{value.rows.size(), all.count,
                                          weighted ? std::optional(all.weight)
                                                   : std::nullopt}));
  ASSERT_TRUE(totals->rows.empty());

  const size_t needed = std::max<size_t>(value.last_graphs.size(), 1);
  if ((query_.order == SelectOrder::kNewest &&
       count(&GraphOptions::times) < needed) ||
      (query_.order == SelectOrder::kWeight &&
       count(&GraphOptions::weights) < needed)) {
    ASSERT_EQ(FindReason(ask(query_).status()), Reason::kOptionOff);
    query_.order = SelectOrder::kId;
  }
  const std::vector<SelectRow> rows = Rows(value, weighted);
  size_t first = 0;
  do {
    // Short pages are the ones that merge, and long ones get to the end.
    query_.limit = 1 + Below(OneIn(4) ? vertices_ : 4);
    const absl::StatusOr<SelectAnswer> page = ask(query_);
    ASSERT_TRUE(page.ok()) << page.status();
    const auto expected = absl::MakeSpan(rows).subspan(first, query_.limit);
    ASSERT_EQ(page->rows, std::vector(expected.begin(), expected.end()))
        << "from row " << first;
    first += expected.size();
    query_.page_token = page->next_page_token;
    ASSERT_EQ(query_.page_token.empty(), first == rows.size());
  } while (!query_.page_token.empty());
}

}  // namespace vane
