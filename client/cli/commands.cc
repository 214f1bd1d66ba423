#include "client/cli/commands.h"

namespace vane {
namespace {

struct RegisteredGroup {
  const char* heading;
  void (*declare)(Commands&);
};

std::multimap<int, RegisteredGroup>& GroupsByRank() {
  static std::multimap<int, RegisteredGroup> groups;
  return groups;
}

}  // namespace

CommandGroup::CommandGroup(int rank, const char* heading,
                           void (*declare)(Commands&)) {
  GroupsByRank().insert({rank, {heading, declare}});
}

Commands::Commands(CLI::App* app) : app_(*app) {
  for (const auto& [rank, group] : GroupsByRank()) {
    heading_ = group.heading;
    group.declare(*this);
  }
}

CLI::App& Commands::Declare(const CommandHelp& help, CLI::App* parent) {
  return *(parent != nullptr ? parent : &app_)
              ->add_subcommand(help.name, help.summary)
              ->group(heading_)
              ->footer("Example:\n  " + help.example +
                       "\n\nThe flags of `vane --help` apply too.");
}

CLI::App& Commands::AddParent(const CommandHelp& help) {
  return *Declare(help, nullptr).require_subcommand(1);
}

absl::Status Commands::Run(Session& session) const {
  const CLI::App* command = &app_;
  while (!runners_.contains(command))
    command = command->get_subcommands().front();
  return runners_.at(command)(session);
}

void AddVertexArguments(CLI::App& app, std::string* u, std::string* v) {
  app.add_option("U", *u, "A vertex")->required();
  if (v != nullptr) app.add_option("V", *v, "Another")->required();
}

}  // namespace vane
