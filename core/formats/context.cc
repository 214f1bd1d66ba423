#include "core/formats/context.h"

#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {

Context::Context(const std::string& path, Load* load)
    : file_(ShowInput(path)),
      load_(*load),
      wants_times_(load->graph.times && load->options.time_column != "none"),
      wants_weights_(load->graph.weights &&
                     load->options.weight_column != "none") {}

std::string Context::AtLine(absl::string_view text) const {
  return absl::StrCat("line ", line_, ": ", text);
}

void Context::Note(absl::string_view text) const {
  if (!options().note || load_.notes.size() >= kMaxNotes ||
      !load_.notes.emplace(text).second) {
    return;
  }
  options().note(absl::StrCat(file_, ": ", text));
}

void Context::Warn(absl::string_view text) const {
  const auto& receiver = options().warn ? options().warn : options().note;
  if (!receiver || ++load_.warnings > kMaxWarnings + 1) return;
  receiver(load_.warnings > kMaxWarnings ? "further warnings are not shown"
                                         : absl::StrCat(file_, ": ", text));
}

absl::Status Context::Reject(const absl::Status& status) {
  if (status.ok()) return status;
  const std::string message = AtLine(status.message());
  if (!options().skip_bad || !absl::IsInvalidArgument(status)) {
    return {status.code(), message};
  }
  ++skipped_lines_;
  Note(++load_.skipped_lines <= kMaxShownLines
           ? "skipped " + message
           : "further bad lines are counted but not shown");
  return absl::OkStatus();
}

bool Context::SkipsLine(absl::string_view line) {
  line = Trim(line);
  if (!IsComment(line)) return line.empty();
  CountComments(1);
  return true;
}

std::string ShowInput(const std::string& path) {
  return path == "-" ? "standard input" : ShowPath(path);
}

}  // namespace vane::formats
