// The command that draws a part of a graph.

#include <array>
#include <filesystem>
#include <iostream>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "client/cli/picture.h"
#include "core/base/filter.h"
#include "core/base/status_macros.h"
#include "core/formats/output.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

// The edges of one vertex to all the others must fit one batch.
constexpr size_t kMaxPictureVertices = 1000;
static_assert(2 * kMaxNameBytes * kMaxPictureVertices <= kMaxBatchNameBytes);

struct DrawFlags {
  std::vector<std::string> vertices;
  uint32_t hops = 1;
  const CLI::Option* hops_option = nullptr;
  size_t max_vertices = 200;
  std::string output = "-";
};

absl::StatusOr<std::string> PictureFormat(const std::string& path) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  if (path == "-" || extension == ".dot" || extension == ".gv") return "dot";
  if (extension == ".svg" || extension == ".png") return extension.substr(1);
  return Usage(
      "--output must end in .svg, .png or .dot, or be - for DOT on stdout");
}

// Reads one id a line, as other commands print them. Keeps the first `limit`
// different ones, and reads on so that the writer does not fail.
absl::StatusOr<Vertices> ReadChosen(Session& session, size_t limit) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  Vertices chosen;
  absl::flat_hash_set<std::string> seen;
  std::array<char, 8 * kMaxNameBytes> buffer;
  uint64_t line = 1;
  const auto at_line = [&](const absl::Status& status) {
    return Local(formats::Within(absl::StrCat("stdin, line ", line), status));
  };
  for (; std::cin.getline(buffer.data(), buffer.size()); ++line) {
    const size_t length = std::cin.gcount() - (std::cin.eof() ? 0 : 1);
    const absl::string_view word =
        absl::StripAsciiWhitespace({buffer.data(), length});
    if (word.empty()) continue;
    const absl::StatusOr<std::string> text =
        kind.text_ids ? ParsePrintedName(word) : std::string(word);
    const absl::StatusOr<Vertex> vertex =
        text.ok() ? session.ParseVertex(*text) : text.status();
    if (!vertex.ok()) return at_line(vertex.status());
    if (chosen.size() < limit && seen.insert(vertex->Text()).second)
      chosen.Add(*vertex);
  }
  if (!std::cin.eof())
    return at_line(
        formats::Invalid("the line is too long; give one id a line"));
  if (chosen.empty())
    return Local(formats::Invalid("stdin has no vertex to draw"));
  return chosen;
}

absl::Status WarnOfUnknown(const GraphClient& graph, const Picture& picture) {
  Vertices chosen;
  chosen.Append(picture.vertices, 0, picture.chosen);
  VANE_ASSIGN_OR_RETURN(const auto out, graph.BatchDegree(chosen));
  VANE_ASSIGN_OR_RETURN(const auto in, graph.BatchDegree(chosen, true));
  size_t unknown = 0;
  std::string first;
  for (size_t i = 0; i < chosen.size(); ++i) {
    if (out[i] + in[i] == 0 && unknown++ == 0)
      AppendVertex(chosen[i], false, &first);
  }
  if (unknown > 0)
    Warn(absl::StrCat("the graph has no edge at ", first,
                      unknown > 1 ? absl::StrCat(", or at ", unknown - 1,
                                                 " more of those chosen")
                                  : ""));
  return absl::OkStatus();
}

absl::Status SavePicture(const Picture& picture, const std::string& format,
                         const std::string& path) {
  std::string bytes = ToDot(picture);
  if (format != "dot") {
    VANE_ASSIGN_OR_RETURN(
        bytes,
        RunFilter(
            {.command = {"dot", "-q", "-T" + format},
             .if_missing = "SVG and PNG need Graphviz's dot on the PATH; "
                           "install the package graphviz, or write a .dot file",
             .if_failed = "Graphviz failed; a .dot file has what it was given"},
            bytes));
  }
  VANE_ASSIGN_OR_RETURN(const auto file, formats::OpenOutput(path));
  VANE_RETURN_IF_ERROR(file->Write(bytes));
  return file->Commit();
}

absl::Status RunDraw(Session& session, const DrawFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const std::string format, PictureFormat(flags.output));
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  Vertices chosen;
  uint32_t hops = flags.hops;
  if (flags.vertices == std::vector<std::string>{"-"}) {
    VANE_ASSIGN_OR_RETURN(chosen, ReadChosen(session, flags.max_vertices + 1));
    if (flags.hops_option->empty()) hops = 0;
  } else {
    for (const std::string& text : flags.vertices) {
      VANE_ASSIGN_OR_RETURN(const Vertex vertex, session.ParseVertex(text));
      chosen.Add(vertex);
    }
  }
  VANE_ASSIGN_OR_RETURN(const Picture picture,
                        ReadPicture(session.graph(), kind.directed, chosen,
                                    hops, flags.max_vertices));
  VANE_RETURN_IF_ERROR(WarnOfUnknown(session.graph(), picture));
  if (!picture.cut.empty()) Warn(picture.cut);
  VANE_RETURN_IF_ERROR(Local(SavePicture(picture, format, flags.output)));
  if (!session.json() || flags.output == "-") return absl::OkStatus();
  return Print(Dump({{"vertices", picture.vertices.size()},
                     {"edges", picture.links.size()},
                     {"cut", !picture.cut.empty()}}));
}

void DeclareDraw(Commands& commands) {
  const auto [app, flags] =
      commands.Add({"draw", "Draw some vertices and their surroundings",
                    "vane densest | vane draw - --output=ring.svg"},
                   RunDraw);
  app.add_option("U", flags.vertices,
                 "The vertices to mark, or - to read one a line")
      ->required();
  flags.hops_option =
      app.add_option("--hops", flags.hops,
                     "Add the vertices this near to them: 1, or 0 with -");
  app.add_option("--max-vertices", flags.max_vertices, "Cut a larger picture")
      ->check(CLI::Range(size_t{1}, kMaxPictureVertices))
      ->capture_default_str();
  app.add_option("--output", flags.output,
                 "A .svg, .png or .dot file; by default, DOT on stdout")
      ->type_name("FILE");
}

const CommandGroup kDrawCommand(31, "Questions", DeclareDraw);

}  // namespace
}  // namespace vane
