#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/formats/ids.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

Outcome Read(absl::string_view text, const ReadOptions& options = {}) {
  return ReadBytes("g.txt", text, options);
}

Outcome ReadNames(absl::string_view text, ReadOptions options = {}) {
  options.names = true;
  return Read(text, options);
}

// The updates along a path through these names.
std::string Path(const std::vector<std::string>& names) {
  std::vector<std::string> edges;
  for (size_t i = 1; i < names.size(); ++i) {
    edges.push_back(
        absl::StrCat(HashName(names[i - 1]), "-", HashName(names[i])));
  }
  return absl::StrJoin(edges, " ");
}

TEST(Table, OneGraphInManyShapes) {
  for (const char* text : {
           "7 8\n8 9",
           "\n \t\n   7    8 \n\n8\t9\n\n",
           "7 8\r8 9\r",
           "7\t8\n8 9\n\x1a",
           "7\t\t8\n8\t9\n",
           "# Nodes: 3\n% more\n// and more\n7 8 # first\n8 9\n",
           "# From\tTo\tWeight\n7\t8\t-1\n8\t9\t2.5\n",
           "# weight source target\n3 7 8\n4 8 9\n",
           "7 8 {'weight': 3}\n8 9 {}\n",
           "7\t8\tnote\n8\t9\t\n",
           "\uFEFF7,8\r\n8,9\r\n,\r\n",
           "7, 8\n8 , 9 # last\n",
           "7;8;0,25\n8;9;3,5\n",
           "7,0;8,0\n8,0;9,0\n",
           "src,dst\n7.0,8.0\n8e+00,9.00\n",
           "'7','8'\n=\"8\",=\"9\"\n",
           "sep=;\nR\xE9seau 2025;;\n\nSOURCE;TARGET;Poids\n7;8;1,5\n8;9;2\n",
           "Exported from here to there\nfrom to\n7 8\n8 9\n",
           "Nodes,3\nEdges,2\nFrom,To\n7,8\n8,9\n",
           "Target,Source\n8,7\n9,8\n",
           "id,Source ID,Target ID\n1,7,8\n2,8,9\n",
           "weight,:START_ID(User),:END_ID(User)\n1,7,8\n2,8,9\n",
           "year,node_1,node_2\n2001,7,8\n2002,8,9\n",
           "u,v,start,end\n7,8,100,200\n8,9,100,200\n",
           ",from,to\n0,7,8\n1,8,9\n",
           ",0,1\n0,7,8\n1,8,9\n",
           "\"\",\"V1\",\"V2\"\n\"1\",7,8\n\"2\",8,9\n",
           "\"from\" \"to\"\n\"1\" 7 8\n\"2\" 8 9\n",
           "timestamp,buyer,seller\n99,7,8\n98,8,9\n",
           "note,from,to\n\"x, \"\"y\"\"\",\"7\",8\nz,8,9\n",
           "note,from,to\nz,7,8\n\"two\n1,2,3\nlines\",8,9\n",
           "from,to\n7,8\n\uFEFFfrom,to\n8,9\n",
           " a | b\n---+---\n 7 | 8\n 8 | 9\n(2 rows)\n",
           "```\n| from | to |\n|:---|---:|\n| 7 | 8 |\n| 8 | 9 |\n```\n",
       }) {
    EXPECT_THAT(Read(text), Gives("7-8 8-9")) << text;
  }
}

TEST(Table, PassesIdsLoopsAndRepeatsOnAsWritten) {
  EXPECT_THAT(Read("6 6\n0 6\n6 0\n0 6\n"), Gives("6-6 0-6 6-0 0-6"));
  EXPECT_THAT(Read("5 18446744073709551615\n9007199254740995 12345678\n"
                   "123456789 18446744073709551614\n"),
              Gives("5-18446744073709551615 9007199254740995-12345678 "
                    "123456789-18446744073709551614"));
}

TEST(Table, SaysWhatItFoundAndSkipped) {
  EXPECT_EQ(
      Read("My links\n# old\nx;From;To\n1;2;3\n").notes,
      "g.txt: edge list separated by semicolons, header on line 3; edges "
      "from columns 2 (\"From\") and 3 (\"To\") of 3; --columns overrides\n"
      "g.txt: skipped line 1 as a title: \"My links\"\n"
      "g.txt: skipped 1 comment line\n");
  EXPECT_THAT(Read(""), GivesAndNotes("", "no edge"));
  EXPECT_THAT(Read("source,target\n"), GivesAndNotes("", "no edge"));
  EXPECT_THAT(Read("9 2\n5 6\n6 7\n"),
              GivesAndWarns("9-2 5-6 6-7", "pass --header"));
  EXPECT_THAT(Read("5 6\n6 7 8 9\n"),
              GivesAndWarns("5-6 6-7", "line 2: the row has 4 fields"));
}

TEST(Table, FlagsOverrideDetection) {
  const char* text = "from,to,Payer,Payee\n1,2,3,4\n";
  EXPECT_THAT(Read(text, {.columns = "payee,payer"}), Gives("4-3"));
  EXPECT_THAT(Read(text, {.columns = "2,3"}), Gives("2-3"));
  EXPECT_THAT(Read("e 1 2\ne 2 3\n", {.columns = "2,3"}), Gives("1-2 2-3"));
  EXPECT_THAT(Read("0,1\n0,1\n1,2\n", {.header = true}), Gives("0-1 1-2"));
  EXPECT_THAT(Read(text, {.header = false}), Refuses("line 1"));
  EXPECT_THAT(Read(text, {.columns = "a,b"}), Refuses("no header has"));
  for (const char* columns : {"1", "0,1", "2,2", "1,2,3", "a,"}) {
    EXPECT_THAT(Read(text, {.columns = columns}), Refuses("--columns"));
  }
  EXPECT_THAT(Read(text, {.format = "xml"}), Refuses("unknown format"));
}

TEST(Table, ColumnsThatAreOpenToDoubtAreNeverTakenSilently) {
  for (const char* text :
       {"id,alpha,beta\n1,2,3\n", "source,src,target\n1,2,3\n"}) {
    EXPECT_THAT(Read(text), Warns("--columns")) << text;
  }
  EXPECT_THAT(Read("what,from,to\nx,1,2\ny,5,3,4\n"),
              StopsAfter("1-2", "line 3: the row has 4 fields"));
  EXPECT_THAT(Read("what,from,to\nx,1,2\nTotal,1,2\n"),
              StopsAfter("1-2", "totals"));
}

TEST(Table, AFirstRowThatMayBeCountsNeedsAFlag) {
  for (const char* text : {"9 2\n5 6 1\n6 7 1\n", "9 9 2\n5 6\n6 7\n"}) {
    EXPECT_THAT(Read(text), Refuses("--header or --no-header")) << text;
    EXPECT_THAT(Read(text, {.header = true}), Gives("5-6 6-7")) << text;
  }
  EXPECT_THAT(Read("9 2\n5 6 1\n6 7 1\n", {.header = false}),
              GivesAndWarns("9-2 5-6 6-7", "has 2 fields"));
}

TEST(Table, DeliversEverythingBeforeABadLine) {
  for (const char* line :
       {"6", "6,", ",6", "6,-7", "6,x", "6,7.5", "6,18446744073709551616",
        "4.56789E+16,6", "#N/A,6", "6,7,\"open"}) {
    EXPECT_THAT(Read(absl::StrCat("u,v\n4,5\n", line, "\n8,9\n")),
                StopsAfter("4-5", "g.txt: line 3: "))
        << line;
  }
  EXPECT_THAT(Read("1,2,\"a\nb\"\n3,x,c\n"), StopsAfter("1-2", "line 3"));
}

TEST(Table, ABadFirstLineIsNoTitle) {
  for (const char* text :
       {"6\n4 5\n", "6 x\n4 5\n", "-6 7\n4 5\n", "6\t\t1\n4\t5\t1\n"}) {
    EXPECT_THAT(Read(text), Refuses("line 1")) << text;
  }
}

TEST(Table, SkipBadCountsAndShowsTheFirstFew) {
  std::string text = "1,2\n3,4,\"stray\n5,6\n";
  for (int i = 0; i < 30; ++i) text += "bad\n";
  const Outcome outcome = Read(text + "7,8\n", {.skip_bad = true});
  EXPECT_THAT(outcome, GivesAndNotes("1-2 5-6 7-8", "skipped line 12: "));
  EXPECT_EQ(outcome.skipped, 31);
  EXPECT_THAT(outcome.notes, testing::Not(testing::HasSubstr("line 13")));
}

TEST(Names, AreNeverAssumed) {
  for (const char* text :
       {"from,to\nann#1,bo#2\n", "ann bo\nbo cy\n", "a b\nb c\nc d\n1 2\n"}) {
    EXPECT_THAT(Read(text), Refuses("--names")) << text;
  }
}

TEST(Names, OneGraphInManyShapes) {
  for (const char* text : {
           "Ann Li,Zoë\nZoë,7\n",
           "Ann Li\tZoë\t0.5\nZoë\t7\t1\n",
           "\"Ann Li\" Zoë\nZoë 7\n",
           "# people\nSource,Target\n\"Ann Li\", Zoë \nZoë,\"7\"\n",
           "My friends\n\nuser1;user2\nAnn Li;Zoë\nZoë;7\n",
           "Export,today\n\nfrom,to\nAnn Li,Zoë\nZoë,7\n",
           "hero,rival,weight\nAnn Li,Zoë,3\nZoë,7,4\n",
           "id,from,to\n1,Ann Li,Zo\xEB\n2,Zo\xEB,7\n",
       }) {
    EXPECT_THAT(ReadNames(text), Gives(Path({"Ann Li", "Zoë", "7"}))) << text;
  }
  EXPECT_THAT(ReadNames("\"a \"\"b\"\", c\",d#1\n"),
              Gives(Path({"a \"b\", c", "d#1"})));
}

TEST(Names, AFirstRowIsAnEdgeUnlessItShowsOtherwise) {
  EXPECT_THAT(ReadNames("node1,node2\nnode2,node3\n"),
              Gives(Path({"node1", "node2", "node3"})));
  EXPECT_THAT(
      ReadNames("buyer,seller\na@x.org,0f8fad5b-d9cb-469f\n"),
      GivesAndNotes(Path({"a@x.org", "0f8fad5b-d9cb-469f"}), "--no-header"));
  EXPECT_THAT(ReadNames("u v\nv w\n"), Gives(Path({"u", "v", "w"})));
  EXPECT_THAT(ReadNames("hero,rival\na,b\n", {.header = true}),
              Gives(Path({"a", "b"})));
  EXPECT_THAT(ReadNames("from,to\nto,b\n", {.header = false}),
              Gives(Path({"from", "to", "b"})));
}

TEST(Names, RefusesRowsThatCouldMeanTwoThings) {
  const std::string first = Path({"a", "b"});
  EXPECT_THAT(ReadNames("a,b\n#tag,c\n"),
              StopsAfter(first, "a comment or an edge"));
  EXPECT_THAT(ReadNames("a,b\nLi, Ann,c\n"), StopsAfter(first, "quote fields"));
  EXPECT_THAT(ReadNames("from,to\nAnn Li,\n"), Refuses("column 2 is empty"));
}

TEST(Names, CodePagesAreGuessedOrGiven) {
  EXPECT_THAT(ReadNames("\x80,a\n"),
              GivesAndWarns(Path({"€", "a"}), "Windows-1252"));
  EXPECT_THAT(ReadNames("\xDF,a\n", {.encoding = "CP1251"}),
              Gives(Path({"Я", "a"})));
  EXPECT_THAT(ReadNames("é,a\n\xE9,b\n"),
              StopsAfter(Path({"é", "a"}), "--encoding"));
  EXPECT_THAT(ReadNames("a,b\n", {.encoding = "nonsense"}),
              Refuses("unknown encoding"));
}

}  // namespace
}  // namespace vane::formats
