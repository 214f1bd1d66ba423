#ifndef VANE_CLIENT_CLI_COMMANDS_H_
#define VANE_CLIENT_CLI_COMMANDS_H_

#include <CLI/CLI.hpp>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/session.h"

// The commands of `vane`. Results go to stdout, and everything else to stderr.
// A group of commands is one file, which ends with a CommandGroup; listing the
// file in CMakeLists.txt is all that adds it.

namespace vane {

struct CommandHelp {
  std::string name;
  std::string summary;
  std::string example;
};

// A command that is being declared, and the struct that its flags fill.
template <typename Flags>
struct Command {
  CLI::App& app;
  Flags& flags;
};

class Commands {
 public:
  // Declares the commands of every group.
  explicit Commands(CLI::App* app);

  // Adds a command to `parent`, or else to `vane` itself.
  template <typename Flags>
  Command<Flags> Add(const CommandHelp& help,
                     absl::Status (*run)(Session&, const Flags&),
                     CLI::App* parent = nullptr) {
    const auto flags = std::make_shared<Flags>();
    CLI::App& command = Declare(help, parent);
    runners_[&command] = [flags, run](Session& session) {
      return run(session, *flags);
    };
    return {command, *flags};
  }
  // Adds a command that only holds others.
  CLI::App& AddParent(const CommandHelp& help);

  // Runs the command that was parsed.
  absl::Status Run(Session& session) const;

 private:
  CLI::App& Declare(const CommandHelp& help, CLI::App* parent);

  CLI::App& app_;
  std::string heading_;
  std::map<const CLI::App*, std::function<absl::Status(Session&)>> runners_;
};

// Registers a group when the program starts. --help lists the groups by rising
// `rank`, each under its heading.
struct CommandGroup {
  CommandGroup(int rank, const char* heading, void (*declare)(Commands&));
};

struct NoFlags {};

// Adds the argument U, or U and V. Session::ParseVertex() reads them.
void AddVertexArguments(CLI::App& app, std::string* u,
                        std::string* v = nullptr);

// Adds a flag whose value `parse` reads, such as ParseTime.
template <typename T, typename Value>
CLI::Option* AddParsedFlag(CLI::App& app, const std::string& name,
                           absl::StatusOr<T> (*parse)(absl::string_view),
                           Value* value, const std::string& help) {
  return app.add_option_function<std::string>(
      name,
      [=](const std::string& text) {
        const absl::StatusOr<T> parsed = parse(text);
        if (!parsed.ok())
          throw CLI::ValidationError(name,
                                     std::string(parsed.status().message()));
        *value = *parsed;
      },
      help);
}

}  // namespace vane

#endif  // VANE_CLIENT_CLI_COMMANDS_H_
