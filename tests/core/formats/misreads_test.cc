// Tables and lists as other tools write them: each is read right, warned of or
// refused.

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

constexpr char kNumbers[] = "17-18 17-19 18-19 19-20 20-17";
constexpr char kNames[] = "ann-bo ann-cy bo-cy cy-di di-ann";

// The graph above, with each row in the form `pattern`. In it U and V stand for
// the ends, and I and N for the row's number from 0 and from 1.
std::string Rows(absl::string_view pattern, bool names = false) {
  constexpr const char* kVertices[][4] = {{"17", "18", "19", "20"},
                                          {"ann", "bo", "cy", "di"}};
  constexpr std::pair<int, int> kEdges[] = {
      {0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 0}};
  std::string text;
  int row = 0;
  for (const auto& [u, v] : kEdges) {
    for (const char c : pattern) {
      text += c == 'U'               ? kVertices[names][u]
              : c == 'V'             ? kVertices[names][v]
              : c == 'I' || c == 'N' ? absl::StrCat(row + (c == 'N'))
                                     : std::string(1, c);
    }
    text += '\n';
    ++row;
  }
  return text;
}

Outcome ReadAs(bool names, absl::string_view text,
               const ReadOptions& options = {}) {
  return ReadInto({.text_ids = names}, "g.txt", text, options);
}

struct Shape {
  const char* above;
  const char* row;
  const char* below = "";

  std::string Text(bool names) const {
    return above + Rows(row, names) + below;
  }
};

TEST(Shapes, ThatHaveOneClearReadingGiveNoWarning) {
  const Shape shapes[] = {
      {"", "U V N"},
      {"", "U V 0,N"},
      {"", "U V {'weight': N, 'kind': 'a b'}"},
      {"", "U,V,{'weight': N, 'kind': 'a'}"},
      {"", "U -> V"},
      {"", "U::V::N"},
      {"", "U\x01V"},
      {"", "2024-05-0N 10:00:00 U V"},
      {"   payer payee\n", "I     U    V", "\n[5 rows x 2 columns]\n"},
      {"from\tto\tweight\n", "N\tU\tV\t3"},
      {"     [,1] [,2]\n", "[N,]   U   V"},
      {"# A tibble: 5 × 2\n   from    to\n  <dbl> <dbl>\n", "N  U  V"},
      {",Unnamed: 0,buyer,seller\n", "I,I,U,V"},
      {"id,buyer,seller\n", "N,U,V"},
      {"t,i,j\n", "N0,U,V"},
      {"creationDate|Person.id|Person.id\n", "170000000000N|U|V"},
      {"a:START_ID(P),n:int,b:END_ID(P)\n", "U,N,V"},
      {"~id,~from,~to\n", "N,U,V"},
      {"src_port,src_ip,dst_port,dst_ip\n", "N,U,80,V"},
      {"version account srcaddr dstaddr\n", "2 12345 U V"},
      {"#Interaction ID\tGene A\tGene B\n", "N\tU\tV"},
      {"Protein A\tSize\tProtein B\n", "U\tN\tV"},
      {"buyer,seller,flag1,flag2\n", "U,V,N,I"},
      {"V1,V2,V3\n", "U,V,N"},
      {"row,col,data\n", "U,V,N"},
      {"    0   1\n", "I  U  V"},
      {"user_id,friend_id\n", "U,V"},
      {"+----+---+---+\n| id | p | q |\n+----+---+---+\n", "| N | U | V |",
       "+----+---+---+\n5 rows in set (0.00 sec)\n\nmysql> \n"},
      {"┌───┬───┐\n│ p │ q │\n│ int32 │ varchar │\n├───┼───┤\n", "│ U │ V │",
       "├───┴───┤\n│ 5 rows  2 columns │\n└───────┘\n"},
      {"shape: (5, 2)\n┌───┬───┐\n│ p ┆ q │\n│ --- ┆ --- │\n│ i64 ┆ str "
       "│\n╞═══╪═══╡\n",
       "│ U ┆ V │", "└───┴───┘\n"},
      {"p    q\n---- ----\n", "U   V", "\n5 rows selected.\n"},
      {" p | q\n---+---\n", " U | V", "(5 rows)\n\nTime: 0.3 ms\n"},
  };
  for (const Shape& shape : shapes) {
    for (const bool names : {false, true}) {
      EXPECT_THAT(ReadAs(names, shape.Text(names)),
                  Gives(names ? kNames : kNumbers))
          << shape.Text(names);
    }
  }
}

TEST(Shapes, WhoseCellsSpeakAgainstTheFirstColumnsAreWarnedOf) {
  for (const Shape& shape :
       {Shape{"", "I,U,V"}, Shape{"", "N|U|V|1.5"}, Shape{"", "170000000N U V"},
        Shape{"", "N00 U V"}, Shape{"", "1 U V"}, Shape{"x,y,z\n", "N,U,V"}}) {
    for (const bool names : {false, true}) {
      EXPECT_THAT(ReadAs(names, shape.Text(names)),
                  GivesAndWarns(names ? kNames : kNumbers, "--columns=2,3"))
          << shape.Text(names);
      EXPECT_THAT(ReadAs(names, shape.Text(names), {.columns = "2,3"}),
                  Gives(names ? kNames : kNumbers));
    }
  }
  EXPECT_THAT(ReadAs(true, Rows("U knows V", true)),
              GivesAndWarns(kNames, "read as \"ann\" to \"bo\""));
}

TEST(Shapes, WhoseEndsLieFarToTheRightAreWarnedOf) {
  const auto twice = [](const char* row) {
    return Rows(row, true) + Rows(row, true);
  };
  const std::string edges = absl::StrCat(kNames, " ", kNames);
  for (const char* row : {"2B,410,U,N,V", "17000N.5\tCxN\tU\t80\tV"}) {
    EXPECT_THAT(ReadAs(true, twice(row)), GivesAndWarns(edges, "--columns=3,5"))
        << row;
  }
  EXPECT_THAT(ReadAs(false, "staff,salary,boss\n" + Rows("1U,500N,1V") +
                                Rows("2U,600N,2V")),
              Warns("--columns=1,3"));
}

TEST(Shapes, OfAHeaderAloneHaveNoEdge) {
  EXPECT_THAT(ReadAs(true, "payer,payee,date,amount\n"), Gives(""));
  EXPECT_THAT(ReadAs(true, "parent,child\n"), Gives("parent-child"));
}

TEST(Shapes, OfOrdinaryWeightedGraphsGiveNoWarning) {
  std::string star;
  std::string path;
  std::string sorted;
  for (int i = 1; i < 200; ++i) {
    absl::StrAppend(&star, "0 ", i, " ", i % 50, "\n");
    absl::StrAppend(&path, i, " ", i + 1, " ", i % 50, "\n");
    absl::StrAppend(&sorted, i / 20, " ", 900 + 7 * i, " ", i % 5, "\n");
  }
  for (const std::string& text : {star, path, sorted}) {
    const Outcome outcome = ReadAs(false, text);
    EXPECT_THAT(outcome,
                Gives(ReadAs(false, text, {.columns = "1,2"}).updates));
  }
}

TEST(Shapes, WithMoreThanAnEdgeInARowAreWarnedOf) {
  EXPECT_THAT(ReadAs(false, Rows("U V V U")), Warns("further columns"));
  EXPECT_THAT(ReadAs(true, Rows("edge(U, V).", true)), Warns("punctuation"));
  EXPECT_THAT(ReadAs(true, Rows("s=U t=V", true)), Warns("the key before"));
  EXPECT_THAT(ReadAs(true, Rows("(U, V)\t1.0")), Warns("decimals"));
  EXPECT_THAT(ReadAs(true, Rows("U -- V;", true)), Warns("punctuation"));
}

TEST(Shapes, WithAFirstRowOfTwoMeaningsAreWarnedOf) {
  for (const char* first : {"20 5\n", "4 5\n", "0 1\n", "hub A7\n"}) {
    EXPECT_THAT(ReadAs(false, first + Rows("U V")), Warns("--header")) << first;
    EXPECT_THAT(ReadAs(false, first + Rows("U V"), {.header = true}),
                Gives(kNumbers));
  }
  EXPECT_THAT(ReadAs(false, "5\n" + Rows("U,V"), {.header = true}),
              Gives(kNumbers));
  EXPECT_THAT(ReadAs(true, "hero,rival\n" + Rows("U,V", true)),
              Warns("--header"));
}

TEST(Shapes, ThatWereTruncatedForTheScreenAreWarnedOf) {
  for (const Shape& shape :
       {Shape{"   u  v\n", "I  U  V", "..  ...  ...\n"},
        Shape{"|u|v|\n", "|U|V|", "only showing top 5 rows\n"},
        Shape{"  u v\n", "N U V", "# ℹ 9 more rows\n"}}) {
    EXPECT_THAT(ReadAs(false, shape.Text(false)),
                GivesAndWarns(kNumbers, "truncated"));
  }
}

TEST(Shapes, OfSeparateKindsOfIdAskForBipartite) {
  for (const char* header : {"userId,movieId\n", ":START_ID(A),:END_ID(B)\n",
                             "doctor_id,ward_id\n"}) {
    const std::string text = absl::StrCat(header, "1,1\n2,1\n");
    EXPECT_THAT(ReadAs(false, text), Warns("--bipartite")) << header;
    EXPECT_THAT(ReadAs(false, text, {.bipartite = true}),
                Gives("1-1000000000001 2-1000000000001"));
  }
  EXPECT_THAT(ReadAs(false, "user,item\n1,7\n2,7\n"), Gives("1-7 2-7"));
}

TEST(Shapes, ThatAreNoListOfEdgesAreRefused) {
  const std::pair<const char*, const char*> files[] = {
      {"0 1 1\n1 0 0\n1 0 0\n", "matrix"},
      {"0 1 1 1\n1 0 1 1\n1 1 0 0\n1 1 0 0\n", "matrix"},
      {"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", "matrix"},
      {"0,2.5,3\n2,0,4\n3,7,0\n", "matrix"},
      {",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n", "matrix"},
      {";a;b;c\na;0;1;1\nb;1;0;0\nc;1;0;0\n", "matrix"},
      {"0 1 1 0 1\n1 0 0 1 0\n1 0 1 0 0\n", "matrix"},
      {"0 1 1 2\n1 0 2 1\n", "side by side"},
      {"0,0,1,1,2,2,3,3,4\n1,2,2,3,3,4,4,5,5\n1,1,1,1,1,1,1,1,1\n",
       "side by side"},
      {"#-c\n# GMT today\n1 1\n2 {}\n", "multiline"},
      {"0 3 0 6 0 8 1 4\n", "side by side"},
      {"/* by a tool */\nstrict graph G\n{\n1 -- 2\n}\n", "gvpr"},
      {"# 1\n2\n3\n# 2\n3\n", "LGL"},
      {"1 a\n2 b\n3 c\n#\n1 2\n2 3\n", "TGF"},
      {"Creator \"x\"\ngraph\n[\n", "GML"},
      {"<?xml version='1.0'?>\n<gexf>\n", "GEXF"},
      {"(1, 2)\n(2, 3)\n", "Python"},
      {"<a> <b> <c> .\n", "RDF"},
      {"PAR1\x15\x04", "Parquet"},
  };
  for (const auto& [text, word] : files) {
    for (const bool names : {false, true}) {
      EXPECT_THAT(ReadAs(names, text), Refuses(word)) << text;
    }
  }
}

TEST(Ids, ThatMayMergeOrBeMissingAreWarnedOf) {
  EXPECT_THAT(ReadAs(false, "5 7\n6 7\n8 007\n"),
              GivesAndWarns("5-7 6-7 8-7", "--names"));
  EXPECT_THAT(ReadAs(false, "123 456\n007 123\n"), Gives("123-456 7-123"));
  EXPECT_THAT(ReadAs(true, "from,to\na,NA\n"), Warns("missing value"));
  EXPECT_THAT(ReadAs(true, "from,to\na,\"NA\"\n"), Gives("a-\"NA\""));
  EXPECT_THAT(ReadAs(true, "from,to\na,b;c\nb,c\nc,d\n"),
              Warns("may be a list"));
}

TEST(Ids, MayBeHashtags) {
  const char* edges = R"("#a"-"#b" "#a"-c)";
  EXPECT_THAT(ReadAs(true, "from,to\n#a,#b\n#a,c\n# no edge\n"), Gives(edges));
  EXPECT_THAT(ReadAs(true, "#a #b\n#a c\n"), Gives(edges));
}

TEST(Adjacency, IsKnownByItsRows) {
  for (const char* text :
       {"1 2 3 4\n2 3\n3\n4\n", "1,2,3,4\n2,3,,\n3,,,\n4,,,\n",
        "1: 2, 3, 4\n2: [3]\n", "1\t2,3,4\n2\t3\n3\t\n4\t\n",
        "#-c\n# GMT today\n# \n1 2 3 4\n2 3\n"}) {
    for (const bool names : {false, true}) {
      EXPECT_THAT(ReadAs(names, text), Gives("1-2 1-3 1-4 2-3")) << text;
    }
  }
  EXPECT_THAT(ReadAs(false, "1 7 8 9\n2 7 8\n3 7\n"),
              GivesAndWarns("1-7 1-8 1-9 2-7 2-8 3-7", "--format=adjlist"));
  EXPECT_THAT(ReadAs(false, "1 7 8\n2 7\n"), Warns("--format=adjlist"));
  EXPECT_THAT(ReadBytes("g.adjlist", "1 7 8\n"), Gives("1-7 1-8"));
}

TEST(Adjacency, AHubsLineMayPassTheLimit) {
  std::string text = "0";
  Batch star;
  for (VertexId v = 1; text.size() < 3 * kMaxLineBytes; ++v) {
    absl::StrAppend(&text, " ", v);
    star.Add(0, v);
  }
  star.Add(5, 6);
  EXPECT_TRUE(testing::Value(ReadBytes("g.adjlist", text + "\n5 6\n"),
                             Gives(Show(star.view()))));
}

TEST(Sif, SkipsTheRelationAndLoneVertices) {
  EXPECT_THAT(ReadBytes("g.sif", "1 pp 2 3\n4\n"), Gives("1-2 1-3"));
  EXPECT_THAT(ReadInto({.text_ids = true}, "g.sif", "a b\tbinds to\tc\n"),
              Gives("\"a b\"-c"));
  EXPECT_THAT(ReadBytes("g.sif", "1 2\n"), Refuses("relation"));
}

TEST(Separator, TheFlagOverridesDetection) {
  EXPECT_THAT(ReadAs(true, "a,b~c\n", {.separator = "~"}), Gives("\"a,b\"-c"));
  EXPECT_THAT(ReadAs(true, "a,b c\n", {.separator = "space"}),
              Gives("\"a,b\"-c"));
  EXPECT_THAT(ReadAs(false, "1\t2\n", {.separator = "\\t"}), Gives("1-2"));
  EXPECT_THAT(ReadAs(false, "1 2\n", {.separator = "\""}),
              Refuses("--separator"));
}

}  // namespace
}  // namespace vane::formats
