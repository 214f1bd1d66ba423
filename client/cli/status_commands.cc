// Commands that describe the server.

#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "google/protobuf/reflection.h"

namespace vane {
namespace {

using Json = nlohmann::ordered_json;
using Shards = std::vector<v1::StatsResponse>;

constexpr size_t kHistogramRows = 20;
constexpr uint64_t kBarWidth = 40;

std::string Dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

// Protobuf's own JSON would quote the 64-bit numbers.
Json ToJson(const v1::StatsResponse& stats) {
  using Field = google::protobuf::FieldDescriptor;
  const google::protobuf::Reflection& values =
      *v1::StatsResponse::GetReflection();
  Json json;
  for (int i = 0; i < v1::StatsResponse::descriptor()->field_count(); ++i) {
    const Field* field = v1::StatsResponse::descriptor()->field(i);
    Json& value = json[field->name()];
    if (field->is_repeated()) {
      const auto list = values.GetRepeatedFieldRef<uint64_t>(stats, field);
      value = std::vector<uint64_t>(list.begin(), list.end());
    } else if (field->cpp_type() == Field::CPPTYPE_STRING) {
      value = values.GetString(stats, field);
    } else if (field->cpp_type() == Field::CPPTYPE_BOOL) {
      value = values.GetBool(stats, field);
    } else {
      value = field->cpp_type() == Field::CPPTYPE_UINT32
                  ? values.GetUInt32(stats, field)
                  : values.GetUInt64(stats, field);
    }
  }
  return json;
}

Json ToJson(const Shards& shards) {
  Json json = ToJson(SumStats(shards));
  if (shards.size() == 1) return json;
  for (const char* by_shard : {"vertices", "revision", "out_degree_histogram",
                               "shard_index", "journal", "journal_id",
                               "neighbor_index", "max_memory_bytes", "version"})
    json.erase(by_shard);
  for (const v1::StatsResponse& shard : shards)
    json["shards"].push_back(ToJson(shard));
  return json;
}

std::string Histogram(const google::protobuf::RepeatedField<uint64_t>& counts) {
  const size_t size = counts.size();
  const size_t step = (size + kHistogramRows - 1) / kHistogramRows;
  std::vector<uint64_t> rows;
  for (size_t d = 0; d < size; d += step)
    rows.push_back(std::accumulate(counts.begin() + d,
                                   counts.begin() + std::min(d + step, size),
                                   uint64_t{0}));
  const uint64_t most =
      rows.empty() ? 0 : *std::max_element(rows.begin(), rows.end());
  if (most == 0) return "";
  std::string text = "\nout-degree    vertices\n";
  for (size_t row = 0; row < rows.size(); ++row) {
    const size_t last = std::min(row * step + step, size) - 1;
    const std::string label = last == row * step
                                  ? absl::StrCat(last)
                                  : absl::StrCat(row * step, "-", last);
    absl::StrAppendFormat(
        &text, "%10s %11d %s\n", label, rows[row],
        std::string((rows[row] * kBarWidth + most - 1) / most, '#'));
  }
  return text;
}

template <typename Value>
std::string Row(absl::string_view name, const Value& value) {
  return absl::StrFormat("%-16s%s\n", name, absl::StrCat(value));
}

std::string Describe(const v1::StatsResponse& stats) {
  std::string journal = stats.journal();
  if (journal == "jetstream")
    absl::StrAppend(&journal, ", ", stats.lag(), " behind",
                    stats.cut_off() ? ", CUT OFF" : "");
  return absl::StrCat(
      stats.shard_count() > 1
          ? Row("shard",
                absl::StrCat(stats.shard_index(), "/", stats.shard_count()))
          : "",
      Row("vertices", stats.vertices()), Row("edges", stats.edges()),
      Row("max out-degree", stats.max_out_degree()),
      Row("lower bound", stats.lower_bound()),
      Row("algorithm", stats.algorithm()),
      Row("memory", Size(stats.memory_bytes()) +
                        (stats.max_memory_bytes() > 0
                             ? " of " + Size(stats.max_memory_bytes())
                             : "")),
      Row("revision", stats.revision()), Row("journal", journal),
      Histogram(stats.out_degree_histogram()));
}

std::string Describe(const Shards& shards) {
  if (shards.size() == 1) return Describe(shards.front());
  const v1::StatsResponse sum = SumStats(shards);
  std::string text =
      absl::StrCat(Row("shards", shards.size()), Row("edges", sum.edges()),
                   Row("memory", Size(sum.memory_bytes())),
                   "\nThe rest is by shard. A vertex counts on each shard that "
                   "has an edge of it.\n");
  for (const v1::StatsResponse& shard : shards)
    absl::StrAppend(&text, "\n", Describe(shard));
  return text;
}

std::string Rates(const v1::StatsResponse& before, const v1::StatsResponse& now,
                  absl::Duration elapsed) {
  // Counters start again with the server.
  const auto rate = [&](uint64_t was, uint64_t is) {
    return Rate(static_cast<double>(is - std::min(was, is)) /
                absl::ToDoubleSeconds(elapsed));
  };
  return absl::StrCat("\ninserts ", rate(before.inserts(), now.inserts()),
                      "  deletes ", rate(before.deletes(), now.deletes()),
                      "  flips ", rate(before.flips(), now.flips()),
                      "  queries ", rate(before.queries(), now.queries()),
                      "\n");
}

}  // namespace

absl::Status RunStats(const Client& client, const Arguments& arguments) {
  std::optional<v1::StatsResponse> before;
  for (absl::Time then;;
       absl::SleepFor(absl::Seconds(arguments.interval_seconds))) {
    VANE_ASSIGN_OR_RETURN(const Shards shards,
                          client.ShardStats(arguments.settle));
    std::string text = arguments.json ? Dump(ToJson(shards)) : Describe(shards);
    if (!arguments.watch) return Print(text);
    if (!arguments.json) {
      text = absl::StrCat(
          isatty(STDOUT_FILENO) != 0 ? "\x1b[H\x1b[J" : "\n", text,
          before ? Rates(*before, SumStats(shards), SteadyNow() - then) : "");
    }
    before = SumStats(shards);
    then = SteadyNow();
    VANE_RETURN_IF_ERROR(Print(text));
  }
}

absl::Status RunHealth(const Client& client, const Arguments& arguments) {
  const std::vector<ServerHealth> servers = client.Health();
  if (servers.size() == 1)
    VANE_RETURN_IF_ERROR(servers.front().serving.status());
  absl::Status outcome;
  for (const auto& [address, serving] : servers) {
    const char* word = !serving.ok() ? "UNREACHABLE"
                       : *serving    ? "SERVING"
                                     : "NOT_SERVING";
    if (!serving.value_or(false))
      outcome.Update(
          serving.ok()
              ? absl::FailedPreconditionError(
                    address + " is loading, stopping, cut off or behind")
              : serving.status());
    VANE_RETURN_IF_ERROR(Print(
        arguments.json ? Dump({{"server", address}, {"status", word}})
                       : absl::StrCat(servers.size() > 1 ? address + " " : "",
                                      word, "\n")));
  }
  return outcome;
}

}  // namespace vane
