// The promises of each kind of read.

#include <algorithm>
#include <optional>
#include <utility>

#include "server/db/batch_reads.h"
#include "tests/sim/clients.h"

namespace vane::sim {
namespace {

// Calls `read` until it has done the sorting that its page needs.
template <typename Read>
absl::StatusOr<TokenPage> WholePage(Read read) {
  while (true) {
    const absl::StatusOr<std::optional<TokenPage>> page = read();
    if (!page.ok()) return page.status();
    if (const std::optional<TokenPage>& sorted = *page) return *sorted;
  }
}

using Id = EdgeModel::Id;
using Rows = std::vector<EdgeModel::Row>;

constexpr size_t kFirstPageSize = 5;

Vertices ListOf(std::initializer_list<Id> ids) {
  Vertices list;
  for (const Id& id : ids) list.Add(EdgeModel::VertexOf(id));
  return list;
}

// Whether the call succeeded. It must, unless the graph was not made for it.
template <typename T>
bool Succeeded(const absl::StatusOr<T>& answer, bool possible) {
  Require(answer.ok() == possible, "a read is refused just when it must be",
          answer.status().ToString());
  return possible;
}

void CheckSubject(const ReadView& view, const EdgeModel& graph,
                  const Vertices& subject, bool incoming) {
  const bool fits = subject.named() == graph.options.text_ids;
  if (subject.size() == 2) {
    if (const auto adjacent = view.Adjacent(subject); Succeeded(adjacent, fits))
      Require(
          *adjacent == graph.edges.contains(graph.Key(subject[0], subject[1])),
          "Adjacent sees a whole revision", view.revision());
  } else if (const auto degrees = view.Degrees(subject, incoming);
             Succeeded(degrees, fits)) {
    Require(degrees->at(0) == graph.Neighbors(subject[0], {incoming}).size(),
            "Degree sees a whole revision", view.revision());
  }
}

void CheckValues(const EdgeValues& values, const EdgeModel& graph,
                 const Edges& pairs, bool with_values) {
  for (size_t i = 0; i < pairs.size(); ++i) {
    const auto found = graph.edges.find(graph.Key(pairs.u[i], pairs.v[i]));
    const bool there = found != graph.edges.end();
    Require((values.adjacent.at(i) != 0) == there &&
                EdgeModel::ValueAt(values, i) ==
                    (there && with_values ? found->second : EdgeModel::Value()),
            "a batch of pairs sees one revision");
    if (with_values && graph.options.repeats == Repeats::kKeep)
      Require(values.counts.at(i) ==
                  graph.CountOf(graph.Key(pairs.u[i], pairs.v[i])),
              "a pair's events are counted");
  }
}

void CheckFirstPages(const FirstPagesRead::Answer& answer,
                     const EdgeModel& graph, const Vertices& vertices,
                     bool incoming) {
  Rows all;
  for (size_t i = 0; i < vertices.size(); ++i) {
    const Rows rows = graph.Neighbors(vertices[i], {incoming});
    const size_t count = std::min(rows.size(), kFirstPageSize);
    all.insert(all.end(), rows.begin(), rows.begin() + count);
    Require(answer.counts.at(i) == count &&
                answer.next_tokens[i].empty() == (count == rows.size()),
            "BatchNeighbors tells where each page ends");
  }
  Require(EdgeModel::RowsOf(answer.pages) == all,
          "BatchNeighbors gives the first pages of one revision");
}

void CheckLists(const ReadView& view, const EdgeModel& graph, const Id& a,
                const Id& b, bool incoming) {
  const Vertices both = ListOf({a, b});
  if (!view.graph().options.neighbor_index) return;
  std::map<Id, int> ends;
  for (size_t i = 0; i < 2; ++i) {
    for (const auto& [id, value] : graph.Neighbors(both[i], {incoming}))
      ++ends[id];
  }
  Rows common;
  for (const auto& [id, count] : ends) {
    if (count == 2) common.emplace_back(id, EdgeModel::Value());
  }
  Edges pair;
  pair.Add(both[0], both[1]);
  Rows listed;
  std::string token;
  do {
    const TokenPage page = WholePage([&] {
                             return view.CommonNeighbors(pair, incoming, token,
                                                         3 + common.size() / 4);
                           }).value();
    for (const auto& row : EdgeModel::RowsOf(page.page)) listed.push_back(row);
    token = page.next_token;
  } while (!token.empty());
  Require(listed == common, "CommonNeighbors lists each once", view.revision());
}

void CheckSettled(const ReadView& view, const EdgeModel& graph) {
  const GraphStats stats = view.graph().Stats();
  const auto dense = view.DenseSubgraph(0, SIZE_MAX);
  if (!Succeeded(dense, view.graph().options.algorithm == "optimal" ||
                            view.graph().options.ranks()))
    return;
  Require(stats.lower_bound == stats.max_out_degree,
          "a settled graph is oriented optimally", view.revision());
  DenseRead in_steps;
  query::VertexValues values;
  in_steps.Begin(view, values);
  absl::StatusOr<bool> done = false;
  while (done.ok() && !*done) done = in_steps.Step(view);
  Vertices all;
  for (const Vertices& part : in_steps.answer.parts) all.Append(part);
  Require(done.ok()
              ? all == dense->vertices && in_steps.answer.edges == dense->edges
              : FindReason(done.status()) == Reason::kMemoryLimit,
          "DenseSubgraph gives the same in steps", view.revision());
  // A directed graph's answer does not tell its sources from its targets.
  if (graph.options.directed || graph.edges.empty()) return;
  std::set<Id> members;
  for (size_t i = 0; i < dense->vertices.size(); ++i)
    members.insert(EdgeModel::IdOf(dense->vertices[i]));
  uint64_t inside = 0;
  for (const auto& [pair, value] : graph.edges)
    inside += members.contains(pair.first) && members.contains(pair.second);
  Require(inside == dense->edges &&
              inside > (stats.max_out_degree - 1) * members.size(),
          "DenseSubgraph proves the maximum out-degree", view.revision());
}

// A listing that goes on through writes, restarts and changes of server.
struct Pager {
  void CheckNextPage(const ReadView& view, const EdgeModel& model,
                     bool indexed) {
    const Vertices subject = ListOf({vertex});
    const auto page = WholePage(
        [&] { return view.Neighbors(subject, listing, token, size); });
    finished = true;
    if (!Succeeded(page, indexed && subject.named() == model.options.text_ids &&
                             (model.options.times || !listing.newest)))
      return;
    Rows rows = model.Neighbors(subject[0], listing);
    const auto alike = [](const EdgeModel::Row& a, const EdgeModel::Row& b) {
      return a.first == b.first && a.second.first == b.second.first;
    };
    size_t passed = 0;
    std::erase_if(rows, [&](const EdgeModel::Row& row) {
      if (token.empty()) return false;
      if (seen_alike > 0 && alike(row, last)) return passed++ < seen_alike;
      if (listing.newest && row.second.first != last.second.first)
        return row.second.first > last.second.first;
      return row.first <= last.first;
    });
    finished = rows.size() <= size;
    if (!finished) {
      const EdgeModel::Row next = rows[size];
      rows.resize(size);
      seen_alike = (alike(next, last) && !token.empty() ? seen_alike : 0) +
                   std::ranges::count_if(
                       rows, [&](const auto& row) { return alike(row, next); });
    }
    Require(EdgeModel::RowsOf(page->page) == rows &&
                page->next_token.empty() == finished,
            "a page goes on just after the last one", view.revision());
    token = page->next_token;
    if (!finished) last = rows.back();
  }

  std::string graph;
  Id vertex;
  Listing listing;
  size_t size = 1;
  std::string token;
  EdgeModel::Row last;
  size_t seen_alike =
      0;  // If the page ended among the events of one pair and time.
  bool finished = true;
};

class Reader final : public Client {
 public:
  explicit Reader(Scene* scene) : scene_(*scene), dice_(scene->world.dice) {}

  void Act() override {
    std::erase_if(waiting_, [](const auto& read) {
      return read->ended || !read->server->running() ||
             read->server->starts() != read->start;
    });
    if (!waiting_.empty() && dice_.OneIn(8)) {
      Count("fault: cancelled call");
      const auto read = dice_.From(waiting_);
      return read->server->Cancel(read->ticket);
    }
    Server* server = scene_.PickServer();
    if (server == nullptr) return;
    Need need;
    if (dice_.OneIn(3))
      need.revision = scene_.ledger.revision() + dice_.Below(3);
    if (dice_.OneIn(2)) need.patience = dice_.UpTo(absl::Milliseconds(300));
    dice_.OneIn(3) ? Page(*server, need) : Ask(*server, need);
  }

 private:
  struct OpenRead {
    Server* server;
    int start;
    ReadTicket ticket = 0;
    bool ended = false;
  };

  void Send(Server& server, const std::string& graph, const Need& need,
            Server::Check check) {
    const auto read = waiting_.emplace_back(
        std::make_shared<OpenRead>(OpenRead{&server, server.starts()}));
    read->ticket = server.Read(graph, need, std::move(check),
                               [read] { read->ended = true; });
  }

  void Page(Server& server, Need need) {
    if (pager_->finished || dice_.OneIn(20)) {
      const std::string name = scene_.PickGraph();
      const EdgeModel& graph = scene_.GraphNamed(name);
      Listing listing = {dice_.OneIn(2),
                         dice_.OneIn(graph.options.times ? 2 : 20)};
      if (listing.newest && dice_.OneIn(2)) {
        listing.since = server.machine().wall() - dice_.Below(3'000'000);
        listing.until = listing.since + dice_.Below(6'000'000);
      }
      pager_ = std::make_shared<Pager>(
          Pager{name, scene_.PickVertex(graph), listing, 1 + dice_.Below(8)});
    }
    need.subject = ListOf({pager_->vertex});
    Send(server, pager_->graph, need,
         [pager = pager_, &server](const ReadView& view, const Model& model) {
           const auto& [id, graph] = *model.Find(pager->graph);
           pager->CheckNextPage(
               view, graph.model,
               id == kDefaultGraphId
                   ? server.database().state().options.neighbor_index == true
                   : graph.model.options.neighbor_index);
         });
  }

  // A read that may take many steps, while writes keep coming.
  void AskBatch(Server& server, const std::string& name, Need need) {
    const Edges random = scene_.GraphNamed(name).RandomUpdates(
        dice_.engine(), 1 + dice_.Below(dice_.Of({4, 100})), scene_.vertices, 0,
        0, 0);
    const Edges pairs = {random.u, random.v};
    const bool flag = dice_.OneIn(2);
    const auto send = [&](auto work, auto check) {
      need.work = work;
      Send(server, name, need,
           [=](const ReadView& /*view*/, const Model& model) {
             check(work->answer, model.Find(name)->second.model);
             Count("batch reads");
           });
    };
    if (dice_.OneIn(3)) {
      send(std::make_shared<PairsRead>(pairs, flag),
           [=](const EdgeValues& values, const EdgeModel& graph) {
             CheckValues(values, graph, pairs, flag);
           });
    } else if (dice_.OneIn(2)) {
      send(std::make_shared<FirstPagesRead>(pairs.u, Listing{flag},
                                            kFirstPageSize),
           [=](const FirstPagesRead::Answer& pages, const EdgeModel& graph) {
             CheckFirstPages(pages, graph, pairs.u, flag);
           });
    } else {
      send(std::make_shared<DegreesRead>(pairs.u, flag),
           [=](const std::vector<uint64_t>& degrees, const EdgeModel& graph) {
             for (size_t i = 0; i < pairs.size(); ++i)
               Require(
                   degrees.at(i) == graph.Neighbors(pairs.u[i], {flag}).size(),
                   "BatchDegree sees one revision");
           });
    }
  }

  void Ask(Server& server, Need need) {
    const std::string name = scene_.PickGraph();
    const EdgeModel& now = scene_.GraphNamed(name);
    const uint64_t kind = dice_.Below(scene_.large ? 200 : 16);
    if (kind == 0) {
      need.scope = Need::kAllGraphs;
      return Send(server, "", need, CheckGraphList);
    }
    if (kind == 4 || kind == 5) return AskBatch(server, name, need);
    need.settled = kind == 1;
    if (kind > 5)
      need.subject =
          dice_.OneIn(2)
              ? ListOf({scene_.PickVertex(now)})
              : ListOf({scene_.PickVertex(now), scene_.PickVertex(now)});
    Send(server, name, need,
         [=, this](const ReadView& view, const Model& model) {
           const EdgeModel& graph = model.Find(name)->second.model;
           const bool incoming = dice_.OneIn(2);
           if (kind > 5)
             return CheckSubject(view, graph, need.subject, incoming);
           if (kind == 1) return CheckSettled(view, graph);
           if (kind == 2) return CheckWholeGraph(view, graph);
           const Id first = scene_.PickVertex(graph);
           CheckLists(view, graph, first, scene_.PickVertex(graph), incoming);
         });
  }

  Scene& scene_;
  Dice& dice_;
  std::vector<std::shared_ptr<OpenRead>> waiting_;
  std::shared_ptr<Pager> pager_ = std::make_shared<Pager>();
};

}  // namespace

std::unique_ptr<Client> MakeReader(Scene* scene) {
  return std::make_unique<Reader>(scene);
}

void CheckGraphList(const ReadView& view, const Model& model) {
  Require(view.catalog().graphs().size() == model.graphs().size(),
          "ListGraphs lists every graph", view.revision());
  for (const auto& [id, graph] : model.graphs()) {
    const StoredGraph* stored = view.catalog().Find(graph.name);
    Require(
        stored != nullptr && stored->id == id &&
            stored->live->edges() == graph.model.edges.size() &&
            (id == kDefaultGraphId || stored->options == graph.model.options),
        "a graph keeps its id, options and edges", graph.name, " at ",
        view.revision());
  }
}

void CheckWholeGraph(const ReadView& view, const EdgeModel& graph) {
  const GraphStats stats = view.graph().Stats();
  Require(stats.edges == graph.edges.size() &&
              stats.vertices == graph.vertices() &&
              stats.lower_bound <= stats.max_out_degree,
          "Stats counts the graph", view.graph().name, " at ", view.revision());
  const std::unique_ptr<Export> all = view.OpenExport();
  EdgeModel::EventSet exported;
  for (Edges edges; all->Next(&edges);) graph.Collect(edges, &exported);
  Require(exported == graph.Events(), "the graph is the sum of its writes",
          view.graph().name, " at ", view.revision());
  CheckRanks(view, graph);
}

}  // namespace vane::sim
