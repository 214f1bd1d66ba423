#ifndef VANE_CORE_FORMATS_FORMATS_DETECT_H_
#define VANE_CORE_FORMATS_FORMATS_DETECT_H_

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/formats/bytes/line_buffer.h"
#include "core/formats/formats/format.h"
#include "core/formats/formats/parser.h"
#include "core/formats/tables/columns.h"

namespace vane::formats {

// What is known before the first byte.
struct Hints {
  std::string path;
  std::optional<Format> given;  // By --format.
  std::optional<Format> named;  // By the file's name.
  std::optional<ColumnChoice> columns;
};

// Fails on a bad flag.
absl::StatusOr<Hints> GatherHints(const std::string& path, const Load& load);

// Fills `text` until its start shows how to read it. If the text comes from
// `pipe`, it waits only a moment for more once it has a line with an update.
absl::StatusOr<std::unique_ptr<Parser>> ChooseParser(const Hints& hints,
                                                     Source* pipe,
                                                     LineBuffer* text,
                                                     Sink* sink);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_DETECT_H_
