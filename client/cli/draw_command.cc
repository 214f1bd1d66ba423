// The command that draws a part of a graph.

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/filter_flags.h"
#include "client/cli/id_lines.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "client/cli/picture.h"
#include "core/base/filter.h"
#include "core/base/status_macros.h"
#include "core/formats/bytes/output.h"
#include "core/formats/text.h"

namespace vane {
namespace {

struct DrawFlags {
  std::vector<std::string> vertices;
  bool targets = false;
  uint32_t hops = 1;
  const CLI::Option* hops_option = nullptr;
  size_t max_vertices = 200;
  std::string output = "-";
  EdgeFilter filter;
};

absl::StatusOr<std::string> PictureFormat(const std::string& path) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  if (path == "-" || extension == ".dot" || extension == ".gv") return "dot";
  if (extension == ".svg" || extension == ".png") return extension.substr(1);
  return Usage(
      "--output must end in .svg, .png or .dot, or be - for DOT on stdout");
}

bool ChoosesFromStdin(const DrawFlags& flags) {
  return flags.vertices == std::vector<std::string>{"-"};
}

// Keeps one more vertex than fits, and reads on so that the writer of stdin
// does not fail.
absl::StatusOr<VertexRoll> ReadChosen(Session& session,
                                      const DrawFlags& flags) {
  VertexRoll chosen;
  const auto add = [&](Vertex vertex, std::optional<bool> target) {
    if (chosen.size() <= flags.max_vertices)
      chosen.Add(vertex, target.value_or(flags.targets));
    return absl::OkStatus();
  };
  if (ChoosesFromStdin(flags)) {
    VANE_RETURN_IF_ERROR(ReadIdLines(session, add));
    if (chosen.size() == 0)
      return Local(formats::Invalid("stdin has no vertex to draw"));
    return chosen;
  }
  for (const std::string& text : flags.vertices) {
    VANE_ASSIGN_OR_RETURN(const Vertex vertex, session.ParseVertex(text));
    VANE_RETURN_IF_ERROR(add(vertex, std::nullopt));
  }
  return chosen;
}

absl::Status WarnOfUnknown(const GraphView& graph, const Picture& picture) {
  Vertices chosen;
  chosen.Append(picture.vertices.list(), 0, picture.chosen);
  VANE_ASSIGN_OR_RETURN(const auto out, graph.BatchDegree(chosen));
  VANE_ASSIGN_OR_RETURN(const auto in, graph.BatchDegree(chosen, true));
  size_t unknown = 0;
  std::string first;
  for (size_t i = 0; i < chosen.size(); ++i) {
    const uint64_t degree = !picture.bipartite             ? out[i] + in[i]
                            : picture.vertices.IsTarget(i) ? in[i]
                                                           : out[i];
    if (degree == 0 && unknown++ == 0) AppendVertex(chosen[i], false, &first);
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
  if (flags.targets && !kind.bipartite)
    return Usage("--in needs a bipartite graph");
  VANE_ASSIGN_OR_RETURN(const VertexRoll chosen, ReadChosen(session, flags));
  const uint32_t hops =
      ChoosesFromStdin(flags) && flags.hops_option->empty() ? 0 : flags.hops;
  VANE_ASSIGN_OR_RETURN(const Picture picture,
                        ReadPicture(session.graph().Where(flags.filter), kind,
                                    chosen, hops, flags.max_vertices));
  VANE_RETURN_IF_ERROR(WarnOfUnknown(session.graph().Where({}), picture));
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
  app.add_flag("--in", flags.targets,
               "In a bipartite graph, they are targets and not sources");
  flags.hops_option =
      app.add_option("--hops", flags.hops,
                     "Add the vertices this near to them: 1, or 0 with -");
  app.add_option("--max-vertices", flags.max_vertices, "Cut a larger picture")
      ->check(CLI::Range(size_t{1}, kMaxPictureVertices))
      ->capture_default_str();
  app.add_option("--output", flags.output,
                 "A .svg, .png or .dot file; by default, DOT on stdout")
      ->type_name("FILE");
  AddFilterFlags(app, &flags.filter);
}

const CommandGroup kDrawCommand(31, "Questions", DeclareDraw);

}  // namespace
}  // namespace vane
