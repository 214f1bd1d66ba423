// Which column of a table gets which role, and the doubts that are left.

#include <string>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

Outcome ReadArcs(absl::string_view text, const ReadOptions& options = {}) {
  return ReadInto({.directed = true, .text_ids = true}, "g", text, options);
}

Outcome ReadEvents(absl::string_view text, const ReadOptions& options = {}) {
  return ReadInto({.text_ids = true, .times = true}, "g", text, options);
}

Outcome ReadAmounts(absl::string_view text, const ReadOptions& options = {}) {
  return ReadInto({.text_ids = true, .weights = true}, "g", text, options);
}

TEST(Ends, AreFoundByTheirNames) {
  for (const char* text : {
           "head,predicate,tail\nkim,owns,lee\nmo,sold,ned\n",
           "head_id,rel_id,tail_id\nkim,owns,lee\nmo,sold,ned\n",
           "h,r,t\nkim,owns,lee\nmo,sold,ned\n",
           ("from_bank,from_account,to_bank,to_account\n"
            "A,kim,B,lee\nA,mo,B,ned\n"),
           "ref,originator,beneficiary\nr1,kim,lee\nr2,mo,ned\n",
           "input_key,output_key\nkim,lee\nmo,ned\n",
       }) {
    EXPECT_THAT(ReadArcs(text), Gives("kim-lee mo-ned")) << text;
  }
}

TEST(Ends, WithARivalShowTheFirstEdgeAndTheFlag) {
  EXPECT_THAT(ReadArcs("From City,Person,To "
                       "City,Person.1\nRio,kim,Ulm,lee\nRio,mo,Ulm,ned\n"),
              GivesAndWarns(
                  "kim-lee mo-ned",
                  "the first edge was read as \"kim\" to \"lee\"; confirm that "
                  "with --columns=2,4, or pass others such as --columns=1,3"));
  EXPECT_THAT(ReadArcs("ticket,old_team,new_team\nt7,red,blue\nt3,pink,grey\n"),
              GivesAndWarns("red-blue pink-grey", "--columns=2,3"));
  EXPECT_THAT(ReadArcs("order_id,buyer,seller\no7,kim,lee\no3,mo,ned\n"),
              Warns("--columns=2,3"));
  EXPECT_THAT(ReadArcs("head,tail\nkim,lee\n"),
              GivesAndWarns("lee-kim", "--columns=1,2"));
  EXPECT_THAT(ReadArcs("tail,head\nkim,lee\n"), Gives("kim-lee"));
  EXPECT_THAT(ReadArcs("from,action,date\nkim,follow,2021-06-30\n"),
              Warns("--columns"));
  EXPECT_THAT(ReadArcs("mentor,pupil\nkim,lee\nlee,mo\n"), Warns("--header"));
}

TEST(Ends, OfTwoKindsAskForBipartite) {
  EXPECT_THAT(ReadBytes("g", "2\t1\t4\t880000000\n2\t2\t3\t880000700\n"),
              Warns("--bipartite"));
  EXPECT_THAT(ReadBytes("g", "2\t1\t4\t880000000\n2\t3\t3\t880000700\n"),
              Gives("2-1 2-3"));
  const char* listed =
      "user,movie,time,embedding\n1,1,9,.5,.1,.7\n2,1,12,.2,.4,.3\n";
  EXPECT_THAT(ReadInto({.times = true}, "g", listed),
              GivesAndWarns("1-1@1970-01-01T00:00:09Z 2-1@1970-01-01T00:00:12Z",
                            "--bipartite"));
}

TEST(Actions, InsertAndDelete) {
  for (const char* text : {
           ("from,to,event\nkim,lee,subscribe\nkim,mo,subscribe\n"
            "kim,lee,Unsubscribe\n"),
           "from,to,what\nkim,lee,added\nkim,mo,added\nkim,lee,removed\n",
           "op,from,to\nI,kim,lee\nU,kim,mo\nD,kim,lee\n",
           "+ kim lee\n+ kim mo\n- kim lee\n",
           "ADD_EDGE kim lee\nADD_EDGE kim mo\nDROP_EDGE kim lee\n",
       }) {
    EXPECT_THAT(ReadArcs(text), Gives("kim-lee kim-mo !kim-lee")) << text;
  }
  EXPECT_THAT(
      ReadArcs("from,to,op\na,b,add\na,b,del\n", {.action_column = "none"}),
      Gives("a-b a-b"));
}

TEST(Actions, MayFirstDeleteBelowTheSample) {
  std::string text = "from,to,action\n";
  for (size_t i = 0; i < 2 * kSampleLines; ++i)
    absl::StrAppend(&text, "0,", i + 1, ",follow\n");
  const Outcome outcome = ReadBytes("g", text + "0,1,unfollow\n0,2,follow\n");
  EXPECT_TRUE(absl::EndsWith(outcome.updates, " !0-1 0-2"));
  EXPECT_EQ(outcome.warnings, "");
}

TEST(Actions, ThatAreUnclearAreWarnedOfUntilTheFlagSettlesThem) {
  const std::pair<const char*, const char*> files[] = {
      {"u,v,op\n1,2,1\n1,2,0\n", "op"},
      {"u,v,is_deleted\n1,2,false\n1,2,true\n", "is_deleted=true"},
      {"u,v,status\n1,2,open\n1,2,revoked\n", "3"},
      {"u,v,action\n1,2,hire\n1,2,fire\n", "action=FIRE"}};
  for (const auto& [text, flag] : files) {
    EXPECT_THAT(ReadBytes("g", text),
                GivesAndWarns("1-2 1-2", "--action-column"))
        << text;
    EXPECT_THAT(ReadBytes("g", text, {.action_column = flag}),
                Gives("1-2 !1-2"))
        << text;
  }
  EXPECT_THAT(ReadBytes("g", "u,v,event\n1,2,follow\n1,2,like\n1,2,unlike\n"),
              Warns("several kinds"));
  EXPECT_THAT(ReadBytes("g", "u,v,action\n1,2,view\n1,3,cart\n2,3,buy\n"),
              Gives("1-2 1-3 2-3"));
  EXPECT_THAT(ReadBytes("g", "u,v,sign\n1,2,+\n1,3,-\n"), Gives("1-2 1-3"));
}

TEST(Directions, AnUndirectedRowGivesBoth) {
  for (const char* text :
       {"Source,Target,Type\nkim,lee,Directed\nlee,mo,Undirected\n",
        "source,target,directed\nkim,lee,true\nlee,mo,false\n"}) {
    EXPECT_THAT(ReadArcs(text), Gives("kim-lee lee-mo mo-lee")) << text;
    EXPECT_THAT(ReadArcs(text, {.direction_column = "none"}),
                Gives("kim-lee lee-mo"));
    EXPECT_THAT(ReadInto({.text_ids = true}, "g", text),
                Gives("kim-lee lee-mo"));
  }
}

TEST(TimeColumns, AreJoined) {
  for (const char* text : {
           "from,to,day,time\nkim,lee,2021-06-30,16:45:10\n",
           "from;to;Uhrzeit;Datum\nkim;lee;16:45:10;30.06.2021\n",
           "from,to,date,time\nkim,lee,20210630,4:45:10 PM\n",
           "from,to,time,tz\nkim,lee,2021-06-30 12:45:10,America/New_York\n",
           "from,to,date,time,offset\nkim,lee,2021-06-30,18:45:10,+02:00\n",
           "from,to,time,tz\nkim,lee,2021-06-30T16:45:10Z,Asia/Tokyo\n",
       }) {
    EXPECT_THAT(ReadEvents(text), Gives("kim-lee@2021-06-30T16:45:10Z"))
        << text;
  }
  EXPECT_THAT(ReadEvents("from,to,y,m,d\nkim,lee,2021,6,30\n",
                         {.time_column = "y,m,5", .time_format = "%Y %m %d"}),
              Gives("kim-lee@2021-06-30T00:00:00Z"));
  EXPECT_THAT(
      ReadEvents("from,to,date,time\na,b,2021-06-30,16:45\nb,c,2021-06-30,\n"),
      StopsAfter("a-b@2021-06-30T16:45:00Z", "line 3: the time is empty"));
}

TEST(LeftOverColumns, ThatCouldChangeTheMeaningAreWarnedOf) {
  const std::pair<const char*, const char*> files[] = {
      {"kim lee 0\nlee mo 86\n", "--time-column=3"},
      {"from,to,year\nkim,lee,1987\n", "--time-column=3"},
      {"from,to,pinged\nkim,lee,1625071510000\n", "--time-column=3"},
      {"from,to,date,duration\nkim,lee,2021-06-30,00:04:10\n",
       "--time-column=3,4"},
      {"from,to,date,hour\nkim,lee,2021-06-30,16\n", "--time-column=3,4"},
      {"from,to,time,zone\nkim,lee,2021-06-30 16:45,Eastern\n", "--time-zone"}};
  for (const auto& [text, flag] : files)
    EXPECT_THAT(ReadEvents(text), Warns(flag)) << text;
  EXPECT_THAT(ReadAmounts("from,to,calls\nkim,lee,4\n"),
              GivesAndWarns("kim-lee", "--weight-column=3"));
  EXPECT_THAT(ReadEvents("from,to,amount,order_id\nkim,lee,4,77\n"),
              Gives("kim-lee"));
}

TEST(WeightColumns, GoByTheirNamesWhateverTheirSize) {
  EXPECT_THAT(ReadAmounts("from,to,value\nkim,lee,1234567891\n"),
              Gives("kim-lee*1234567891"));
  EXPECT_THAT(ReadAmounts("from,to,count,cost\nkim,lee,3,7.5\n"),
              GivesAndWarns("kim-lee*7.5", "--weight-column"));
}

TEST(Dictionaries, MayHoldListsAndOtherDictionaries) {
  EXPECT_THAT(
      ReadAmounts("kim lee {'tags': ['a', 'b'], 'weight': 2}\n"
                  "lee mo {'weight': 3, 'old': {'a': (1, 2), 'weight': 9}}\n"),
      Gives("kim-lee*2 lee-mo*3"));
  EXPECT_THAT(
      ReadAmounts("kim lee {}\nlee mo {'note': 'it\\'s, \"x\"', 'cost': 3}\n"),
      Gives("kim-lee lee-mo*3"));
}

TEST(Twins, ThatDifferInInvisibleCharactersAreWarnedOf) {
  for (const char* rows :
       {"Kim Wu,a\nKim\u00A0Wu,b\n", "Kim\u202FWu,a\nKim Wu,b\n",
        "Zo\u00ADë,a\nZoë,b\n", "kim,a\nkim\u200E,b\n"}) {
    EXPECT_THAT(ReadArcs(absl::StrCat("from,to\n", rows)),
                Warns("line 3: name"))
        << rows;
  }
  EXPECT_EQ(ReadArcs("from,to\nKim\u00A0Wu,a\nKim\u00A0Wu,b\n").warnings, "");
  EXPECT_THAT(ReadArcs("from,to\n7,8.0\n8,9.0\n"),
              Warns("\"8.0\" is not the name \"8\""));
}

TEST(Twins, AreFoundFarApart) {
  std::string rows;
  for (size_t i = 0; i < 20'000; ++i)
    absl::StrAppend(&rows, "u", i, ",v", i, "\n");
  for (const auto& [first, second] :
       {std::pair{"a b", "a\u00A0b"}, {"a\u00A0b", "a b"}}) {
    EXPECT_THAT(ReadArcs(absl::StrCat("from,to\n", first, ",x\n", rows, second,
                                      ",y\n", rows))
                    .warnings,
                testing::HasSubstr("line 20003"));
  }
}

TEST(Refusals, GiveTheLine) {
  const std::string nul =
      std::string("from,to\nkim,lee\nm") + '\0' + "o,ned\nned,ola\n";
  EXPECT_THAT(ReadArcs(nul), StopsAfter("kim-lee", "line 3: "));
  EXPECT_THAT(ReadArcs(nul, {.skip_bad = true}), Gives("kim-lee ned-ola"));
  for (const char* text :
       {"# m\n0 1 1\n1 0 0\n1 0 0\n", "\n1 6 7\n0 7 6\n", "\ndigraph {\n"}) {
    EXPECT_THAT(ReadBytes("g", text), Refuses("g: line 2: ")) << text;
  }
}

}  // namespace
}  // namespace vane::formats
