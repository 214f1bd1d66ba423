// vane-lab: the orientation algorithms and solvers on files, with no server.

#include <CLI/CLI.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <new>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/version.h"
#include "core/formats/flags.h"
#include "core/lab/commands.h"
#include "core/lab/files.h"
#include "core/lab/usage.h"
#include "core/orient/spec.h"

namespace vane {
namespace {

constexpr int kExitFailure = 1;
constexpr int kExitUsage = 2;
constexpr uint64_t kMaxRepetitions = 10'000;

// CLI11 by itself would wrap -1 round and read 010 as octal.
CLI::Validator Whole(uint64_t least,
                     uint64_t most = std::numeric_limits<uint64_t>::max()) {
  return {
      [least, most](std::string& text) {
        uint64_t value = 0;
        if (!absl::SimpleAtoi(text, &value) || value < least || value > most) {
          return absl::StrCat("'", text, "' is not a whole number from ", least,
                              " to ", most);
        }
        text = absl::StrCat(value);
        return std::string();
      },
      ""};
}

CLI::Validator Positive() {
  return {[](const std::string& text) {
            double value = 0;
            return absl::SimpleAtod(text, &value) && value > 0
                       ? std::string()
                       : absl::StrCat("'", text, "' is not a number over 0");
          },
          ""};
}

CLI::Option* AddSeed(CLI::App* app, uint64_t* seed, const std::string& help) {
  return app->add_option("--seed", *seed, help)
      ->transform(Whole(0))
      ->capture_default_str();
}

// The flags of a command that turns one file into one orientation.
template <typename Command>
void AddFileFlags(CLI::App* app, Command* command) {
  app->add_option("FILE", command->file, "A graph file, or - for stdin")
      ->required();
  CLI::Option* output =
      app->add_option("-o,--output", command->output,
                      "Write the orientation: u v is an edge stored at u")
          ->type_name("FILE");
  app->add_option("--output-format", command->output_format,
                  "edgelist, csv, tsv or seq (default: by the file's name)")
      ->type_name("FORMAT")
      ->needs(output);
}

// The flags of every command that reads graphs and prints a result.
template <typename Command>
void AddCommonFlags(CLI::App* app, Command* command) {
  app->add_flag("--json", command->json, "Print the result as one JSON object");
  AddReadFlags(*app, &command->read);
  command->read.note = Note;
}

std::string AlgorithmsHelp() {
  return absl::StrCat("A SPEC is NAME[:KEY=VALUE,...]. Defaults and ranges:\n",
                      DescribeAlgorithms(), "\n\n");
}

CLI::App* AddReplay(CLI::App& root, ReplayCommand* command) {
  CLI::App* app =
      root.add_subcommand("replay", "Run one algorithm over a file's updates");
  app->add_option("-a,--algorithm", command->algorithm, "The algorithm")
      ->type_name("SPEC")
      ->capture_default_str();
  CLI::Option* shuffle = app->add_flag("--shuffle", command->shuffle,
                                       "Use a random order, not the file's");
  AddSeed(app, &command->seed, "Decides the random order")->needs(shuffle);
  CLI::Option* trace =
      app->add_option("--trace", command->trace,
                      "Write the maximum out-degree over time, as CSV")
          ->type_name("FILE");
  app->add_option("--trace-every", command->trace_every,
                  "Updates between rows (default: for up to 1000 rows)")
      ->transform(Whole(1))
      ->needs(trace);
  AddFileFlags(app, command);
  AddCommonFlags(app, command);
  app->footer(AlgorithmsHelp() + R"(Examples:
  vane-lab replay graph.txt --algorithm=bfs:depth=3 --shuffle --seed=7
  vane-lab replay updates.seq --trace=delta.csv --output=oriented.txt)");
  return app;
}

CLI::App* AddSolve(CLI::App& root, SolveCommand* command) {
  CLI::App* app =
      root.add_subcommand("solve", "Orient a file's final graph all at once");
  app->add_option("-m,--method", command->method,
                  "flow: exact and fast. ilp: the paper's integer program. "
                  "lp: its relaxation, rounded")
      ->check(CLI::IsMember({"flow", "ilp", "lp"}))
      ->capture_default_str();
  app->add_option("--time-limit", command->time_limit, "For ilp and lp")
      ->type_name("SECONDS")
      ->check(Positive())
      ->capture_default_str();
  AddSeed(app, &command->seed, "Breaks ties in lp's rounding");
  AddFileFlags(app, command);
  AddCommonFlags(app, command);
  app->footer(R"(Examples:
  vane-lab solve graph.txt --output=oriented.txt
  vane-lab solve graph.txt --method=ilp --time-limit=60 --json)");
  return app;
}

CLI::App* AddGenerate(CLI::App& root, GenerateCommand* command) {
  CLI::App* app = root.add_subcommand(
      "generate", "Write a random graph, as updates in random order");
  Recipe& recipe = command->recipe;
  app->add_option("FAMILY", recipe.family, "rgg, delaunay, hyperbolic or rmat")
      ->required();
  app->add_option("-n,--vertices", recipe.vertices, "Ids run from 0 to n-1")
      ->transform(Whole(0))
      ->required();
  app->add_option("-e,--edges", recipe.edges,
                  "Exact for rmat, expected for rgg and hyperbolic (default: "
                  "the paper's radius for rgg, else 8 a vertex)")
      ->transform(Whole(0));
  app->add_option("--exponent", recipe.exponent,
                  "Of hyperbolic's power law, in (2, 10] (default: 3)");
  AddSeed(app, &recipe.seed, "Decides the graph and its order");
  app->add_option("--window", command->window,
                  "Keep this many edges, deleting the oldest; written as seq")
      ->transform(Whole(1));
  app->add_option("-o,--output", command->output, "Where (default: stdout)")
      ->type_name("FILE");
  app->add_option("--format,--output-format", command->format,
                  "edgelist, csv, tsv, seq or metis (default: by the name)")
      ->type_name("FORMAT");
  app->footer(R"(Examples:
  vane-lab generate rgg --vertices=65536 --output=rgg16.txt
  vane-lab generate rmat -n 100000 --window=200000 | vane-lab replay -)");
  return app;
}

CLI::App* AddCompare(CLI::App& root, CompareCommand* command) {
  CLI::App* app = root.add_subcommand(
      "compare", "Compare algorithms over files, by time and quality");
  app->add_option("FILE", command->files, "Graph files")->required();
  app->add_option("-a,--algorithm", command->algorithms, "Repeat for each one")
      ->type_name("SPEC")
      ->allow_extra_args(false);
  app->add_option("--preset", command->preset,
                  "Add the 23 configurations of the paper's table")
      ->check(CLI::IsMember({"paper"}));
  app->add_option("-r,--repetitions", command->repetitions,
                  "Runs of each algorithm on each file")
      ->transform(Whole(1, kMaxRepetitions))
      ->capture_default_str();
  app->add_option("--order", command->order,
                  "auto shuffles the files that have no deletions")
      ->check(CLI::IsMember({"auto", "file", "shuffled"}))
      ->capture_default_str();
  AddSeed(app, &command->seed, "Of the first order; each repetition adds 1");
  app->add_option("--csv", command->csv, "Write one record for each run")
      ->type_name("FILE");
  app->add_option("--plots", command->plots,
                  "Draw performance profiles as SVG; needs gnuplot")
      ->type_name("FOLDER");
  AddCommonFlags(app, command);
  app->footer(AlgorithmsHelp() + R"(Examples:
  vane-lab compare graph.txt -a naive -a bfs:depth=3 -a optimal
  vane-lab compare graphs/*.gz --preset=paper --csv=runs.csv --plots=plots)");
  return app;
}

int ExitCode(const absl::Status& status) {
  if (status.ok()) return 0;
  Note(status.message());
  return IsUsageError(status) ? kExitUsage : kExitFailure;
}

// Abseil's tables cannot be destroyed after a failed allocation, so unwinding
// from std::bad_alloc would crash.
[[noreturn]] void ExitOutOfMemory() {
  std::fputs("vane-lab: out of memory; the whole input must fit in it\n",
             stderr);
  std::_Exit(kExitFailure);
}

int Main(int argc, char** argv) {
  CLI::App app("Runs Vane's edge-orientation algorithms and solvers on files.",
               "vane-lab");
  app.set_version_flag("--version", "vane-lab " + Version());
  app.require_subcommand(0, 1);
  ReplayCommand replay;
  SolveCommand solve;
  GenerateCommand generate;
  CompareCommand compare;
  const CLI::App* replaying = AddReplay(app, &replay);
  const CLI::App* solving = AddSolve(app, &solve);
  const CLI::App* generating = AddGenerate(app, &generate);
  const CLI::App* comparing = AddCompare(app, &compare);
  app.footer(R"(Examples:
  vane-lab generate hyperbolic --vertices=100000 --output=graph.txt
  vane-lab solve graph.txt
  vane-lab replay graph.txt --algorithm=descending
  vane-lab compare graph.txt --preset=paper

Each subcommand has its own --help.
Exit codes: 0 success, 1 failure, 2 bad command line.)");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    Note(absl::StrCat(error.what(), "; see --help"));
    return kExitUsage;
  }
  if (replaying->parsed()) return ExitCode(replay.Run());
  if (solving->parsed()) return ExitCode(solve.Run());
  if (generating->parsed()) return ExitCode(generate.Run());
  if (comparing->parsed()) return ExitCode(compare.Run());
  Note("give a subcommand: replay, solve, generate or compare; see --help");
  return kExitUsage;
}

}  // namespace
}  // namespace vane

int main(int argc, char** argv) {
  std::set_new_handler(vane::ExitOutOfMemory);
  try {
    return vane::Main(argc, argv);
  } catch (const std::bad_alloc&) {  // From the graph, which maps its arrays.
    vane::ExitOutOfMemory();
  }
}
