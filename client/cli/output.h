#ifndef VANE_CLIENT_CLI_OUTPUT_H_
#define VANE_CLIENT_CLI_OUTPUT_H_

#include <functional>
#include <string>
#include <thread>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/synchronization/notification.h"
#include "client/pipeline.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"

namespace vane {

// Writes to stdout and flushes.
absl::Status Print(absl::string_view text);
// One line on stderr, with any hidden characters escaped.
void Note(absl::string_view text);
// The same, starting "vane: warning:".
void Warn(absl::string_view text);

// From now on, JSON has an id that is a number as "7". Call it before any other
// thread runs.
void PrintIdsAsStrings();

// These add to a line of words, or of JSON, and neither can drive a terminal.
// 7, ann or "New York"; in JSON, 7 or "ann".
void AppendVertex(Vertex vertex, bool json, std::string* line);
// U V; in JSON, "u":U,"v":V.
void AppendEnds(Vertex u, Vertex v, bool json, std::string* line);
// The time and the weight, if it has them, each after a blank or a comma.
void AppendData(const EdgeData& data, bool json, std::string* line);

// Entry `i` of anything with columns of times and weights.
template <typename Columns>
EdgeData DataAt(const Columns& columns, size_t i) {
  EdgeData data;
  if (!columns.times.empty()) data.time = columns.times[i];
  if (!columns.weights.empty()) data.weight = columns.weights[i];
  return data;
}

inline const char* TrueOrFalse(bool flag) { return flag ? "true" : "false"; }
// "inserted", "too_old"
const char* OutcomeName(Outcome outcome);
// "replace", "latest"
const char* RepeatsName(Repeats repeats);
// What a vertex of a bipartite graph is.
inline const char* KindName(bool target) {
  return target ? "target" : "source";
}
// "directed, text ids, times, TTL 1h"
std::string DescribeKind(const GraphOptions& options);
// "12.3 MiB"
std::string Size(double bytes);
// "4.56 M/s"
std::string Rate(double per_second);

// Calls `tick` five times a second on a thread of its own, and shows what it
// returns as a line of progress if stderr is a terminal.
class Ticker {
 public:
  explicit Ticker(std::function<std::string()> tick);
  ~Ticker();

 private:
  absl::Notification stop_;
  std::thread thread_;
};

}  // namespace vane

#endif  // VANE_CLIENT_CLI_OUTPUT_H_
