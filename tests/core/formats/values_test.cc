// Times, weights and names: as flags spell them, and as files do.

#include "core/formats/values.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "core/limits.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

constexpr Micros kMayNoon = 1'714'564'800'000'000;

TEST(Values, TimesAreExact) {
  for (const char* text :
       {"2024-05-01T12:00:00Z", "2024-05-01 12:00:00", "2024-05-01t12:00z",
        "2024-05-01T14:30:00+02:30", "2024-05-01 07:00:00-05", "1714564800",
        "2024/5/1 12:00:00 UTC", "1714564800.0000009", "1.7145648e9"}) {
    EXPECT_EQ(ParseTime(text).value_or(0), kMayNoon) << text;
  }
  EXPECT_EQ(ParseTime("1714564800.000001").value(), kMayNoon + 1);
  EXPECT_EQ(ParseTime("-1.5").value(), -1'500'000);
  EXPECT_EQ(FormatTime(kMayNoon + 250'000), "2024-05-01T12:00:00.25Z");
  for (const Micros time : {kMinTime, Micros{-1}, Micros{0}, kMaxTime}) {
    EXPECT_EQ(ParseTime(FormatTime(time)).value(), time);
  }
  for (const char* text :
       {"", "now", "2023-02-29", "2024-05-01T24:00:00Z", "03/04/2024", "1e99",
        "0000-01-01", "1714564800000", "2024-05-01T12:00:00+", "1e"}) {
    EXPECT_FALSE(ParseTime(text).ok()) << text;
  }
}

TEST(Values, WeightsAreFiniteAndShort) {
  EXPECT_EQ(FormatWeight(0.1), "0.1");
  EXPECT_EQ(FormatWeight(3), "3");
  for (const double weight : {-0.0, 5e-324, 1.7976931348623157e308, 1.0 / 3}) {
    EXPECT_EQ(ParseWeight(FormatWeight(weight)).value(), weight);
  }
  for (const char* text : {"", "nan", "inf", "1e999", "1,5", "2x"}) {
    EXPECT_FALSE(ParseWeight(text).ok()) << text;
  }
}

TEST(Values, DurationsNeedAUnit) {
  for (const char* text : {"0", "90s", "15m", "36h", "7d", "250ms", "1us"}) {
    EXPECT_EQ(FormatDuration(ParseDuration(text).value()), text);
  }
  EXPECT_EQ(ParseDuration("1h30m").value(), 5'400'000'000);
  EXPECT_EQ(ParseDuration("1.5h").value(), 5'400'000'000);
  EXPECT_EQ(FormatDuration(ParseDuration("2w").value()), "14d");
  for (const char* text : {"", "5", "-1s", "s", "1y", "999999999999d"}) {
    EXPECT_FALSE(ParseDuration(text).ok()) << text;
  }
}

TEST(Values, APrintedNameIsOneHarmlessWord) {
  const std::pair<std::string, std::string> names[] = {
      {"alice", "alice"},
      {"Zoë", "Zoë"},
      {"007", "007"},
      {"@o'neil", "@o'neil"},
      {"New York", "\"New York\""},
      {"#\"x", "\"#\"\"x\""},
      {"$'a'", "\"$'a'\""},
      {"a\n'b c", R"($'a\n\'b\x20c')"},
      {"\x1b[2J", R"($'\x1b[2J')"},
      {"\u009b1", R"($'\xc2\x9b1')"},
      {"\u2028a", R"($'\xe2\x80\xa8a')"},
  };
  for (const auto& [name, printed] : names) {
    EXPECT_EQ(PrintableName(name), printed);
    EXPECT_EQ(ParsePrintedName(printed).value(), name);
  }
  EXPECT_FALSE(ParsePrintedName(R"($'\q')").ok());
}

Outcome ReadTimed(absl::string_view text, const ReadOptions& options = {}) {
  return ReadInto({.times = true, .weights = true}, "g", text, options);
}

TEST(ValueColumns, OneEdgeInManyShapes) {
  for (const char* text : {
           "source,target,time,weight\n7,8,2024-05-01T12:00:00Z,2.5\n",
           "Weight;Created At;From;To\n2,5;2024-05-01 12:00:00;7;8\n",
           "u\tv\tamount\ttimestamp\n7\t8\t2,5\t1714564800000\n",
           "src,dst,score,weight,ts\n7,8,9,\"2,5\",1714564800000000\n",
           "payer,payee,travel_time,cost,seen\n7,8,40,2.5,2024-05-01 12:00\n",
           "7 8 2.5 1714564800\n",
           "7 8 2024-05-01 14:00:00 +02:00 2.5\n",
           "7 8 {'time': 1714564800, 'a': 'x, y', 'weight': np.float64(2.5)}\n",
           "% asym posweighted\n7 8 2.5 1714564800\n",
           "# 9 1\n1 7 8 2024-05-01T12:00:00Z 2.5\n",
       }) {
    EXPECT_THAT(ReadTimed(text), Gives("7-8@2024-05-01T12:00:00Z*2.5")) << text;
    EXPECT_THAT(ReadBytes("g", text), Gives("7-8")) << text;
  }
}

TEST(ValueColumns, FlagsChooseColumnsAndUnits) {
  const char* text = "u,v,time,x,y\n7,8,1,2000,3\n";
  EXPECT_THAT(
      ReadTimed(text,
                {.time_column = "X", .weight_column = "5", .time_unit = "ms"}),
      Gives("7-8@1970-01-01T00:00:02Z*3"));
  EXPECT_THAT(ReadTimed(text, {.time_column = "none"}),
              GivesAndNotes("7-8", "it has no weights"));
  EXPECT_THAT(ReadTimed(text, {.time_column = "z"}), Refuses("no such column"));
  EXPECT_THAT(ReadTimed(text, {.time_column = "0"}), Refuses("no such column"));
  EXPECT_THAT(ReadTimed(text, {.time_unit = "h"}), Refuses("--time-unit"));
  EXPECT_THAT(ReadBytes("g", text, {.time_column = "3"}), Refuses("--times"));
  EXPECT_THAT(ReadTimed("7 8\n"), GivesAndNotes("7-8", "it has no times"));
}

TEST(ValueColumns, ADateThatEndsInTheYearNeedsAnOrder) {
  const std::string text = "u,v,date\n7,8,03/04/2024\n";
  EXPECT_THAT(ReadTimed(text, {.skip_bad = true}), Refuses("--date-order"));
  EXPECT_THAT(ReadTimed(text, {.date_order = "mdy"}),
              Gives("7-8@2024-03-04T00:00:00Z"));
  EXPECT_THAT(ReadTimed(text + "8,9,13/04/2024 1:30 PM\n"),
              GivesAndNotes("7-8@2024-04-03T00:00:00Z 8-9@2024-04-13T13:30:00Z",
                            "day first"));
}

TEST(ValueColumns, AmountsMayHaveMarksBetweenThousands) {
  const auto read = [](const char* amount) {
    return ReadInto({.weights = true}, "g",
                    absl::StrCat("u;v;amount\n7;8;", amount, "\n"));
  };
  for (const char* amount : {"1,222.5", "1.222,50", "1 222,5", "1'222.5"}) {
    EXPECT_THAT(read(amount), Gives("7-8*1222.5")) << amount;
  }
  EXPECT_THAT(read("-1,222,333"), Gives("7-8*-1222333"));
  EXPECT_THAT(read("1.222e3"), Gives("7-8*1222"));
  for (const char* amount : {"5%", "5 kg", "1,22.5", "1.222.5"}) {
    EXPECT_THAT(read(amount), Refuses("--weight-column")) << amount;
  }
}

TEST(ValueColumns, WhatCouldBeMisreadIsRefusedOrWarnedOf) {
  const auto read = [](const char* rows) {
    return ReadTimed(absl::StrCat("u,v,time,weight\n", rows));
  };
  EXPECT_THAT(read("7,8,1714564800000,1\n"),
              GivesAndNotes("7-8@2024-05-01T12:00:00Z*1", "milliseconds"));
  EXPECT_THAT(read("7,8,45413.5,1\n"), Warns("--time-unit"));
  EXPECT_THAT(ReadTimed("u;v;w\n7;8;5\n8;9;1.250\n"), Warns("thousands"));
  EXPECT_THAT(read("7,8,20240501,1\n"), Warns("--time-unit"));
  EXPECT_THAT(read("7,8,1714564800000,1\n8,9,1714564800,1\n"), Warns("line 3"));
  EXPECT_THAT(read("7,8,5,\"1,250\"\n"), Warns("thousands"));
  EXPECT_THAT(read("7,8,5,\n"), Warns("weight is missing"));
  EXPECT_THAT(read("7,8,5,0,5\n7,9,5,0,5\n"), Refuses("has 5 fields"));
  EXPECT_THAT(read("7,8,5,NaN\n"), Refuses("finite"));
  EXPECT_THAT(read("7,8,,1\n"), Refuses("time is empty"));
  EXPECT_THAT(ReadTimed("7 8 3 4\n"), Warns("--weight-column"));
}

TEST(ValueColumns, WatchOutputLoadsAsASequence) {
  const GraphOptions graph{.text_ids = true, .times = true, .weights = true};
  const char* text =
      "# revision 4\n0 a b\n1 a \"b c\" 2024-05-01T12:00:00Z -2\n0 a d\n"
      "1 a e\n1 a $'\\n' 1970-01-01T00:00:00Z\n";
  for (const size_t limit : {1, 2, 100}) {
    EXPECT_THAT(ReadInto(graph, "-", text, {.format = "seq"}, {.limit = limit}),
                Gives("!a-b a-\"b c\"@2024-05-01T12:00:00Z*-2 !a-d a-e "
                      "a-$'\\n'@1970-01-01T00:00:00Z"));
  }
  EXPECT_THAT(ReadInto({.weights = true}, "g.seq", "1 7 8 0.5\n"),
              Gives("7-8*0.5"));
}

}  // namespace
}  // namespace vane::formats
