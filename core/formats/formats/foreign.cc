#include "core/formats/formats/foreign.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/formats/formats/format.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

struct Foreign {
  absl::string_view title;
  absl::string_view extensions;  // Separated by blanks.
  // How the text starts, in lower case and without blanks. Separated by blanks.
  absl::string_view starts;
  absl::string_view advice;
};

constexpr absl::string_view kWithGephi =
    "open it in Gephi, and export it as GraphML";
constexpr absl::string_view kWithIgraph =
    "load it with igraph, and save it with write_graphml";

constexpr Foreign kForeignTexts[] = {
    {"DOT", ".dot .gv", "graph{ digraph{",
     R"(convert it with: gvpr 'E{printf("%s\t%s\n",tail.name,head.name)}' FILE)"},
    {"LGL", ".lgl", "", kWithIgraph},
    {"GML", ".gml", "graph[ creator\"", kWithGephi},
    {"GEXF", ".gexf", "<gexf", kWithGephi},
    {"Pajek", ".paj", "*vertices *network", kWithGephi},
    {"GDF", ".gdf", "nodedef> edgedef>", kWithGephi},
    {"UCINET DL", "", "dln= dl,n= dlformat=", kWithGephi},
    {"Tulip", ".tlp", "(tlp", kWithGephi},
    {"a multiline adjacency list", "", "",
     "save the graph with NetworkX's write_edgelist"},
    {"TGF", ".tgf", "", "keep only the lines below its #"},
    {"LEDA", "", "leda.graph",
     "convert it with NetworkX's read_leda and write_edgelist"},
    {"graph6", ".g6 .s6 .d6", ">>graph6<< >>sparse6<<",
     "convert it with NetworkX's read_graph6 and write_edgelist"},
    {"RDF", ".nt .nq .ttl .rdf", "@prefix @base <rdf:",
     "convert it to N-Triples, and pass --format=edgelist --columns=1,3"},
    {"a web page", "", "<!doctypehtml <html", "download the raw file instead"},
    {"XML other than GraphML", ".xgmml", "<?xml <!doctype",
     "export the graph as GraphML"},
    {"a Python dictionary or list", "", "{' [( [[ [\" [{",
     "print each edge on a line of its own, as two words"},
    {"an SQL script", ".sql", "pragmaforeign_keys createtable insertinto",
     "run it, and export the table of edges as CSV"},
    {"a Git LFS pointer", "", "versionhttps://git-lfs",
     "fetch the file with: git lfs pull"},
};

struct Signature {
  absl::string_view start;
  absl::string_view title;
  absl::string_view advice;
};

constexpr absl::string_view kAsCsv = "save the edges as CSV";
constexpr Signature kSignatures[] = {
    {"PK\x03\x04", "a zip archive or an xlsx workbook",
     "unpack the graph's file, or save the sheet as CSV"},
    {"\xD0\xCF\x11\xE0", "an xls workbook", "save the sheet as CSV"},
    {"PAR1\x15", "Parquet",
     R"(convert it with: duckdb -csv -c "SELECT * FROM 'FILE'")"},
    {{"ARROW1\0", 7}, "Arrow or Feather", kAsCsv},
    {"Obj\x01", "Avro", kAsCsv},
    {"\x89HDF", "HDF5", kAsCsv},
    {"\x93NUMPY", "a NumPy array", "save it with numpy.savetxt and fmt='%d'"},
    {"\x80\x04\x95", "a Python pickle", kAsCsv},
    {"\x80\x05\x95", "a Python pickle", kAsCsv},
    {"SQLite format 3", "an SQLite database",
     "export the table with: sqlite3 -csv -header FILE 'SELECT * FROM edges'"},
};

bool HasListed(absl::string_view list, absl::string_view text,
               bool (*test)(absl::string_view, absl::string_view)) {
  for (absl::string_view item : absl::StrSplit(list, ' ', absl::SkipEmpty())) {
    if (test(text, item)) return true;
  }
  return false;
}

// LGL has "# VERTEX" above each list of neighbours.
bool LooksLikeLgl(const std::vector<absl::string_view>& lines) {
  absl::flat_hash_set<absl::string_view> heads;
  absl::flat_hash_set<absl::string_view> neighbors;
  for (absl::string_view line : lines) {
    const bool head = absl::ConsumePrefix(&line, "# ");
    (head ? heads : neighbors).insert(TakeWord(&line));
    if (!head) TakeWord(&line);
    if (heads.empty() || !line.empty()) return false;
  }
  return heads.size() > 1 &&
         std::any_of(heads.begin(), heads.end(), [&](absl::string_view head) {
           return neighbors.contains(head);
         });
}

// TGF lists the vertices, then a lone #, then edges between those vertices.
bool LooksLikeTgf(const std::vector<absl::string_view>& lines) {
  absl::flat_hash_set<absl::string_view> vertices;
  size_t edges = 0;
  bool below = false;
  for (absl::string_view line : lines) {
    if (line == "#" && !below) {
      below = true;
    } else if (below ? !vertices.contains(TakeWord(&line)) ||
                           !vertices.contains(TakeWord(&line))
                     : !vertices.insert(TakeWord(&line)).second) {
      return false;
    } else {
      edges += below;
    }
  }
  return edges > 1;
}

// NetworkX writes "VERTEX DEGREE", then "NEIGHBOR {ATTRIBUTES}" for each edge.
bool LooksLikeMultiline(const std::vector<absl::string_view>& lines) {
  const auto first = std::find_if_not(lines.begin(), lines.end(), IsComment);
  if (lines.end() - first < 2) return false;
  absl::string_view head = first[0];
  absl::string_view neighbor = first[1];
  TakeWord(&head);
  TakeWord(&neighbor);
  return ParseDigits(Trim(head)) &&
         (neighbor == " {}" || absl::StartsWith(neighbor, " {'"));
}

// "(1, 2)" or "[1, 2],".
bool IsTuple(absl::string_view line) {
  absl::ConsumeSuffix(&line, ",");
  return line.size() > 2 && absl::StrContains(line, ',') &&
         ((line[0] == '(' && line.find(')') == line.size() - 1) ||
          (line[0] == '[' && line.find(']') == line.size() - 1));
}

// The first two lines in the form of Foreign::starts. A graph's name is left
// out, and so is "strict" before it.
std::string Opening(const std::vector<absl::string_view>& lines) {
  constexpr size_t kLongest = 256;
  std::string text;
  size_t taken = 0;
  for (absl::string_view line : lines) {
    if (taken == 0 && (IsComment(line) || absl::StartsWith(line, "/*")))
      continue;
    absl::StrAppend(&text, absl::AsciiStrToLower(line.substr(0, kLongest)),
                    " ");
    if (++taken == 2) break;
  }
  absl::string_view rest = absl::StripPrefix(text, "strict ");
  if ((absl::StartsWith(rest, "graph ") ||
       absl::StartsWith(rest, "digraph ")) &&
      absl::StrContains(rest, '{') && !absl::StrContains(rest, "{'") &&
      !absl::StrContains(rest, "{} ")) {
    return "graph{";
  }
  text = std::string(rest);
  std::erase_if(text, IsBlank);
  return text;
}

// The title of a format that no start gives away, or else empty.
absl::string_view TitleByShape(const std::vector<absl::string_view>& lines,
                               absl::string_view text) {
  if (lines.empty()) return "";
  if (absl::StartsWith(lines[0], "<") && absl::StrContains(text, "<gexf")) {
    return "GEXF";
  }
  if (std::all_of(lines.begin(), lines.end(), [](absl::string_view line) {
        return line[0] == '<' && absl::EndsWith(line, " .");
      })) {
    return "RDF";
  }
  if (std::all_of(lines.begin(), lines.end(), IsTuple) || lines[0] == "{" ||
      lines[0] == "[" ||
      (lines[0][0] == '{' && absl::StrContains(lines[0], ": ["))) {
    return "a Python dictionary or list";
  }
  if (LooksLikeMultiline(lines)) return "a multiline adjacency list";
  return LooksLikeLgl(lines) ? "LGL" : LooksLikeTgf(lines) ? "TGF" : "";
}

absl::Status Refusal(const Foreign& foreign) {
  return Invalid("this looks like ", foreign.title,
                 ", which is not a supported format (if it is an edge list, "
                 "pass --format=edgelist); ",
                 foreign.advice);
}

}  // namespace

absl::Status RefuseForeignBytes(absl::string_view start) {
  constexpr size_t kTarMagicOffset = 257;
  constexpr size_t kCheckedBytes = 64;
  for (const Signature& signature : kSignatures) {
    if (absl::StartsWith(start, signature.start)) {
      return Invalid("this is ", signature.title,
                     ", which is not a supported format; ", signature.advice);
    }
  }
  const size_t first_zero = start.find('\0');
  if (first_zero < kTarMagicOffset &&
      absl::StartsWith(absl::ClippedSubstr(start, kTarMagicOffset), "ustar")) {
    return Invalid(
        "this is a tar archive; unpack it and name the graph's "
        "file (from KONECT, the one that starts with \"out.\")");
  }
  // A lone NUL further down is only a bad line.
  start = start.substr(0, kCheckedBytes);
  if (first_zero < std::min(start.find_first_of("\r\n"), start.size()) ||
      std::count(start.begin(), start.end(), '\0') > 2) {
    return Invalid(
        "line 1: this is binary data, not a graph in text; export an edge "
        "list or CSV, or name the text's encoding with --encoding");
  }
  return absl::OkStatus();
}

absl::Status RefuseForeignText(absl::string_view path, absl::string_view text) {
  std::vector<absl::string_view> lines;
  for (absl::string_view rest = text; !rest.empty();) {
    const absl::string_view line = Trim(TakeLine(&rest));
    if (!line.empty()) lines.push_back(line);
  }
  const std::string opening = Opening(lines);
  const absl::string_view title = TitleByShape(lines, text);
  path = WithoutCompression(path);
  for (const Foreign& foreign : kForeignTexts) {
    if (foreign.title == title ||
        HasListed(foreign.extensions, path, absl::EndsWithIgnoreCase) ||
        HasListed(foreign.starts, opening, absl::StartsWith)) {
      return Refusal(foreign);
    }
  }
  return absl::OkStatus();
}

}  // namespace vane::formats
