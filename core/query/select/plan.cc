#include "core/query/select/plan.h"

#include <algorithm>
#include <map>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/page.h"
#include "core/edges/validate.h"
#include "core/shard.h"

// A page token is the last row's key (16 hexadecimal digits), a check (8), and
// its id in base64.

namespace vane::selection {
namespace {

constexpr size_t kKeyDigits = 16;
constexpr size_t kDigitsBeforeId = kKeyDigits + 8;

absl::Status AboutNode(const Expression& expression, size_t node,
                       const absl::Status& error) {
  if (error.ok()) return error;
  return Error(FindReason(error),
               absl::StrCat(expression.Quote(node), ": ", error.message()));
}

absl::Status CheckHop(const Hop& hop, const GraphOptions& graph, Shard shard) {
  if (hop.min_rank > 0) VANE_RETURN_IF_ERROR(CheckRanks(shard, graph));
  if (!graph.neighbor_index)
    return Error(Reason::kNeighborIndexOff,
                 "this graph has no neighbour index");
  if (hop.newest > 0 && !graph.times)
    return Error(Reason::kOptionOff,
                 "this graph keeps no times; create one with --times");
  return hop.filter.Check(graph);
}

// With no graph to tell, ids are numbers if all are written as numbers are.
absl::StatusOr<bool> HasTextIds(const Expression& expression,
                                absl::Span<const GraphOptions> graphs) {
  for (size_t i = 1; i < graphs.size(); ++i) {
    if (graphs[i].text_ids == graphs[0].text_ids) continue;
    const size_t named = graphs[0].text_ids ? 0 : i;
    return Error(
        Reason::kWrongIdKind,
        absl::StrCat("the graph ", expression.graphs[named],
                     " has text ids and ", expression.graphs[i - named],
                     " has numbers; an expression cannot mix them"));
  }
  if (!graphs.empty() && graphs[0].text_ids) return true;
  const GraphOptions numbers;
  for (size_t node = 0; node < expression.nodes.size(); ++node) {
    for (const std::string& id : expression.nodes[node].ids) {
      const absl::StatusOr<Vertex> number = ParseId(numbers, id);
      if (graphs.empty() && (!number.ok() || number->Text() != id)) return true;
      VANE_RETURN_IF_ERROR(AboutNode(expression, node, number.status()));
    }
  }
  return false;
}

// A bipartite graph's source and target with one id are two vertices, so no
// step may take one kind for the other.
absl::Status CheckBipartite(const Expression& expression,
                            absl::Span<const GraphOptions> graphs) {
  // For each node and bipartite graph: whether its vertices are targets.
  std::vector<std::map<size_t, bool>> kinds(expression.nodes.size());
  for (size_t i = 0; i < kinds.size(); ++i) {
    const Node& node = expression.nodes[i];
    if (node.kind == Node::kIds) continue;
    if (node.kind != Node::kHop) {
      kinds[i] = kinds[node.right];
    } else if (graphs[node.hop.graph].bipartite) {
      kinds[i][node.hop.graph] = node.hop.incoming;
    }
    for (const auto& [graph, targets] : kinds[node.left]) {
      if (kinds[i].emplace(graph, targets).first->second == targets) continue;
      return Error(
          Reason::kBipartite,
          absl::StrCat(expression.Quote(i), ": this mixes the sources ",
                       "and the targets of the bipartite graph ",
                       expression.graphs[graph]));
    }
    if (node.kind != Node::kHop) continue;
    kinds[i].clear();
    if (graphs[node.hop.graph].bipartite)
      kinds[i][node.hop.graph] = !node.hop.incoming;
  }
  return absl::OkStatus();
}

// Adds the hops whose figures the rows of a node carry.
void AddLastHops(const Expression& expression, size_t at,
                 std::vector<size_t>* hops) {
  const Node& node = expression.nodes[at];
  if (node.kind == Node::kIds) return;
  if (node.kind == Node::kHop) return hops->push_back(at);
  AddLastHops(expression, node.left, hops);
  if (node.kind == Node::kUnion) AddLastHops(expression, node.right, hops);
}

absl::Status CheckOrder(SelectOrder order, const GraphOptions& graph) {
  if (order == SelectOrder::kNewest && !graph.times)
    return Error(Reason::kOptionOff,
                 "the order by newest needs a graph created with --times");
  if (order == SelectOrder::kWeight && !graph.weights)
    return Error(Reason::kOptionOff,
                 "the order by weight needs a graph created with --weights");
  return absl::OkStatus();
}

// Filters are left out, so that a window may slide between pages.
uint64_t Fingerprint(const Expression& expression, SelectOrder order) {
  auto hash = static_cast<uint64_t>(order);
  for (const Node& node : expression.nodes) {
    hash = Mix(hash + 2 * static_cast<uint64_t>(node.kind) + node.hop.incoming);
    if (node.kind == Node::kHop)
      hash += ShardKey(expression.graphs[node.hop.graph]);
    for (const std::string& id : node.ids) hash += ShardKey(id);
  }
  return Mix(hash);
}

std::string MakeToken(uint64_t fingerprint, Position last) {
  const auto key = static_cast<uint64_t>(last.key);
  const uint64_t check = Mix(fingerprint + Mix(key + Mix(ShardKey(last.id))));
  return absl::StrFormat("%016x%08x%s", key, check >> 32,
                         absl::WebSafeBase64Escape(last.id.Text()));
}

}  // namespace

absl::StatusOr<Plan> Plan::Make(const SelectQuery& query,
                                const Expression& expression,
                                absl::Span<const GraphOptions> graphs,
                                Shard shard) {
  Plan plan;
  plan.expression = &expression;
  plan.order = query.order;
  plan.page_size = PageSize(query.limit);
  plan.totals = query.totals;
  plan.explain = query.explain;
  VANE_ASSIGN_OR_RETURN(plan.text_ids, HasTextIds(expression, graphs));
  VANE_RETURN_IF_ERROR(CheckBipartite(expression, graphs));
  for (size_t i = 0; i < expression.nodes.size(); ++i) {
    const Node& node = expression.nodes[i];
    if (node.kind != Node::kHop) continue;
    VANE_RETURN_IF_ERROR(AboutNode(
        expression, i, CheckHop(node.hop, graphs[node.hop.graph], shard)));
  }
  std::vector<size_t> last_hops;
  AddLastHops(expression, expression.root(), &last_hops);
  if (last_hops.empty() && (query.order == SelectOrder::kNewest ||
                            query.order == SelectOrder::kWeight))
    return Error(Reason::kOptionOff,
                 "these rows come from no edge, so they have no time or weight "
                 "to be ordered by; put a hop on the left of & or -");
  for (const size_t i : last_hops) {
    const GraphOptions& graph = graphs[expression.nodes[i].hop.graph];
    VANE_RETURN_IF_ERROR(
        AboutNode(expression, i, CheckOrder(query.order, graph)));
    plan.weighted |= graph.weights;
  }
  plan.fingerprint_ = Fingerprint(expression, query.order);
  VANE_RETURN_IF_ERROR(plan.ReadToken(query.page_token));
  return plan;
}

Vertex Plan::IdOf(absl::string_view text) const {
  if (text_ids) return text;
  VertexId number = 0;
  return absl::SimpleAtoi(text, &number) ? number : 0;
}

std::optional<Position> Plan::after() const {
  if (after_id_.empty()) return std::nullopt;
  return Position{after_key_, IdOf(after_id_)};
}

std::string Plan::TokenAfter(Position last) const {
  return MakeToken(fingerprint_, last);
}

absl::StatusOr<std::string> TokenAfter(const SelectQuery& query,
                                       Position last) {
  VANE_ASSIGN_OR_RETURN(const Expression expression, Parse(query));
  return MakeToken(Fingerprint(expression, query.order), last);
}

absl::Status Plan::ReadToken(absl::string_view token) {
  if (token.empty()) return absl::OkStatus();
  uint64_t key = 0;
  if (!totals && token.size() > kDigitsBeforeId &&
      absl::SimpleHexAtoi(token.substr(0, kKeyDigits), &key) &&
      absl::WebSafeBase64Unescape(token.substr(kDigitsBeforeId), &after_id_) &&
      IsValidName(after_id_)) {
    after_key_ = static_cast<int64_t>(key);
    if (token == TokenAfter({after_key_, IdOf(after_id_)}))
      return absl::OkStatus();
  }
  return Error(
      Reason::kBadPageToken,
      "page_token must be empty or the next_page_token of the same query");
}

}  // namespace vane::selection
