#include "client/cli/output.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/json.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

bool ids_as_strings = false;

const char* ClearLine() { return isatty(STDERR_FILENO) != 0 ? "\r\x1b[K" : ""; }

void AppendJsonName(absl::string_view name, std::string* line) {
  const auto plain = [](char c) {
    return absl::ascii_isprint(c) && c != '"' && c != '\\';
  };
  if (std::all_of(name.begin(), name.end(), plain))
    return absl::StrAppend(line, "\"", name, "\"");
  *line += Dump(std::string(name));
  line->pop_back();
}

}  // namespace

absl::Status Print(absl::string_view text) {
  if (text.empty() ||
      (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() &&
       std::fflush(stdout) == 0))
    return absl::OkStatus();
  return absl::AbortedError(
      absl::StrCat("cannot write to stdout: ", strerror(errno)));
}

void Note(absl::string_view text) {
  std::string line = absl::StrCat(ClearLine(), "vane: ");
  while (!text.empty()) {
    const size_t visible =
        absl::ascii_isprint(text[0]) ? 1 : formats::VisibleCharacterBytes(text);
    line += visible > 0 ? std::string(text.substr(0, visible))
                        : absl::StrFormat("\\x%02x", text[0]);
    text.remove_prefix(std::max<size_t>(visible, 1));
  }
  std::fprintf(stderr, "%s\n", line.c_str());
}

void Warn(absl::string_view text) { Note(absl::StrCat("warning: ", text)); }

void PrintIdsAsStrings() { ids_as_strings = true; }

void AppendVertex(Vertex vertex, bool json, std::string* line) {
  if (!vertex.named()) {
    char digits[20];
    const char* end =
        std::to_chars(digits, std::end(digits), vertex.number).ptr;
    const bool quoted = json && ids_as_strings;
    if (quoted) *line += '"';
    line->append(digits, end - digits);
    if (quoted) *line += '"';
  } else if (json) {
    AppendJsonName(vertex.name, line);
  } else {
    *line += PrintableName(vertex.name);
  }
}

void AppendEnds(Vertex u, Vertex v, bool json, std::string* line) {
  if (json) *line += "\"u\":";
  AppendVertex(u, json, line);
  json ? * line += ",\"v\":" : * line += ' ';
  AppendVertex(v, json, line);
}

void AppendData(const EdgeData& data, bool json, std::string* line) {
  if (data.time)
    absl::StrAppend(line, json ? ",\"time\":\"" : " ", FormatTime(*data.time),
                    json ? "\"" : "");
  if (data.weight)
    absl::StrAppend(line, json ? ",\"weight\":" : " ",
                    FormatWeight(*data.weight));
}

const char* OutcomeName(Outcome outcome) {
  constexpr const char* kNames[] = {"unchanged", "inserted", "deleted",
                                    "updated",   "expired",  "too_old"};
  const auto index = static_cast<size_t>(outcome);
  return index < std::size(kNames) ? kNames[index] : "unknown";
}

const char* RepeatsName(Repeats repeats) {
  constexpr const char* kNames[] = {"replace", "latest", "add", "keep"};
  const auto index = static_cast<size_t>(repeats);
  return index < std::size(kNames) ? kNames[index] : "unknown";
}

std::string DescribeKind(const GraphOptions& options) {
  return absl::StrCat(
      options.bipartite  ? "bipartite"
      : options.directed ? "directed"
                         : "undirected",
      options.text_ids ? ", text ids" : ", number ids",
      options.times ? ", times" : "", options.weights ? ", weights" : "",
      options.ttl ? ", TTL " + FormatDuration(*options.ttl) : "",
      options.event_clock ? ", event clock" : "",
      options.repeats != Repeats::kReplace
          ? absl::StrCat(", repeats ", RepeatsName(options.repeats))
          : "",
      options.grace ? ", grace " + FormatDuration(*options.grace) : "");
}

std::string Size(double bytes) {
  const char* unit = "KMGT";
  for (bytes /= 1024; bytes >= 1024 && unit[1] != '\0'; bytes /= 1024) ++unit;
  return absl::StrFormat("%.1f %ciB", bytes, *unit);
}

std::string Rate(double per_second) {
  return per_second >= 1e6 ? absl::StrFormat("%.2f M/s", per_second / 1e6)
                           : absl::StrFormat("%.0f/s", per_second);
}

Ticker::Ticker(std::function<std::string()> tick)
    : thread_([this, tick = std::move(tick)] {
        while (!stop_.WaitForNotificationWithTimeout(absl::Milliseconds(200))) {
          const std::string line = tick();
          if (isatty(STDERR_FILENO) != 0 && !line.empty())
            std::fprintf(stderr, "%s%s", ClearLine(), line.c_str());
        }
      }) {}

Ticker::~Ticker() {
  stop_.Notify();
  thread_.join();
  std::fputs(ClearLine(), stderr);
}

}  // namespace vane
