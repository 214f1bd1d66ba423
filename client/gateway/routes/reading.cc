// The options are the CLI's own flags, so a new flag needs nothing here.

#include "client/gateway/routes/reading.h"

#include <utility>

#include "absl/strings/str_replace.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/routes/shapes.h"
#include "core/formats/flags.h"

namespace vane::gateway {
namespace {

void DeclareReadingFlags(CLI::App& app, ReadOptions* options) {
  app.set_help_flag();
  AddReadFlags(app, options);
  AddValueFlags(app, options);
}

std::string FieldOfFlag(const CLI::Option& flag) {
  return absl::StrReplaceAll(flag.get_lnames().front(), {{"-", "_"}});
}

}  // namespace

Fields Reading::OptionFields() {
  CLI::App app;
  ReadOptions options;
  DeclareReadingFlags(app, &options);
  Fields fields = {Optional(
      "name", Text(), "The file's name, whose extension hints at the format")};
  for (const CLI::Option* flag : app.get_options()) {
    fields.push_back(Optional(FieldOfFlag(*flag),
                              flag->get_expected_min() == 0 ? Bool() : Text(),
                              flag->get_description()));
  }
  return fields;
}

Fields Reading::MessageFields() {
  return {Required("notes", ListOf(Text()), "How the file was read"),
          Required("warnings", ListOf(Text()),
                   "Doubts about whether that is as it was meant")};
}

absl::Status Reading::SetOptions(const Arguments& arguments) {
  name_ = arguments.Get<std::string>("name");
  CLI::App app;
  DeclareReadingFlags(app, &options_);
  for (CLI::Option* flag : app.get_options()) {
    const std::string field = FieldOfFlag(*flag);
    const auto value = arguments.json().find(field);
    if (value == arguments.json().end()) continue;
    try {
      flag->add_result(ParameterText(*value));
      flag->run_callback();
    } catch (const CLI::Error& error) {
      return BadField(field, error.what());
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<EdgeReader>> Reading::Open(
    formats::Input input, const GraphOptions& kind) {
  notes_.clear();
  warnings_.clear();
  options_.note = [this](absl::string_view text) { notes_.emplace_back(text); };
  options_.warn = [this](absl::string_view text) { Warn(text); };
  return EdgeReader::Open(std::move(input), name_.empty() ? "upload" : name_,
                          options_, kind);
}

}  // namespace vane::gateway
