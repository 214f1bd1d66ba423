// Graphs with names or direction, GraphML, and several files at once.

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/formats/bytes/source.h"
#include "core/formats/edge_writer.h"
#include "core/formats/values.h"
#include "core/limits.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"
#include "tests/core/formats/folder.h"

namespace vane::formats {
namespace {

using ::testing::HasSubstr;

Outcome ReadText(absl::string_view text, const ReadOptions& options = {}) {
  return ReadInto({.text_ids = true}, "g", text, options);
}

TEST(TextIds, AreExact) {
  EXPECT_THAT(ReadText("from,to\n007, 7\n\" a \",'=b\n'c',\"d\"\"\"\n"),
              Gives("007-7 \" a \"-'=b 'c'-\"d\"\"\""));
  for (const size_t chunk : {1, 7, 100}) {
    EXPECT_THAT(
        ReadInto({.text_ids = true}, "g",
                 "from,to\r\n\"a\r\nb\",\"c\rd\ne\"\r\n", {}, {.chunk = chunk}),
        Gives(R"($'a\r\nb'-$'c\rd\ne')"));
  }
  EXPECT_THAT(ReadText("3 2\n3\n3\n1 2\n"), Gives("1-3 2-3"));
  EXPECT_THAT(ReadText("a b\n", {.bipartite = true}), Gives("a-right:b"));
}

TEST(TextIds, KeepToTheLimits) {
  const std::string name(kMaxNameBytes, 'x');
  EXPECT_THAT(ReadText(absl::StrCat("a b\nb y", name)),
              StopsAfter("a-b", "the limit is 1024"));
  EXPECT_THAT(ReadText("é a\nb $'\\xed\\xa0\\x80'\n"),
              StopsAfter("é-a", "not UTF-8"));
  // ReadInto checks the size of each batch.
  std::string list = name;
  for (int i = 0; i < 5000; ++i) absl::StrAppend(&list, " ", i);
  const Outcome outcome =
      ReadInto({.text_ids = true}, "g.adjlist", list, {}, {.limit = kMaxBatch});
  EXPECT_TRUE(absl::EndsWith(outcome.updates, "x-4999")) << outcome.error;
}

TEST(TextIds, ThatDifferOnlyInNormalFormGiveOneWarning) {
  const Outcome outcome =
      ReadText("\u00e9 a\ne\u0301 a\n\u00c5 a\nA\u030a a\n");
  EXPECT_THAT(outcome,
              GivesAndWarns("\u00e9-a e\u0301-a \u00c5-a A\u030a-a", "line 2"));
  EXPECT_THAT(outcome.warnings, testing::Not(HasSubstr("line 4")));
  EXPECT_THAT(ReadText("e\u0301 a\ne\u0301 b\n"), Gives("e\u0301-a e\u0301-b"));
}

TEST(Direction, ASymmetricFormatGivesBoth) {
  const std::pair<const char*, const char*> files[] = {
      {"2 1 5\n", "2-1*5"},
      {"2 1 1\n2 5\n1 5\n", "1-2*5 2-1*5"},
      {"% sym positive\n2 1 5\n", "2-1*5 1-2*5"},
      {"% asym positive\n2 1 5\n", "2-1*5"},
      {"p sp 2 1\na 2 1 5\n", "2-1*5"},
      {"p edge 2 1\ne 2 1\n", "2-1 1-2"},
      {"%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 5\n",
       "2-1*5"},
      {"%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 5\n2 2 6\n",
       "2-1*5 1-2*5 2-2*6"},
      {"%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 5\n",
       "2-1*5 1-2*-5"},
  };
  for (const auto& [text, edges] : files) {
    const char* path = absl::StartsWith(text, "2 1 1") ? "g.graph" : "g";
    EXPECT_THAT(ReadInto({.directed = true, .weights = true}, path, text, {},
                         {.limit = 1}),
                Gives(edges));
  }
}

std::string Graphml(absl::string_view body) {
  return absl::StrCat(
      "<?xml version='1.0' encoding='utf-8'?>\n"
      "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>\n",
      body, "</graphml>\n");
}

TEST(Graphml, GivesNamesDirectionTimesAndWeights) {
  const GraphOptions graph{
      .directed = true, .text_ids = true, .times = true, .weights = true};
  const std::string text = Graphml(R"(
<key id="d0" for="node" attr.name="weight"/>
<key id="d1" for="edge" attr.name="weight"><default>4</default></key>
<key id="d2" for="edge" attr.name="time"/>
<graph edgedefault="undirected">
  <node id="a"><data key="d0">9</data></node>
  <edge source="a" target="b &amp; c"><data key="d1"> 2.5 </data></edge>
  <!-- <edge source="x" target="y"/> -->
  <edge directed="true"
        target="a" source="NA"><data key="d2">60</data></edge>
</graph>)");
  for (const size_t chunk : {size_t{1}, kBlockBytes}) {
    EXPECT_THAT(
        ReadInto(graph, "g.xml", text, {}, {.chunk = chunk}),
        Gives(
            "a-\"b & c\"*2.5 \"b & c\"-a*2.5 \"NA\"-a@1970-01-01T00:01:00Z*4"));
  }
}

TEST(Graphml, MayBeOneLongLine) {
  std::string text = "<graphml><graph>";
  Batch edges;
  for (VertexId i = 0; text.size() < 2 * kMaxLineBytes; ++i) {
    absl::StrAppend(&text, "<edge source='", i, "' target='7'/>");
    edges.Add(i, 7);
  }
  EXPECT_TRUE(testing::Value(ReadBytes("g", text + "</graph></graphml>"),
                             Gives(Show(edges.view()))));
}

TEST(Graphml, RefusesEntitiesAndDamage) {
  const std::string edge = "<edge source='1' target='2'/>\n";
  EXPECT_THAT(
      ReadBytes("g", "<!DOCTYPE graphml [<!ENTITY e '1'>]><graphml>" + edge),
      Refuses("entity"));
  EXPECT_THAT(ReadBytes("g", "<graphml><graph>" + edge, {.skip_bad = true}),
              StopsAfter("1-2", "truncated"));
  EXPECT_THAT(ReadBytes("g", Graphml(edge + "</x>")),
              StopsAfter("1-2", "line 4"));
  EXPECT_THAT(ReadBytes("g", Graphml("<hyperedge/>")), Refuses("hyperedge"));
  const std::string named = Graphml("<edge source='n0' target='n1'/>\n" + edge);
  EXPECT_THAT(ReadBytes("g", named), Refuses("line 3: id \"n0\""));
  EXPECT_THAT(ReadBytes("g", named, {.skip_bad = true}), Gives("1-2"));
}

class Parts : public testing::Test {
 protected:
  std::string Put(const std::string& name, absl::string_view text) {
    const std::filesystem::path path = folder_.Path(name);
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text;
    return path;
  }

  const Folder folder_;
};

TEST_F(Parts, AFolderGivesItsDataInOrder) {
  Put("_SUCCESS", "{}");
  Put(".part-9.csv.crc", "crc");
  Put("_temporary/part-1.csv", "to,from\n5,5\n");
  Put("README.md", "a b\n");
  Put("part-10.csv", "to,from\n3,2\n");
  Put("part-9.csv", "to,from\n2,1\n");
  Put("part-11.csv", "");
  Put("year=2024/part-0.csv", "to,from\n4,3\n");
  EXPECT_THAT(ReadPath(folder_.Path("")), Gives("1-2 2-3 3-4"));
}

TEST_F(Parts, AHeaderCarriesOverToPartsWithout) {
  const std::vector<std::string> paths = {Put("a", "n,from,to\n5,1,2\n"),
                                          Put("b", "6,2,3\n")};
  EXPECT_THAT(ReadPaths(paths), GivesAndWarns("1-2 2-3", "has no header"));
  EXPECT_THAT(ReadPaths(paths, {.columns = "to,from"}), Gives("2-1 3-2"));
  EXPECT_THAT(ReadPaths({paths[0], folder_.Path("gone")}), Refuses("gone"));
}

TEST_F(Parts, StrictDeliversNothingIfTheLastLineWarns) {
  const std::vector<std::string> paths = {Put("a", "1 2\n"),
                                          Put("b", "2 3\n4 007\n")};
  EXPECT_THAT(ReadPaths(paths), GivesAndWarns("1-2 2-3 4-7", "b: line 2"));
  EXPECT_THAT(ReadPaths(paths, {.strict = true}), Refuses("b: line 2"));
  EXPECT_THAT(ReadPaths({paths[0]}, {.strict = true}), Gives("1-2"));
}

// Through a pipe, so the text must fit in its buffer.
std::string Export(const Edges& edges, const std::string& format,
                   const GraphOptions& graph,
                   const WriteOptions& options = {}) {
  int ends[2];
  VANE_CHECK(pipe(ends) == 0);
  auto writer = EdgeWriter::Open(absl::StrCat("/dev/fd/", ends[1]), format,
                                 graph, options)
                    .value();
  EXPECT_EQ(writer->Write(edges), absl::OkStatus());
  EXPECT_EQ(writer->Close(), absl::OkStatus());
  writer = nullptr;
  close(ends[1]);
  return std::string(InputOf(ends[0]).value().source->Read().value());
}

TEST(Export, OrdinaryNamesComeOutAsTheyAre) {
  Edges edges;
  edges.Add("ann", "Zoë");
  edges.Add("Zoë", "@bo");
  EXPECT_EQ(Export(edges, "", {.text_ids = true}), "ann Zoë\nZoë @bo\n");
  edges.weights = {0.1, -2};
  EXPECT_EQ(Export(edges, "csv", {.text_ids = true, .weights = true}),
            "source,target,weight\nann,Zoë,0.1\nZoë,$'@bo',-2\n");
  EXPECT_THAT(
      EdgeWriter::Open("-", "metis", {.directed = true}).status().ToString(),
      HasSubstr("direction"));
  EXPECT_FALSE(EdgeWriter::Open("-", "", {}).value()->Write(edges).ok());
}

TEST(Export, PlainCsvEscapesNoName) {
  const GraphOptions graph{.text_ids = true};
  Edges edges;
  edges.Add("@kim", "+4930");
  edges.Add("a,\"b\"", "c\nd");
  edges.Add("$'x'", "=1");
  std::vector<std::string> notes;
  const auto note = [&notes](absl::string_view text) {
    notes.emplace_back(text);
  };
  const std::string text =
      Export(edges, "csv", graph, {.plain = true, .note = note});
  EXPECT_EQ(text,
            "source,target\r\n@kim,+4930\r\n\"a,\"\"b\"\"\",\"c\nd\"\r\n\"$'x'"
            "\",=1\r\n");
  EXPECT_THAT(ReadText(text), Gives(Show(edges)));
  Export(edges, "csv", graph, {.note = note});
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("--plain")));
  EXPECT_FALSE(EdgeWriter::Open("-", "seq", graph, {.plain = true}).ok());
}

TEST(Export, PairsThatLookLikeAnotherFormatGetAHeader) {
  const Edges edges = Edges::From(Batch{{5, 2, 1, 1}, {3, 3, 3, 2}}.view());
  EXPECT_EQ(Export(edges, "", {}), "# source target\n5 3\n2 3\n1 3\n1 2\n");
}

std::string HostileName(std::mt19937_64& random) {
  static const std::vector<std::string> kPieces = absl::StrSplit(
      "a§b§source§target§from§to§time§weight§u§v§node1§node2§id§0§1§2§007§1.0§"
      "1e3§NA§null§ "
      "§\t§\n§\r§\r\n§\"§'§$'§\\§\\n§,§;§|§::§:§#§%§//§=§+§-§--§@§{§}§"
      "{'§[§]§(§)§<§>§<graphml§graph§digraph§p§c§...§…§│§─§```§rows§row§14§"
      "2024-05-01§12:00§UTC§\x1b§\x01§\x1a§\x7f§\uFEFF§\u00a0§\u200b§\u2028§"
      "\u0085§é§＝§sep=§BZh91AY&SY§PAR1§->§*Vertices§Total§only§int",
      "§");
  std::string name;
  for (size_t left = random() % 2 == 0 ? 1 : 1 + random() % 4; left > 0;
       --left) {
    name += random() % 64 == 0 ? std::string(1, '\0')
                               : kPieces[random() % kPieces.size()];
  }
  return name;
}

TEST(Export, LoadsBackWhateverTheNamesHold) {
  for (int seed = 0; seed < 2000; ++seed) {
    std::mt19937_64 random(seed);
    const GraphOptions graph{.directed = true,
                             .text_ids = seed % 8 != 0,
                             .times = random() % 3 == 0,
                             .weights = random() % 3 == 0};
    Edges edges;
    for (size_t left = random() % 8; left > 0; --left) {
      const std::string u = HostileName(random);
      const std::string v = HostileName(random);
      const VertexId number = random() % 6;
      graph.text_ids ? edges.Add(u, v) : edges.Add(number, random() % 6);
      if (graph.times) {
        edges.times.push_back(
            kMinTime + static_cast<Micros>(random() % (kMaxTime - kMinTime)));
      }
      if (graph.weights) {
        edges.weights.push_back(
            std::ldexp(static_cast<int32_t>(random()),
                       static_cast<int>(random() % 200) - 100));
      }
    }
    const std::string format =
        std::vector{"", "csv", "tsv", "seq"}[random() % 4];
    const std::string text = Export(edges, format, graph);
    const Outcome outcome = ReadInto(graph, "-", text, {},
                                     {.limit = 1 + random() % 4, .pipe = true});
    ASSERT_THAT(outcome, Gives(Show(edges))) << "seed " << seed << "\n" << text;
    if (format != "csv" && format != "tsv") continue;
    // A spreadsheet may split at any of these.
    for (absl::string_view cell :
         absl::StrSplit(text, absl::ByAnyChar(",;\t\n"))) {
      cell = absl::ClippedSubstr(cell, cell.find_first_not_of("\" "));
      ASSERT_TRUE(cell.find_first_of("=+-@") != 0 || ParseWeight(cell).ok())
          << text;
    }
  }
}

}  // namespace
}  // namespace vane::formats
