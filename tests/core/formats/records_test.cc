// Formats whose edges and nodes have named attributes: GraphML and JSON.

#include <string>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

// Fails unless the file reads the same a byte at a time.
Outcome ReadRecords(absl::string_view text, const ReadOptions& options = {},
                    const std::string& path = "g") {
  const GraphOptions graph{.directed = true, .text_ids = true, .weights = true};
  Outcome outcome = ReadInto(graph, path, text, options);
  EXPECT_EQ(ReadInto(graph, path, text, options, {.chunk = 1, .limit = 1}),
            outcome);
  return outcome;
}

TEST(GraphmlKeys, GoByTheirNames) {
  EXPECT_THAT(ReadRecords(R"(<graphml>
<key id="d1" for="edge" attr.name="weight" attr.type="double"/>
<key id="d0" for="edge" attr.name="weight" attr.type="long"/>
<key id="d2" for="node" attr.name="weight"><default>9</default></key>
<graph>
<edge source="a" target="b"><data key="d0">3</data></edge>
<edge source="b" target="c"><data key="d1">0.5</data></edge>
<edge source="c" target="d"><data key="d2">7</data></edge>
<edge source="d" target="e"/>
</graph></graphml>)"),
              Gives("a-b*3 b-c*0.5 c-d*7 d-e"));
  const char* two =
      R"(<graphml><key id="x" attr.name="cost"/><key id="y" attr.name="length"/>
<edge source="a" target="b"><data key="x">3</data><data key="y">4</data></edge></graphml>)";
  EXPECT_THAT(ReadRecords(two), GivesAndWarns("a-b*3", "--weight-column"));
  EXPECT_THAT(ReadRecords(two, {.weight_column = "length"}), Gives("a-b*4"));
  EXPECT_THAT(ReadRecords(two, {.weight_column = "size"}),
              Refuses("no such column"));
}

TEST(GraphmlText, HasTheEncodingThatItDeclares) {
  const auto read = [](const char* encoding) {
    return ReadRecords(
        absl::StrCat("<?xml version='1.0'\n encoding='", encoding,
                     "'?><graphml><edge source='\xA4' target='b'/></graphml>"));
  };
  EXPECT_THAT(read("ISO-8859-15"), Gives("€-b"));
  EXPECT_THAT(read("iso-8859-1"), Gives("¤-b"));
  EXPECT_THAT(read("KOI8-U"), Gives("є-b"));
}

TEST(NodeAttributes, MayStandForIds) {
  for (
      const char* text : {
          R"(<graphml><key id="k" for="node" attr.name="label"/>
<node id="n0"><data key="k">kim</data></node><node id="n1"><data key="k">lee</data></node>
<edge source="n0" target="n1"/></graphml>)",
          R"(<graphml><node id="n0"><data key="g"><y:S><y:NodeLabel>kim<y:M/> </y:NodeLabel></y:S></data>
<graph><node id="n0::n0"><data key="g"><y:NodeLabel>lee</y:NodeLabel></data></node></graph></node>
<edge source="n0" target="n0::n0"/></graphml>)",
          R"({"nodes": [{"id": 4, "label": "kim"}, {"label": "lee", "id": 2}],
"links": [{"source": 4, "target": 2}]})",
          R"({"nodes": [{"label": "lee"}, {"label": "kim"}], "links": [{"source": 1, "target": 0}]})"}) {
    EXPECT_THAT(ReadRecords(text), Warns("--id-attribute=label")) << text;
    EXPECT_THAT(ReadRecords(text, {.id_attribute = "label"}), Gives("kim-lee"))
        << text;
    EXPECT_EQ(ReadRecords(text, {.id_attribute = "id"}).warnings, "");
    EXPECT_THAT(ReadRecords(text, {.id_attribute = "title"}),
                Refuses("--id-attribute"));
  }
  EXPECT_THAT(
      ReadRecords(
          R"({"nodes": [{"n": "kim"}, {"n": "kim"}], "links": [[0, 1]]})",
          {.id_attribute = "n"}),
      GivesAndWarns("kim-kim", "two nodes"));
  EXPECT_THAT(ReadRecords("a b\n", {.id_attribute = "n"}),
              Refuses("does not apply"));
}

TEST(Json, OneGraphInManyShapes) {
  for (
      const char* text :
      {"{\"src\":\"kim\",\"dst\":\"l\\u00e9e\",\"weight\":2}\r\n\r\n{"
       "\"weight\":0.5,\"dst\":7,\"src\":\"lée\"}",
       R"({"from":{"id":"kim"},"to":{"id":"lée"},"links":[1,{"a":2}],"amount":"2"}
{"from":{"id":"lée"},"to":{"id":7},"amount":5e-1})",
       "\uFEFF[\n {\"u\": \"kim\", \"v\": \"lée\", \"value\": 2},\n {\"u\": "
       "\"lée\", \"v\": 7, \"value\": 0.5}\n]",
       R"({"directed": true, "graph": {"name": "\"edges\": ["}, "nodes": [{"id": "kim"}],
"edges": [{"weight": 2, "source": "kim", "target": "lée", "key": 0, "note": "}],"},
{"source": "lée", "target": 7, "weight": 0.5}]})",
       R"({"elements": {"edges": [{"data": {"source": "kim", "target": "lée", "weight": 2}},
{"data": {"source": "lée", "target": "7", "weight": 0.5}}]}})",
       R"({"links": [["kim", "lée", 2], ["lée", 7, 0.5]]})"}) {
    EXPECT_THAT(ReadRecords(text), Gives("kim-lée*2 lée-7*0.5")) << text;
  }
}

TEST(Json, KeepsDirectionLargeIdsAndDeletes) {
  EXPECT_THAT(
      ReadRecords(
          R"({"directed": false, "links": [{"source": "a", "target": "b"}]})"),
      Gives("a-b b-a"));
  EXPECT_THAT(
      ReadRecords(
          R"({"links": [{"source": "a", "target": "b"}], "directed": false})"),
      GivesAndWarns("a-b", "not directed"));
  // As `vane watch --json` prints.
  EXPECT_THAT(
      ReadBytes(
          "-",
          R"({"outcome":"inserted","u":18446744073709551615,"v":2,"revision":1}
{"outcome":"expired","u":"2","v":"3","revision":2})"),
      Gives("18446744073709551615-2 !2-3"));
}

TEST(Json, ChoosesKeysAsATableChoosesColumns) {
  const char* text =
      R"({"n": "x", "buyer": "kim", "seller": "lee", "paid": 4})";
  EXPECT_THAT(ReadRecords(text), Warns("--columns=buyer,seller"));
  EXPECT_THAT(ReadRecords(text, {.columns = "buyer,seller"}),
              GivesAndWarns("kim-lee", "--weight-column=paid"));
  EXPECT_THAT(
      ReadRecords(text, {.columns = "seller,buyer", .weight_column = "paid"}),
      Gives("lee-kim*4"));
}

TEST(Json, AWeightIsFoundAmongManyKeys) {
  std::string keys;
  for (int i = 0; i < 500; ++i) absl::StrAppend(&keys, R"(,"k)", i, R"(":"x")");
  const std::string text =
      absl::StrCat(R"({"u":"a","v":"b")", keys, R"(,"weight":2,"size":3})");
  EXPECT_THAT(ReadRecords(text), Gives("a-b*2"));
  EXPECT_THAT(ReadRecords(text, {.weight_column = "Size"}), Gives("a-b*3"));
}

TEST(Json, DamageIsRefusedWithItsLine) {
  const std::string edge = R"({"u": "a", "v": "b"})";
  for (const char* bad :
       {R"({"u": "a", "v": })", R"({"u": "a", "v": null})", R"({"u": "a"})",
        R"({"u": 1 2, "v": 3})", "[1, 2, 3, 4]",
        R"([{"a":1,"b":2,"c":3,"d":4}, 5])", "7"}) {
    for (const std::string& text :
         {absl::StrCat(edge, "\n", bad, "\n", edge),
          absl::StrCat("[", edge, ",\n", bad, ",\n", edge, "]")}) {
      const char* path = text[0] == '[' ? "g.json" : "g.jsonl";
      EXPECT_THAT(ReadRecords(text, {}, path), StopsAfter("a-b", "line 2: "))
          << text;
      EXPECT_THAT(ReadRecords(text, {.skip_bad = true}, path), Gives("a-b a-b"))
          << text;
    }
  }
  EXPECT_THAT(ReadRecords("[" + edge + ",", {.skip_bad = true}),
              StopsAfter("a-b", "truncated"));
  EXPECT_THAT(ReadRecords("{\n\"a\": [\"b\"]}"), Refuses("no array under"));
}

TEST(Json, ADocumentMayBeOneLongLineButAnEdgeMayNot) {
  std::string text = R"({"edges":[)";
  Batch edges;
  for (VertexId i = 0; text.size() < 2 * kMaxLineBytes; ++i) {
    absl::StrAppend(&text, R"({"source":)", i, R"(,"target":7},)");
    edges.Add(i, 7);
  }
  text.back() = ']';
  EXPECT_TRUE(
      testing::Value(ReadBytes("g", text + "}"), Gives(Show(edges.view()))));
  EXPECT_THAT(ReadBytes("g.json", std::string(2 * kMaxLineBytes, '[')),
              Refuses("1 MiB"));
}

}  // namespace
}  // namespace vane::formats
