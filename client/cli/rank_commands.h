#ifndef VANE_CLIENT_CLI_RANK_COMMANDS_H_
#define VANE_CLIENT_CLI_RANK_COMMANDS_H_

#include <cstdint>
#include <optional>

#include "client/cli/commands.h"

// What `watch --rises` takes from the commands about ranks.

namespace vane {

// Adds --min-density and --max-size. `needed`, unless null, must come with
// them.
void AddGroupFlags(CLI::App& app, GroupFilter* filter,
                   CLI::Option* needed = nullptr);

// Prints a line for each group that rises, until the feed fails.
absl::Status PrintRises(Session& session, std::optional<uint64_t> from,
                        const GroupFilter& filter);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_RANK_COMMANDS_H_
