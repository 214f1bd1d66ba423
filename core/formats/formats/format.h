#ifndef VANE_CORE_FORMATS_FORMATS_FORMAT_H_
#define VANE_CORE_FORMATS_FORMATS_FORMAT_H_

#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

// The formats, and what a flag or a file's name says about them.
namespace vane::formats {

// The first three are one format to a reader, which finds the separator itself.
enum class Format {
  kEdgeList,
  kCsv,
  kTsv,
  kSeq,
  kMetis,
  kMatrixMarket,
  kKonect,
  kDimacs,
  kAdjacency,
  kSif,
  kGraphml,
  kJson,
  kJsonLines
};

enum class Compression { kNone, kGzip, kBzip2, kXz, kZstd };

inline bool IsTable(Format format) { return format <= Format::kTsv; }

// For the value of --format.
absl::StatusOr<Format> FormatNamed(absl::string_view name);

// By the extension, or by the one before a compressor's.
std::optional<Format> FormatOfPath(absl::string_view path);
Compression CompressionOfPath(absl::string_view path);
absl::string_view WithoutCompression(absl::string_view path);

// For messages.
absl::string_view Title(Format format);
absl::string_view Title(Compression compression);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_FORMAT_H_
