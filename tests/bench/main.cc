// vane-bench MEASURE [NAME=VALUE...]: takes one measurement for bench.py, and
// prints its figures as JSON.

#include <iostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/process.h"
#include "tests/bench/fairness.h"
#include "tests/bench/gateway.h"
#include "tests/bench/measures.h"
#include "tests/bench/questions.h"
#include "tests/bench/ranks.h"
#include "tests/bench/selects.h"
#include "tests/bench/writes.h"

namespace vane {
namespace {

Figures MeasureRecipe(const std::string& measure,
                      const std::map<std::string, std::string>& given) {
  const TimedRecipe recipe = {.shape = given.at("shape"),
                              .edges = std::stoull(given.at("edges")),
                              .ids = given.at("ids"),
                              .times = given.at("times"),
                              .weights = given.contains("weights")};
  if (measure == "save-edges") {
    SaveEdges(recipe, given.at("path"));
    return {};
  }
  if (measure == "newest-pages")
    return MeasureNewestPages(recipe, given.at("server"));
  if (measure == "hub-pages")
    return MeasureHubPages(recipe, given.at("server"));
  if (measure == "sorted-sets")
    return MeasureSortedSets(recipe, std::stoi(given.at("port")));
  if (measure == "keep-reading")
    return KeepReading(recipe, given.at("server"), given.at("read"));
  if (measure == "expiry") return MeasureExpiry(recipe, given.at("server"));
  throw std::invalid_argument("unknown measure of a shape: " + measure);
}

// These two measure Redis if they are given a port, and otherwise Vane.
Figures MeasureEvents(const std::map<std::string, std::string>& given) {
  const EventRecipe recipe = {.pairs = std::stoull(given.at("pairs")),
                              .repeats = std::stoull(given.at("repeats")),
                              .rule = given.at("rule")};
  return given.contains("port")
             ? MeasureEventsRedis(recipe, std::stoi(given.at("port")))
             : MeasureEventsVane(recipe, given.contains("replace"),
                                 given.at("server"));
}

Figures MeasureFollows(const std::map<std::string, std::string>& given) {
  const uint64_t calls = std::stoull(given.at("calls"));
  const int threads = std::stoi(given.at("threads"));
  return given.contains("port")
             ? MeasureFollowsRedis(calls, threads, std::stoi(given.at("port")))
             : MeasureFollowsVane(calls, threads, given.at("server"));
}

Figures Measure(const std::string& measure,
                std::map<std::string, std::string> given) {
  if (measure == "prepare")
    SaveWorkload(MakeUpdates(given.at("source")), given.at("workload"));
  if (measure == "empty") ServeEmpty();
  if (measure == "relay")
    ServeRelay(std::stoi(given.at("port")), std::stoi(given.at("ms")));
  if (measure == "prepare" || measure == "empty") return {};
  if (measure == "scale") return MeasureScale(std::stoull(given.at("edges")));
  if (measure == "probe-vane") return ProbeVane(given.at("server"));
  if (measure == "probe-redis") return ProbeRedis(std::stoi(given.at("port")));
  if (measure == "export") return KeepExporting(given.at("server"));
  if (measure == "cycle-checks")
    return MeasureCycleChecks(std::stoull(given.at("payments")),
                              given.at("server"));
  if (measure == "hub") return MeasureHub(given.at("server"));
  if (measure == "neighbor") return ProbeOtherGraphs(given.at("server"));
  if (measure == "watchers")
    return KeepWatching(given.at("server"), given.at("graph"),
                        std::stoi(given.at("count")));
  if (measure == "star")
    return LoadStar(given.at("server"), std::stoull(given.at("edges")));
  if (measure == "small-graphs")
    return LoadSmallGraphs(given.at("server"), std::stoi(given.at("count")));
  if (measure == "links-vane")
    return MeasureLinksVane(std::stoull(given.at("edges")), given.at("server"));
  if (measure == "links-redis")
    return MeasureLinksRedis(std::stoull(given.at("edges")),
                             std::stoi(given.at("port")));
  if (measure == "alerts")
    return MeasureAlerts(given.at("server"), std::stoull(given.at("window")),
                         std::stod(given.at("seconds")));
  if (measure == "select") return MeasureSelect(given);
  if (measure == "http-timelines")
    return MeasureHttpTimelines(std::stoi(given.at("users")),
                                given.at("server"),
                                std::stoi(given.at("port")));
  if (measure == "events") return MeasureEvents(given);
  if (measure == "follows") return MeasureFollows(given);
  if (given.contains("shape")) return MeasureRecipe(measure, given);
  if (measure == "window")
    return MeasureWindow(given.at("server"), given.contains("ttl"),
                         std::stod(given.at("seconds")));
  if (measure == "blocking-vane")
    return MeasureBlockingVane(given.at("server"),
                               std::stoi(given.at("threads")));
  if (measure == "blocking-redis")
    return MeasureBlockingRedis(std::stoi(given.at("port")),
                                std::stoi(given.at("threads")));

  const Workload workload = LoadWorkload(given.at("workload"), given.at("ids"));
  if (given.contains("wait")) {
    std::cout << "ready" << std::endl;
    std::cin.get();
  }
  if (measure == "engine")
    return MeasureEngine(workload, given.at("algorithm"),
                         given.contains("index"));
  if (measure == "reinserts")
    return MeasureReinserts(workload, given.at("path"));
  if (measure == "rings")
    return CountPlantedRings(workload, std::stoull(given.at("batch")));
  if (measure == "hash-set") return MeasureHashSet(workload);
  if (measure == "vane")
    return MeasureVane(workload, given.at("server"), given.contains("query"));
  if (measure == "redis")
    return MeasureRedis(workload, std::stoi(given.at("port")),
                        given.contains("query"), given.contains("both"));

  if (measure == "directed-vane")
    return MeasureDirectedVane(workload, given.contains("uuids"),
                               given.at("server"));
  if (measure == "directed-redis")
    return MeasureDirectedRedis(workload, given.contains("uuids"),
                                std::stoi(given.at("port")));
  if (measure == "watched")
    return MeasureWatched(workload, given.at("server"),
                          given.contains("watch"));
  if (measure == "questions")
    return MeasureQuestions(workload, given.at("server"),
                            std::stoi(given.at("pid")),
                            given.contains("paths"));
  if (measure == "suggestions")
    return MeasureSuggestions(
        workload, given.at("server"), std::stoi(given.at("pid")),
        std::stoi(given.at("port")), std::stoi(given.at("redis_pid")));
  if (measure == "ask")
    return KeepAsking(workload, given.at("server"), given.at("question"));
  if (measure == "http-reads")
    return MeasureHttpReads(workload.uniform, std::stoi(given.at("port")));
  if (measure == "unary")
    return MeasureUnary(workload.uniform, given.at("server"),
                        given.contains("check"));
  throw std::invalid_argument("unknown measure: " + measure);
}

}  // namespace
}  // namespace vane

int main(int argc, char** argv) {
  vane::TuneProcess();
  std::map<std::string, std::string> given;
  for (int i = 2; i < argc; ++i)
    given.insert(std::pair<std::string, std::string>(
        absl::StrSplit(argv[i], absl::MaxSplits('=', 1))));
  const auto field = [](std::string* out, const auto& figure) {
    absl::StrAppendFormat(out, "\"%s\": %.9g", figure.first, figure.second);
  };
  std::cout << "{" +
                   absl::StrJoin(vane::Measure(argc > 1 ? argv[1] : "", given),
                                 ", ", field) +
                   "}\n";
}
