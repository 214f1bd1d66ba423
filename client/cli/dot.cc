// Writes a picture in the DOT language.

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/cli/output.h"
#include "client/cli/picture.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

constexpr size_t kMaxLabelCharacters = 64;
// Routing more edges than this round the vertices takes Graphviz too long.
constexpr size_t kMaxRoutedEdges = 150;

// Graphviz gives a meaning to backslashes and to HTML's entities.
std::string DotString(absl::string_view text) {
  return "\"" +
         absl::StrReplaceAll(text,
                             {{"\\", "\\\\"}, {"\"", "\\\""}, {"&", "&amp;"}}) +
         "\"";
}

// No two vertices have the same.
std::string NodeId(const Picture& picture, size_t position) {
  const Vertex vertex = picture.vertices.list()[position];
  if (picture.bipartite)
    return DotString(absl::StrCat(KindName(picture.vertices.IsTarget(position)),
                                  " ", PrintableName(vertex.Text())));
  return vertex.named() ? DotString(PrintableName(vertex.name)) : vertex.Text();
}

// Shortened, and with hidden characters spelled out.
std::string NodeLabel(Vertex vertex) {
  const std::string whole = vertex.Text();
  absl::string_view text = whole;
  std::string label;
  for (size_t i = 0; i < kMaxLabelCharacters && !text.empty(); ++i) {
    const size_t visible =
        absl::ascii_isprint(text[0]) ? 1 : formats::VisibleCharacterBytes(text);
    label += visible > 0 ? std::string(text.substr(0, visible))
                         : absl::StrFormat("\\x%02x", text[0]);
    text.remove_prefix(std::max<size_t>(visible, 1));
  }
  return DotString(text.empty() ? label : label + "…");
}

}  // namespace

std::string ToDot(const Picture& picture) {
  const bool routed = picture.links.size() <= kMaxRoutedEdges;
  std::string dot = absl::StrFormat(
      "%s vane {\n"
      "  graph [layout=neato, overlap=false, sep=\"+12\", splines=%s,\n"
      "         outputorder=edgesfirst, size=\"40,40\", pad=0.2, "
      "fontname=Helvetica];\n"
      "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#eef3f8\",\n"
      "        color=\"#5b7a99\", fontname=Helvetica, fontsize=11,\n"
      "        width=0.3, height=0.28, margin=\"0.08,0.03\"];\n"
      "  edge [color=\"%s\", fontcolor=\"#44505c\", fontname=Helvetica,\n"
      "        fontsize=9, arrowsize=0.6, len=1.5];\n",
      picture.directed ? "digraph" : "graph", routed ? "true" : "false",
      routed ? "#8796a5" : "#8796a560");
  if (!picture.cut.empty())
    absl::StrAppendFormat(&dot, "  label=%s;\n", DotString(picture.cut));

  std::vector<std::string> ids;
  for (size_t i = 0; i < picture.vertices.size(); ++i) {
    absl::StrAppendFormat(
        &dot, "  %s [label=%s%s%s];\n", ids.emplace_back(NodeId(picture, i)),
        NodeLabel(picture.vertices.list()[i]),
        picture.vertices.IsTarget(i) ? ", shape=ellipse" : "",
        i < picture.chosen
            ? R"(, fillcolor="#ffd699", color="#c26a00", penwidth=1.6)"
            : "");
  }
  double heaviest = 0;
  for (const Picture::Link& link : picture.links)
    heaviest = std::max(heaviest, std::abs(link.weight.value_or(0)));
  for (const Picture::Link& link : picture.links) {
    absl::StrAppendFormat(&dot, "  %s %s %s", ids[link.from],
                          picture.directed ? "->" : "--", ids[link.to]);
    if (link.weight) {
      const double share = heaviest > 0 ? std::abs(*link.weight) / heaviest : 0;
      absl::StrAppendFormat(&dot, " [label=\"%s\", penwidth=%.2f]",
                            FormatWeight(*link.weight), 0.7 + 1.5 * share);
    }
    dot += ";\n";
  }
  return dot + "}\n";
}

}  // namespace vane
