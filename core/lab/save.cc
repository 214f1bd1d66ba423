#include "core/lab/save.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/format.h"
#include "core/formats/writer.h"
#include "core/lab/usage.h"

namespace vane {
namespace {

using formats::Format;

absl::Status Unfit(Format format, absl::string_view reason) {
  return AsUsageError(absl::InvalidArgumentError(
      absl::StrCat("cannot write ", formats::Title(format), ": ", reason)));
}

}  // namespace

absl::Status CheckFormat(const std::string& path, const std::string& format,
                         Content content) {
  std::optional<Format> chosen = formats::FormatOfPath(path);
  if (!format.empty()) {
    const absl::StatusOr<Format> named = formats::FormatNamed(format);
    if (!named.ok()) return AsUsageError(named.status());
    chosen = *named;
  }
  if (!chosen || *chosen == Format::kSeq) return absl::OkStatus();
  if (content == Content::kUpdates) {
    return Unfit(*chosen, "it holds no deletions; use seq");
  }
  if (formats::IsTable(*chosen)) return absl::OkStatus();
  if (*chosen != Format::kMetis) {
    return Unfit(*chosen, "it is for reading only; use edgelist, csv or seq");
  }
  if (content == Content::kOrientation) {
    return Unfit(*chosen, "it holds no direction; use edgelist, csv or seq");
  }
  return absl::OkStatus();
}

absl::Status SaveUpdates(const std::string& path, const std::string& format,
                         BatchView updates) {
  VANE_ASSIGN_OR_RETURN(const auto writer, Writer::Open(path, format));
  VANE_RETURN_IF_ERROR(writer->Write(updates));
  return writer->Close();
}

}  // namespace vane
