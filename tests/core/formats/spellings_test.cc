// The ways that files spell times and amounts.

#include <random>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/formats/values.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"

namespace vane::formats {
namespace {

// Reads `cells`, which have bars between them, as a column called `name`. The
// updates are only the values, each after a blank.
Outcome ReadColumn(absl::string_view name, absl::string_view cells,
                   const ReadOptions& options = {}, const char* gap = "\t") {
  const std::string start = absl::StrCat("\n7", gap, "8", gap);
  Outcome outcome =
      ReadInto({.times = name != "weight", .weights = name == "weight"}, "g",
               absl::StrCat("from", gap, "to", gap, name, start,
                            absl::StrReplaceAll(cells, {{"|", start}})),
               options);
  absl::StrReplaceAll({{"7-8@", ""}, {"7-8*", ""}}, &outcome.updates);
  return outcome;
}

TEST(TimeSpellings, OfOneInstant) {
  for (const char* text : {
           "20210630T164510Z",
           "20210630T184510+0200",
           "2021-06-30T18:45:10+02:00[Europe/Paris]",
           "2021-06-30 18:45:10 Europe/Paris",
           "2021-06-30 18:45:10 +0200 CEST m=+0.004",
           "Wed, 30 Jun 2021 09:45:10 -0700 (PDT)",
           "Wed Jun 30 16:45:10 +0000 2021",
           "Wed Jun 30 12:45:10 EDT 2021",
           "Wed Jun 30 2021 17:45:10 GMT+0100 (British Summer Time)",
           "[30/Jun/2021:16:45:10 +0000]",
           "June 30th, 2021 at 4:45:10\u202FPM",
           "30JUN2021:16:45:10",
       }) {
    EXPECT_THAT(ReadColumn("seen", text), Gives("2021-06-30T16:45:10Z"))
        << text;
  }
  for (const char* text :
       {"31 Jun 2021", "2021-06-30 16:45 IST",
        "2021-06-30 16:45 Europe/Nowhere", "2021-06-30 16:45 Europe/../UTC",
        "Jun 30 16:45:10"}) {
    EXPECT_THAT(ReadColumn("time", text), Refuses("line 2")) << text;
  }
}

// Abseil writes what the reader must read back, by itself and by the format.
TEST(TimeSpellings, OfRandomInstants) {
  std::mt19937_64 random(1);
  for (const char* format :
       {"%Y%m%dT%H%M%S%z", "%a, %d %b %Y %H:%M:%S %z", "%B %d, %Y %I:%M:%S %p",
        "%a %b %e %H:%M:%S %Y", "%d-%b-%Y %H:%M:%S", "%Y/%m/%d %H:%M:%S %Z"}) {
    for (int i = 0; i < 40; ++i) {
      const absl::Time time =
          absl::FromUnixSeconds(static_cast<int64_t>(random() % 4'000'000'000));
      const int hours = absl::StrContains(format, "%z")
                            ? static_cast<int>(random() % 24) - 12
                            : 0;
      const std::string text =
          absl::FormatTime(format, time, absl::FixedTimeZone(3600 * hours));
      const std::string wanted = FormatTime(absl::ToUnixMicros(time));
      ASSERT_THAT(ReadColumn("time", text), Gives(wanted)) << text;
      ASSERT_THAT(ReadColumn("time", text, {.time_format = format}),
                  Gives(wanted))
          << text;
    }
  }
}

TEST(TimeSpellings, DigitsAreADateOnlyIfThatIsClear) {
  EXPECT_THAT(ReadColumn("date", "20210630"), Gives("2021-06-30T00:00:00Z"));
  EXPECT_THAT(ReadColumn("time", "202106301645|202107010900"),
              Gives("2021-06-30T16:45:00Z 2021-07-01T09:00:00Z"));
  EXPECT_THAT(ReadColumn("year", "1987", {.time_column = "year"}),
              Gives("1987-01-01T00:00:00Z"));
  EXPECT_THAT(ReadColumn("time", "20210630|20219999"),
              Gives("1970-08-22T22:03:50Z 1970-08-23T00:39:59Z"));
  EXPECT_THAT(ReadColumn("date", "20210630", {.time_unit = "s"}),
              Gives("1970-08-22T22:03:50Z"));
}

TEST(TimeSpellings, ANumberWithAnotherReadingNamesItsFlag) {
  const std::pair<const char*, const char*> columns[] = {
      {"1987|1993", "--time-format=%Y"},
      {"2021063016|2021063017", "--time-format=%Y%m%d%H"},
      {"31958|33100", "--time-unit=excel"},
      {"-43200000000", "--time-unit"},
      {"1.62507E+12", "rounded"}};
  for (const auto& [cells, words] : columns)
    EXPECT_THAT(ReadColumn("time", cells), Warns(words)) << cells;
  EXPECT_THAT(ReadColumn("time", "44377.69803", {.time_unit = "excel"}),
              Gives("2021-06-30T16:45:10Z"));
  EXPECT_THAT(ReadColumn("time", "1.62507151e9"),
              Gives("2021-06-30T16:45:10Z"));
}

TEST(TimeSpellings, AShortYearNeedsAFlag) {
  EXPECT_THAT(ReadColumn("posted", "6/30/21 16:45"), Refuses("--time-format"));
  for (const ReadOptions& options :
       {ReadOptions{.date_order = "mdy"},
        ReadOptions{.time_format = "%m/%d/%y %H:%M"}}) {
    EXPECT_THAT(ReadColumn("posted", "6/30/21 16:45", options),
                Gives("2021-06-30T16:45:00Z"));
  }
}

TEST(TimeFlags, GiveTheFormatAndTheZone) {
  EXPECT_THAT(ReadColumn("x", "2021 06 30 18h45m10.25",
                         {.time_format = "%Y %m %d %Hh%Mm%S.%f",
                          .time_zone = "+02:00"}),
              Gives("2021-06-30T16:45:10.25Z"));
  EXPECT_THAT(
      ReadColumn("time",
                 "2021-01-30 12:00|2021-06-30 12:00|2021-06-30 12:00Z|60",
                 {.time_zone = "Europe/Paris"}),
      Gives("2021-01-30T11:00:00Z 2021-06-30T10:00:00Z 2021-06-30T12:00:00Z "
            "1970-01-01T00:01:00Z"));
  EXPECT_THAT(
      ReadColumn("time", "2021-10-31 02:30", {.time_zone = "Europe/Paris"}),
      GivesAndWarns("2021-10-31T00:30:00Z", "twice"));
  EXPECT_THAT(
      ReadColumn("time", "2021|21st", {.time_format = "%Y"}),
      StopsAfter("2021-01-01T00:00:00Z", "line 3: time \"21st\" does not fit"));
  EXPECT_THAT(ReadColumn("time", "1", {.time_zone = "Mars/Base"}),
              Refuses("--time-zone"));
  for (const char* format : {"%H:%M", "%Y %j", "%Z %Y"}) {
    EXPECT_THAT(ReadColumn("time", "1", {.time_format = format}),
                Refuses("--time-format needs"));
  }
}

TEST(AmountSpellings, TheColumnShowsWhatItsMarksMean) {
  const std::pair<const char*, const char*> columns[] = {
      {"4,096|1,048,576", "4096 1048576"},
      {"4,096|0.5", "4096 0.5"},
      {"4.096|0,5", "4096 0.5"},
      {"4.096|1.024,5", "4096 1024.5"},
      {"12,34,567", "1234567"},
      {"£4,096|-£3|(£2.50)|7-", "4096 -3 -2.5 -7"},
      {"4\u00A0096,50 €|EUR 3|\u22122 €", "4096.5 3 -2"},
      {"4.096|2.500", "4.096 2.5"}};
  for (const auto& [cells, weights] : columns) {
    const bool mixed = absl::StrContains(cells, "EUR");
    const Outcome outcome = ReadColumn("weight", cells);
    EXPECT_EQ(outcome.updates, weights) << outcome.error;
    EXPECT_EQ(outcome.warnings.empty(), !mixed) << outcome.warnings;
  }
}

TEST(AmountSpellings, MarksThatShowNothingNeedTheFlag) {
  for (const char* gap : {"\t", ";"}) {
    EXPECT_THAT(ReadColumn("weight", "12|4.096|2.500", {}, gap),
                Warns("--decimal"));
    EXPECT_THAT(
        ReadColumn("weight", "12|4.096|2.500", {.decimal = "comma"}, gap),
        Gives("12 4096 2500"));
    EXPECT_THAT(ReadColumn("weight", "12|4.096|2,500", {.decimal = "."}, gap),
                Gives("12 4.096 2500"));
  }
  EXPECT_THAT(ReadColumn("weight", "0.5", {.decimal = "comma"}),
              Refuses("another decimal mark"));
  EXPECT_THAT(ReadColumn("weight", "1", {.decimal = "dot"}),
              Refuses("--decimal takes"));
  std::string cells = "4.096|";
  for (size_t i = 0; i < kSampleLines; ++i) cells += "7|";
  EXPECT_THAT(ReadColumn("weight", cells + "1.024,5").warnings,
              testing::HasSubstr("--decimal"));
}

}  // namespace
}  // namespace vane::formats
