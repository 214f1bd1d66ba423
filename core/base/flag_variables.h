#ifndef VANE_CORE_BASE_FLAG_VARIABLES_H_
#define VANE_CORE_BASE_FLAG_VARIABLES_H_

#include <cstdlib>
#include <string>

#include "CLI/CLI.hpp"

namespace vane {

// Call this right after app.parse(), and catch CLI::ParseError from both.
// CLI11 2.4 ignores a variable whose value fails its option's check. This
// throws instead, for `app` and the subcommands that were given. A variable
// that is empty, or overridden by its flag, is not checked.
inline void CheckFlagVariables(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    const std::string name = option->get_envname();
    const char* value = name.empty() ? nullptr : std::getenv(name.c_str());
    if (value == nullptr || *value == '\0' || option->count() > 0) continue;
    try {
      option->add_result(std::string(value));
      option->run_callback();
    } catch (const CLI::ParseError& error) {
      throw CLI::ValidationError(name, error.what());
    }
  }
  for (CLI::App* command : app.get_subcommands()) CheckFlagVariables(*command);
}

}  // namespace vane

#endif  // VANE_CORE_BASE_FLAG_VARIABLES_H_
