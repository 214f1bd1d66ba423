// Seeded random graphs, spelled in random ways.

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "tests/core/formats/expect.h"
#include "tests/core/formats/folder.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace vane::formats {
namespace {

using Random = std::mt19937_64;

std::string Pick(Random& random, std::initializer_list<const char*> choices) {
  return choices.begin()[random() % choices.size()];
}

// Ids of every length, since the fast path reads them eight digits at a time.
Batch RandomEdges(Random& random) {
  const auto id = [&random] {
    const uint64_t shift = random() % 64;
    return random() >> shift;
  };
  Batch batch;
  for (size_t left = 1 + random() % 40; left > 0; --left) {
    const VertexId u = id();
    batch.Add(u, id());
  }
  return batch;
}

std::string RandomTable(const Batch& edges, Random& random) {
  const std::string separator = Pick(random, {" ", "\t", ",", ";", "|", ", "});
  const std::string end = Pick(random, {"\n", "\r\n", "\r"});
  const std::string quote = Pick(random, {"", "", "\""});
  const std::string extra = Pick(random, {"", "", "0.5", "x", "\"a, b\""});
  const bool header = random() % 2 == 0;
  const bool numbered = header && random() % 2 == 0;
  const auto row = [&](const auto& number, const auto& u, const auto& v,
                       const std::string& last) {
    return absl::StrCat(numbered ? absl::StrCat(number, separator) : "", quote,
                        u, quote, separator, quote, v, quote,
                        extra.empty() ? "" : separator + last, end);
  };
  std::string text = Pick(random, {"", "\xEF\xBB\xBF"});
  text += Pick(random, {"", "# a comment", "Network"}) + end;
  if (header)
    text += row("id", Pick(random, {"Source", "FROM"}), "target", "w");
  for (size_t i = 0; i < edges.size(); ++i) {
    if (random() % 8 == 0) text += Pick(random, {"", " ", "% note"}) + end;
    text += row(i, edges.u[i], edges.v[i], extra);
  }
  if (random() % 2 == 0) text.resize(text.size() - end.size());
  return text;
}

Delivery RandomDelivery(Random& random) {
  return {.chunk = 1 + random() % 200,
          .limit = 1 + random() % 9,
          .pipe = random() % 2 == 0};
}

TEST(Property, SpellingAndDeliveryDoNotChangeTheEdges) {
  for (int seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const Batch edges = RandomEdges(random);
    const std::string text = RandomTable(edges, random);
    ASSERT_THAT(ReadBytes("g", text, {}, RandomDelivery(random)),
                Gives(Show(edges.view())))
        << "seed " << seed << "\n"
        << text;
  }
}

// The graph as a METIS file gives it back.
Batch Renumbered(const Batch& edges) {
  std::set<std::pair<VertexId, VertexId>> pairs;
  std::map<VertexId, VertexId> numbers;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (edges.u[i] == edges.v[i]) continue;
    pairs.insert(std::minmax(edges.u[i], edges.v[i]));
    numbers.insert({{edges.u[i], 0}, {edges.v[i], 0}});
  }
  VertexId next = 0;
  for (auto& [id, number] : numbers) number = ++next;
  Batch result;
  for (const auto& [u, v] : pairs) result.Add(numbers[u], numbers[v]);
  return result;
}

TEST(Property, EveryExportLoadsBack) {
  const Folder folder;
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const Batch edges = RandomEdges(random);
    const std::string format = Pick(random, {"g", "g.csv", "g.seq", "g.graph"});
    const std::string name = format + Pick(random, {"", ".gz", ".bz2", ".zst"});
    const Batch expected = format == "g.graph" ? Renumbered(edges) : edges;
    ASSERT_THAT(
        ReadBytes(name, folder.Export(name, edges), {}, RandomDelivery(random)),
        Gives(Show(expected.view())))
        << "seed " << seed;
  }
}

// A blank before a row keeps it from the fast paths, and changes nothing else.
TEST(Property, FastPathsReadWhatTheParserReads) {
  for (int seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const GraphOptions graph = {.text_ids = random() % 2 == 0,
                                .times = random() % 2 == 0,
                                .weights = random() % 2 == 0};
    const ReadOptions options = {.names = random() % 8 == 0, .skip_bad = true};
    const std::string gap = Pick(random, {",", ";", "\t", " ", "|"});
    const bool labelled = random() % 2 == 0;
    const std::string usual_time =
        Pick(random, {"1714564800", "1714564800123", "1714564800123456",
                      "1714564800123456789", "2024-05-01T12:00:00Z", "7"});
    const std::string header =
        absl::StrCat(labelled ? "label" + gap : "", "source", gap, "target",
                     gap, "time", gap, "weight");
    std::string fast = header + "\n";
    std::string slow = fast;
    for (size_t i = 0; i < 3 * kLayoutRows; ++i) {
      const auto cell = [&](const std::string& usual) {
        if (i < kLayoutRows || random() % 12 != 0) return usual;
        return Pick(random, {"",
                             "007",
                             "0",
                             "NA",
                             "nan",
                             "Total",
                             "$'a\\tb'",
                             "\"q\"",
                             "Zoë",
                             "a b",
                             " 5 ",
                             "1,5",
                             "1.222",
                             "-2.5e3",
                             "{}",
                             "...",
                             "12:00:00",
                             "2024-05-01",
                             "2024-05-01 12:00:00",
                             "20240501",
                             "20240501120000",
                             "99999999",
                             "100000000",
                             "7258118401",
                             "18446744073709551616",
                             "1714564800x",
                             "#"});
      };
      const auto id = [&] {
        return cell(absl::StrCat(graph.text_ids ? "user:" : "",
                                 random() >> random() % 64));
      };
      std::string row = labelled ? cell("x") + gap : "";
      for (const std::string& text : {id(), id(), cell(usual_time)})
        row += text + gap;
      row += cell("0.25");
      if (i > kLayoutRows && random() % 100 == 0) row = header;
      fast += row + "\n";
      slow += (i < kLayoutRows ? "" : " ") + row + "\n";
    }
    const Outcome got = ReadInto(graph, "g", fast, options);
    const Outcome wanted = ReadInto(graph, "g", slow, options);
    ASSERT_EQ(got.error, "") << "seed " << seed;
    ASSERT_EQ(got.updates, wanted.updates) << "seed " << seed;
    ASSERT_EQ(got.skipped, wanted.skipped) << "seed " << seed;
    ASSERT_EQ(got.warnings, wanted.warnings) << "seed " << seed;
  }
}

// The fuzz target aborts where the reader breaks its contract.
TEST(Property, DamagedFilesKeepTheReadersContract) {
  for (int seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    std::string input =
        "???" + std::string(1, '\0') + RandomTable(RandomEdges(random), random);
    for (size_t at : {uint64_t{0}, uint64_t{1}, uint64_t{2}, random(), random(),
                      random()}) {
      input[at % input.size()] = static_cast<char>(random());
    }
    ASSERT_EQ(LLVMFuzzerTestOneInput(
                  reinterpret_cast<const uint8_t*>(input.data()), input.size()),
              0);
  }
}

}  // namespace
}  // namespace vane::formats
