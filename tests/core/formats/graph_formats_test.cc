// The formats other than tables, and telling them apart.

#include <string>

#include "absl/strings/str_cat.h"
#include "core/formats/ids.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

TEST(Seq, CarriesDeletesAndIgnoresTheHeadersCounts) {
  const char* text = "# 2 99999999999999\n1 6 7\n1 7 8 1234\n0 7 6\n";
  EXPECT_THAT(ReadBytes("g.seq", text), Gives("6-7 7-8 !7-6"));
  EXPECT_THAT(ReadBytes("-", text),
              GivesAndNotes("6-7 7-8 !7-6", "by its content"));
  EXPECT_THAT(ReadBytes("g.seq", "1,6,7\n0; \"6\"; 7\n"), Gives("6-7 !6-7"));
  EXPECT_THAT(ReadBytes("G.graph.SEQ", "0 6 7\n"), Gives("!6-7"));
  EXPECT_THAT(ReadBytes("g.seq", "0 a b\n", {.names = true}),
              Gives(absl::StrCat("!", HashName("a"), "-", HashName("b"))));
}

TEST(Seq, SkipsTheWeightsOfVertices) {
  EXPECT_THAT(ReadBytes("-", "# 3 1 1\n10\n20\n30\n1 1 2\n"), Gives("1-2"));
  EXPECT_THAT(ReadBytes("g.seq", "# 3 1\n10\n1 1 2\n"), Refuses("line 2"));
}

TEST(Seq, RefusesOtherRows) {
  for (const char* row : {"2 6 7", "1 6", "10 6 7", "1 6 -7"}) {
    EXPECT_THAT(ReadBytes("g.seq", absl::StrCat("1 4 5\n", row)),
                StopsAfter("4-5", "line 2"))
        << row;
  }
}

TEST(Seq, IsNotGuessedFromRowsAlone) {
  EXPECT_THAT(ReadBytes("g", "0 1 5\n1 2 7\n"),
              GivesAndNotes("0-1 1-2", "--format=seq"));
  EXPECT_THAT(ReadBytes("g", "# 4 2\n1 2 5\n2 3 7\n"), Gives("1-2 2-3"));
  EXPECT_THAT(ReadBytes("g", "1 6 7\n0 7 6\n"), Refuses("--format=seq"));
  EXPECT_THAT(ReadBytes("g", "1 6 7\n0 7 6\n", {.format = "seq"}),
              Gives("6-7 !7-6"));
}

TEST(Metis, ReadsEveryFmtCodeWithOrWithoutItsName) {
  for (const char* text : {
           "3 2\n3\n3\n1 2\n",
           "% c\n\n3\t2\t0\n 3 \n% c\n3\n1\t2\n\n\n",
           "3 2 1\n3 9\n3 8\n1 9 2 8\n",
           "3 2 10\n7 3\n7 3\n7 1 2\n",
           "3 2 011 3\n7 7 7 3 9\n7 7 7 3 8\n7 7 7 1 9 2 8\n",
           "3 2 100\n5 3\n5 3\n5 1 2\n",
           "3 2 101\n5 3 9\n5 3 8\n5 1 9 2 8\n",
           "3 2 110 2\n5 7 7 3\n5 7 7 3\n5 7 7 1 2\n",
           "3 2 111\n5 7 3 9\n5 7 3 8\n5 7 1 9 2 8\n",
       }) {
    EXPECT_THAT(ReadBytes("g.graph", text), Gives("1-3 2-3")) << text;
    EXPECT_THAT(ReadBytes("-", text), Gives("1-3 2-3")) << text;
  }
}

TEST(Metis, ABlankLineIsAVertex) {
  EXPECT_THAT(ReadBytes("g.graph", "4 1\n\n4\n\n2\n"), Gives("2-4"));
  EXPECT_THAT(ReadBytes("g.graph", "4 1\n2\n1"), Gives("1-2"));
}

TEST(Metis, ChecksTheListsAgainstTheHeaderAndEachOther) {
  const auto read = [](const char* text) { return ReadBytes("g.graph", text); };
  EXPECT_THAT(read("5 4\n2\n1 3\n"),
              StopsAfter("1-2 2-3", "announces 5 vertices"));
  EXPECT_THAT(read("18446744073709551615 9\n2\n"),
              StopsAfter("1-2", "truncated"));
  EXPECT_THAT(read("3 1\n2\n\n1\n"), StopsAfter("1-2", "only one of its ends"));
  EXPECT_THAT(read("2 1\n2\n1\n1\n"), StopsAfter("1-2", "line 4"));
  EXPECT_THAT(read("3 1\n2 3 4\n"), Refuses("from 1 to 3"));
  EXPECT_THAT(read("2 1\n0\n"), Refuses("from 1 to 2"));
  EXPECT_THAT(read("2 1 1\n2\n"), Refuses("lacks a weight"));
  EXPECT_THAT(read("2 1 7\n2\n1\n"), Refuses("METIS header"));
  EXPECT_THAT(read("2 2\n2\n1\n"), GivesAndNotes("1-2", "announces 2 edges"));
}

TEST(Metis, SkipBadKeepsTheNumberingButHidesNoTruncation) {
  EXPECT_THAT(ReadBytes("g.graph", "3 2\n2 x\n1 3\n2\n", {.skip_bad = true}),
              Gives("2-3"));
  EXPECT_THAT(ReadBytes("g.graph", "3 2\n2\n", {.skip_bad = true}),
              StopsAfter("1-2", "truncated"));
}

TEST(Metis, AHubsLineMayPassTheLimit) {
  constexpr int kVertices = 200'000;
  std::string text = absl::StrCat(kVertices, " ", kVertices - 1, " 1\n");
  Batch star;
  for (int v = 2; v <= kVertices; ++v) {
    absl::StrAppend(&text, v, " 5 ");
    star.Add(1, v);
  }
  ASSERT_GT(text.size(), kMaxLineBytes + kBlockBytes);
  for (int v = 2; v <= kVertices; ++v) text += "\n1 5";
  EXPECT_TRUE(
      testing::Value(ReadBytes("g.graph", text), Gives(Show(star.view()))));
}

TEST(Metis, IsNeverMixedUpWithPairs) {
  const char* triangle = "3 3\n2 3\n1 3\n1 2\n";
  EXPECT_THAT(ReadBytes("g.txt", triangle), Refuses("--format=metis"));
  EXPECT_THAT(ReadBytes("g.graph", triangle), Gives("1-2 1-3 2-3"));
  EXPECT_THAT(ReadBytes("g.edges", triangle),
              GivesAndWarns("3-3 2-3 1-3 1-2", "--header"));
  EXPECT_THAT(ReadBytes("g.graph", "8 9\n2 3\n3 4\n"),
              Refuses("--format=edgelist"));
}

TEST(MatrixMarket, SkipsTheSizeLineAndValues) {
  for (const char* text : {"%%MatrixMarket matrix coordinate real general\n% "
                           "c\n\n8 8 2\n3 1 -0.5\n8 3 0\n",
                           "%matrixmarket MATRIX coordinate pattern "
                           "symmetric\n8 8 2\n3 1\n8 3\n"}) {
    EXPECT_THAT(ReadBytes("g.txt", text), Gives("3-1 8-3")) << text;
  }
  EXPECT_THAT(ReadBytes("g.mtx", "8 8 1\n3 1\n"), Gives("3-1"));
}

TEST(MatrixMarket, ARectangleIsBipartite) {
  EXPECT_THAT(ReadBytes("g.mtx", "2 3 1\n1 1\n"),
              GivesAndNotes("1-1000000000001", "not square"));
}

TEST(MatrixMarket, ChecksEntriesAgainstTheSizeLine) {
  EXPECT_THAT(ReadBytes("g.mtx", "4 4 2\n1 2\n"),
              StopsAfter("1-2", "truncated"));
  EXPECT_THAT(ReadBytes("g.mtx", "4 4 1\n1 2\n2 3\n"),
              StopsAfter("1-2", "line 3"));
  EXPECT_THAT(ReadBytes("g.mtx", "4 4 1\n1 5\n"), Refuses("from 1 to 4"));
  EXPECT_THAT(ReadBytes("g", "%%MatrixMarket matrix array real general\n2 2\n"),
              Refuses("coordinate"));
  EXPECT_THAT(ReadBytes("g.mtx", "4 4 0\n", {.names = true}),
              Refuses("--names does not apply"));
}

TEST(Konect, MinusOneDeletesOnlyInADynamicFile) {
  const std::string rows = "% 3 7 7\n5 6 +1 10\n6 7 1 11\n5 6 -1 12\n";
  EXPECT_THAT(ReadBytes("out.x", "% sym dynamic\n" + rows),
              Gives("5-6 6-7 !5-6"));
  EXPECT_THAT(ReadBytes("out.x", "% asym multisigned\n" + rows),
              Gives("5-6 6-7 5-6"));
  EXPECT_THAT(ReadBytes("out.x", "% sym dynamic\n5 6 2\n"), Refuses("line 2"));
  EXPECT_THAT(ReadBytes("out.x", "% sym dynamic\n5 6 1 9\n6 7 1 8\n"),
              GivesAndNotes("5-6 6-7", "times go back"));
  EXPECT_THAT(ReadBytes("g", rows, {.format = "konect"}), Refuses("% sym"));
}

TEST(Konect, TheSidesOfABipartiteFileGetSeparateIds) {
  EXPECT_THAT(ReadBytes("g.tsv", "% bip positive\n4\t4\t2\n5,4,1\n"),
              Gives("4-1000000000004 5-1000000000004"));
  EXPECT_THAT(ReadBytes("g", "% bip unweighted\n1000000000004 4\n"),
              Refuses("must be under"));
}

TEST(Dimacs, ReadsArcsEdgesAndPairs) {
  for (const char* text :
       {"c roads\nc\np sp 5 2\nc more\na 1 5 70\na 5 2 80\n",
        "p edge 5 4\nn 1 9\ne 1 5\ne 5 2\n", "p tw 5 2\n1 5\n5 2\n"}) {
    EXPECT_THAT(ReadBytes("g", text), Gives("1-5 5-2")) << text;
  }
}

TEST(Dimacs, ChecksArcsAgainstTheProblemLine) {
  EXPECT_THAT(ReadBytes("g.gr", "p sp 5 2\na 1 5 7\n"),
              StopsAfter("1-5", "truncated"));
  EXPECT_THAT(ReadBytes("g.gr", "p sp 5 1\na 1 6 7\n"), Refuses("from 1 to 5"));
  EXPECT_THAT(ReadBytes("g.gr", "p sp 5 1\nq 1 2\n"), Refuses("line 2"));
  EXPECT_THAT(ReadBytes("g.gr", "a 1 2 7\n"), Refuses("problem line"));
}

TEST(Detection, NamesFormatsThatItCannotRead) {
  EXPECT_THAT(ReadBytes("g", "*Vertices 2\n*Edges\n1 2\n"), Refuses("Pajek"));
  EXPECT_THAT(ReadBytes("g.csv", "<!DOCTYPE html>\n"), Refuses("web page"));
  EXPECT_THAT(ReadBytes("g", "{\"a\": 1}\n", {.names = true}), Refuses("JSON"));
}

TEST(Detection, LooksPastAnyNumberOfComments) {
  std::string text;
  for (size_t i = 0; i < 2 * kSampleLines; ++i) text += "# c\n";
  EXPECT_THAT(ReadBytes("g", text + "x,to,from\n1,2,3\n4\n"),
              StopsAfter("3-2", "line 8195"));
}

}  // namespace
}  // namespace vane::formats
