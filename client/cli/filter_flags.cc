#include "client/cli/filter_flags.h"

#include <cstdint>

#include "client/cli/commands.h"
#include "core/formats/values.h"

namespace vane {

void AddFilterFlags(CLI::App& app, EdgeFilter* filter) {
  AddParsedFlag(app, "--since", ParseTime, &filter->since,
                "Only edges at or after this time")
      ->type_name("T");
  AddParsedFlag(app, "--until", ParseTime, &filter->until,
                "Only edges before this time")
      ->type_name("T");
  AddParsedFlag(app, "--min-weight", ParseWeight, &filter->min_weight,
                "Only edges of at least this weight")
      ->type_name("W");
  AddParsedFlag(app, "--max-weight", ParseWeight, &filter->max_weight,
                "Only edges of at most this weight")
      ->type_name("W");
  app.add_option("--min-count", filter->min_count,
                 "Only pairs with this many such events, under --repeats=keep")
      ->type_name("N")
      ->check(CLI::Range(int64_t{0}, INT64_MAX).description(""));
}

}  // namespace vane
