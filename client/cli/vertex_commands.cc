// Commands about the edges of one vertex, or of two.

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/filter_flags.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane {
namespace {

struct VertexFlags {
  std::string u;
  std::string v;
  bool incoming = false;
  EdgeFilter filter;

  bool newest = false;
  bool count = false;
  uint64_t limit = UINT64_MAX;
  uint32_t page_size = 16384;
  std::string page_token;
};

absl::Status PrintNumber(const Session& session,
                         const absl::StatusOr<uint64_t>& number,
                         const char* field) {
  VANE_RETURN_IF_ERROR(number.status());
  return Print(session.json()
                   ? absl::StrCat("{\"", field, "\":", *number, "}\n")
                   : absl::StrCat(*number, "\n"));
}

// Prints a listing a page at a time. Only JSON's arrays of times and weights,
// which follow the neighbours, are held until the end.
class ListingPrinter {
 public:
  explicit ListingPrinter(bool json) : json_(json) {}

  absl::Status Add(const NeighborList& page) {
    std::string text = json_ ? std::exchange(opening_, "") : "";
    for (size_t i = 0; i < page.neighbors.size(); ++i) {
      const char* comma = json_ ? std::exchange(comma_, ",") : "";
      const EdgeData data = DataAt(page, i);
      text += comma;
      AppendVertex(page.neighbors[i], json_, &text);
      if (!json_) {
        AppendData(data, false, &text);
        text += '\n';
        continue;
      }
      if (data.time)
        absl::StrAppend(&times_, comma, "\"", FormatTime(*data.time), "\"");
      if (data.weight)
        absl::StrAppend(&weights_, comma, FormatWeight(*data.weight));
    }
    return Print(text);
  }

  // `columns` says whether the listing has times and weights.
  absl::Status Finish(const GraphOptions& columns, const std::string& token) {
    if (json_)
      return Print(
          absl::StrCat("]", columns.times ? ",\"times\":[" + times_ + "]" : "",
                       columns.weights ? ",\"weights\":[" + weights_ + "]" : "",
                       ",\"next_page_token\":\"", token, "\"}\n"));
    if (!token.empty())
      Note("there may be more; go on with --page-token=" + token);
    return absl::OkStatus();
  }

 private:
  const bool json_;
  const char* opening_ = "{\"neighbors\":[";
  const char* comma_ = "";
  std::string times_;
  std::string weights_;
};

// Prints page after page, up to --limit.
template <typename Fetch>
absl::Status PrintPages(const Session& session, const VertexFlags& flags,
                        const GraphOptions& columns, Fetch fetch) {
  ListingPrinter printer(session.json());
  std::string token = flags.page_token;
  uint64_t left = flags.limit;
  do {
    VANE_ASSIGN_OR_RETURN(
        const NeighborList page,
        fetch(std::min<uint64_t>(flags.page_size, left), token));
    VANE_RETURN_IF_ERROR(printer.Add(page));
    left -= std::min<uint64_t>(left, page.neighbors.size());
    token = page.next_page_token;
  } while (!token.empty() && left > 0);
  return printer.Finish(columns, token);
}

absl::Status RunDegree(Session& session, const VertexFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  return PrintNumber(
      session, session.graph().Where(flags.filter).Degree(u, flags.incoming),
      "degree");
}

absl::Status RunNeighbors(Session& session, const VertexFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  // The times go in the listing, where a server below API level 3 takes them
  // too.
  EdgeFilter rest = flags.filter;
  const Listing listing = {flags.incoming,
                           flags.newest || flags.filter.bounds_time(),
                           std::exchange(rest.since, EdgeFilter().since),
                           std::exchange(rest.until, EdgeFilter().until)};
  const GraphView view = session.graph().Where(rest);
  return PrintPages(session, flags, kind,
                    [&](uint32_t size, const std::string& token) {
                      return view.Neighbors(u, listing, size, token);
                    });
}

absl::Status RunCommon(Session& session, const VertexFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  if (flags.count)
    return PrintNumber(session,
                       session.graph()
                           .Where(flags.filter)
                           .CountCommonNeighbors(u, v, flags.incoming),
                       "count");
  return PrintPages(session, flags, {},
                    [&](uint32_t size, const std::string& token) {
                      return session.graph()
                          .Where(flags.filter)
                          .CommonNeighbors(u, v, flags.incoming, size, token);
                    });
}

void AddPagingFlags(CLI::App& app, VertexFlags* flags) {
  app.add_option("--limit", flags->limit, "Stop after this many")
      ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""));
  app.add_option("--page-size", flags->page_size, "Ids in one request")
      ->check(CLI::Range(size_t{1}, kMaxPageSize));
  app.add_option("--page-token", flags->page_token,
                 "Go on where a listing with --limit stopped");
}

void DeclareVertexCommands(Commands& commands) {
  {
    const auto [app, flags] = commands.Add(
        {"degree", "Count a vertex's edges", "vane degree 1"}, RunDegree);
    AddVertexArguments(app, &flags.u);
    app.add_flag("--in", flags.incoming,
                 "In a directed graph, count the edges into it");
    AddFilterFlags(app, &flags.filter);
  }
  {
    const auto [app, flags] =
        commands.Add({"neighbors", "List a vertex's neighbours",
                      "vane neighbors 1 --limit=20"},
                     RunNeighbors);
    AddVertexArguments(app, &flags.u);
    app.add_flag("--in", flags.incoming,
                 "In a directed graph, list those that point to it");
    app.add_flag("--newest", flags.newest,
                 "By falling time, not by id; --since and --until imply it");
    AddFilterFlags(app, &flags.filter);
    AddPagingFlags(app, &flags);
  }
  {
    const auto [app, flags] =
        commands.Add({"common-neighbors", "List the neighbours of both",
                      "vane common-neighbors 1 2"},
                     RunCommon);
    app.alias("common");
    AddVertexArguments(app, &flags.u, &flags.v);
    app.add_flag("--in", flags.incoming,
                 "In a directed graph, list those that point to both");
    AddFilterFlags(app, &flags.filter);
    AddPagingFlags(app, &flags);
    app.add_flag("--count", flags.count, "Print only their number")
        ->excludes("--limit", "--page-token");
  }
}

const CommandGroup kVertexCommands(20, "Vertices", DeclareVertexCommands);

}  // namespace
}  // namespace vane
