// The `compare` subcommand: every algorithm on every file, in the same orders.

#include <algorithm>
#include <filesystem>
#include <map>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/lab/commands.h"
#include "core/lab/files.h"
#include "core/lab/plot.h"
#include "core/lab/preset.h"
#include "core/lab/replay.h"
#include "core/lab/report.h"
#include "core/lab/stream.h"
#include "core/lab/usage.h"
#include "core/solve/solve.h"
#include "core/solve/verify.h"

namespace vane {
namespace {

struct Lineup {
  std::vector<std::string> algorithms;  // Spelled out, and distinct.
  // The algorithms in each pair of plots, by the suffix of the files' names.
  std::map<std::string, std::vector<size_t>> figures;
};

absl::Status Enter(absl::string_view spec, const std::string& figure,
                   Lineup* lineup) {
  VANE_ASSIGN_OR_RETURN(const auto engine, Engine::Create(spec));
  std::vector<std::string>& names = lineup->algorithms;
  const size_t index =
      std::ranges::find(names, engine->algorithm()) - names.begin();
  if (index == names.size()) names.push_back(engine->algorithm());
  std::vector<size_t>& curves = lineup->figures[figure];
  if (std::ranges::count(curves, index) == 0) curves.push_back(index);
  return absl::OkStatus();
}

absl::StatusOr<Lineup> ChooseAlgorithms(const CompareCommand& command) {
  Lineup lineup;
  if (!command.preset.empty()) {
    for (const auto& [spec, selected] : kPaperConfigurations) {
      if (selected) VANE_RETURN_IF_ERROR(Enter(spec, "", &lineup));
      const size_t colon = absl::string_view(spec).find(':');
      if (colon == absl::string_view::npos) continue;
      VANE_RETURN_IF_ERROR(
          Enter(spec, "-" + std::string(spec, colon), &lineup));
    }
  }
  for (const std::string& spec : command.algorithms) {
    VANE_RETURN_IF_ERROR(Enter(spec, "", &lineup));
  }
  if (lineup.algorithms.empty()) {
    return absl::InvalidArgumentError(
        "nothing to compare: give --algorithm=SPEC or --preset=paper");
  }
  if (!command.plots.empty() && lineup.figures[""].size() > kMaxCurves) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--plots draws at most ", kMaxCurves, " algorithms; choose fewer"));
  }
  return lineup;
}

std::string PlotPath(const std::string& folder, absl::string_view measure,
                     absl::string_view suffix) {
  return absl::StrCat(folder, "/", measure, suffix, ".svg");
}

absl::Status PrepareOutputs(const CompareCommand& command,
                            const Lineup& lineup) {
  std::vector<std::string> outputs = {command.csv};
  if (!command.plots.empty()) {
    VANE_RETURN_IF_ERROR(CheckPlotter());
    std::error_code error;
    std::filesystem::create_directories(command.plots, error);
    if (error) {
      return absl::ErrnoToStatus(error.value(),
                                 "cannot create the folder " + command.plots);
    }
    for (const auto& [suffix, curves] : lineup.figures) {
      outputs.push_back(PlotPath(command.plots, "quality", suffix));
      outputs.push_back(PlotPath(command.plots, "time", suffix));
    }
  }
  return CheckOutputs(outputs, command.files);
}

absl::StatusOr<Instance> Describe(const std::string& file, const Batch& clean) {
  VANE_ASSIGN_OR_RETURN(const StaticGraph graph,
                        StaticGraph::Create(FinalEdges(clean).view()));
  if (graph.edges.empty()) {
    return absl::FailedPreconditionError(absl::StrCat(
        file, ": no edge is left at the end, so there is nothing to compare"));
  }
  const Solution best = SolveFlow(graph);
  VANE_RETURN_IF_ERROR(Verify(graph, best));
  return Instance{file, clean.size(), graph.vertices(), graph.edges.size(),
                  best.max_out_degree};
}

absl::Status Measure(const CompareCommand& command, const std::string& file,
                     Comparison* comparison) {
  constexpr double kClockTick = 1e-9;  // A geometric mean cannot take a zero.
  VANE_ASSIGN_OR_RETURN(Batch loaded, LoadUpdates(file, command.read));
  const Batch clean = Clean(std::move(loaded));
  VANE_ASSIGN_OR_RETURN(Instance instance, Describe(file, clean));
  instance.shuffled = command.order == "auto" ? !HasDeletions(clean.view())
                                              : command.order == "shuffled";
  Note(absl::StrCat(file, ": ", instance.updates, " updates, optimum ",
                    instance.optimum, ", ",
                    instance.shuffled ? "shuffled" : "in file order"));

  for (Runs& runs : comparison->runs) runs.emplace_back();
  // Algorithms take turns, so that a slow spell of the machine is shared.
  for (uint64_t r = 0; r < command.repetitions; ++r) {
    const Batch shuffled =
        instance.shuffled ? Shuffle(clean, command.seed + r) : Batch();
    const BatchView updates = (instance.shuffled ? shuffled : clean).view();
    for (size_t i = 0; i < comparison->algorithms.size(); ++i) {
      VANE_ASSIGN_OR_RETURN(const auto engine,
                            Engine::Create(comparison->algorithms[i]));
      const double seconds = Replay(updates, engine.get()).seconds;
      comparison->runs[i].back().push_back({std::max(seconds, kClockTick),
                                            engine->max_out_degree(),
                                            instance.optimum});
    }
  }
  comparison->instances.push_back(std::move(instance));
  return absl::OkStatus();
}

absl::Status WritePlots(const std::string& folder, const Lineup& lineup,
                        const std::vector<Summary>& summaries) {
  for (const auto& [suffix, curves] : lineup.figures) {
    ProfilePlot quality = {"Quality", "τ = maximum out-degree / best"};
    ProfilePlot time = {"Time", "τ = time / fastest", /*logarithmic=*/true};
    for (const size_t i : curves) {
      quality.names.push_back(lineup.algorithms[i]);
      quality.ratios.push_back(summaries[i].file_degrees);
      time.ratios.push_back(summaries[i].file_seconds);
    }
    time.names = quality.names;
    for (const auto& [measure, plot] :
         {std::pair("quality", &quality), std::pair("time", &time)}) {
      plot->ratios = ProfileRatios(std::move(plot->ratios));
      VANE_ASSIGN_OR_RETURN(const std::string svg, DrawProfiles(*plot));
      VANE_RETURN_IF_ERROR(WriteText(PlotPath(folder, measure, suffix), svg));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CompareCommand::Run() const {
  const absl::StatusOr<Lineup> lineup = ChooseAlgorithms(*this);
  if (!lineup.ok()) return AsUsageError(lineup.status());
  VANE_RETURN_IF_ERROR(CheckInputs(files));
  VANE_RETURN_IF_ERROR(PrepareOutputs(*this, *lineup));

  Comparison comparison = {.algorithms = lineup->algorithms, .seed = seed};
  comparison.runs.resize(comparison.algorithms.size());
  for (const std::string& file : files) {
    VANE_RETURN_IF_ERROR(Measure(*this, file, &comparison));
  }

  // A file that cannot be written does not cost the other results.
  absl::Status status =
      Print(json ? ComparisonJson(comparison) : ComparisonTable(comparison));
  if (!csv.empty()) status.Update(WriteText(csv, ComparisonCsv(comparison)));
  if (!plots.empty()) {
    status.Update(WritePlots(plots, *lineup, Summarize(comparison.runs)));
  }
  return status;
}

}  // namespace vane
