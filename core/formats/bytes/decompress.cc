#include "core/formats/bytes/decompress.h"

#include <archive.h>

#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"

#define ZLIB_CONST
#include <zlib.h>

namespace vane::formats {
namespace {

absl::Status Damaged(Compression compression, const char* detail) {
  return absl::DataLossError(absl::StrCat(
      "the ", Title(compression), " data is truncated or damaged (",
      detail == nullptr ? "it does not decode" : detail,
      "); get a fresh copy of the file"));
}

// libarchive does not check gzip's CRC, and so would turn a damaged file into
// a wrong graph. zlib does.
class GzipSource : public Source {
 public:
  explicit GzipSource(std::unique_ptr<Source> packed)
      : packed_(std::move(packed)), block_(kBlockBytes, '\0') {
    constexpr int kGzipWindowBits = MAX_WBITS + 16;
    VANE_CHECK(inflateInit2(&stream_, kGzipWindowBits) == Z_OK);
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  absl::StatusOr<absl::string_view> Read() override {
    stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
    stream_.avail_out = block_.size();
    while (stream_.avail_out == block_.size()) {
      if (between_members_) SkipPadding();
      if (!between_members_) {
        const int result = inflate(&stream_, Z_NO_FLUSH);
        between_members_ = result == Z_STREAM_END;
        if (result == Z_OK || result == Z_STREAM_END) continue;
        if (result != Z_BUF_ERROR) {
          return Damaged(Compression::kGzip, stream_.msg);
        }
      }
      VANE_ASSIGN_OR_RETURN(const absl::string_view bytes, packed_->Read());
      if (bytes.empty() && between_members_) break;
      if (bytes.empty()) return Damaged(Compression::kGzip, "it ends early");
      stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
      stream_.avail_in = bytes.size();
    }
    return absl::string_view(block_.data(), block_.size() - stream_.avail_out);
  }

 private:
  // Zeros may follow a member; anything else starts the next one.
  void SkipPadding() {
    while (stream_.avail_in > 0 && *stream_.next_in == 0) {
      ++stream_.next_in;
      --stream_.avail_in;
    }
    if (stream_.avail_in == 0) return;
    inflateReset(&stream_);
    between_members_ = false;
  }

  std::unique_ptr<Source> packed_;
  std::string block_;
  z_stream stream_{};
  bool between_members_ = false;
};

class ArchiveSource : public Source {
 public:
  ArchiveSource(std::unique_ptr<Source> packed, Compression compression)
      : packed_(std::move(packed)), compression_(compression) {}

  absl::StatusOr<absl::string_view> Read() override {
    int result = std::exchange(opened_, true) ? ARCHIVE_OK : Open();
    while (result == ARCHIVE_OK && block_.empty()) {
      const void* data = nullptr;
      size_t size = 0;
      la_int64_t offset = 0;
      result = archive_read_data_block(archive_.get(), &data, &size, &offset);
      if (result == ARCHIVE_OK) block_ = {static_cast<const char*>(data), size};
    }
    VANE_RETURN_IF_ERROR(packed_status_);
    if (result != ARCHIVE_OK && result != ARCHIVE_EOF) {
      return Damaged(compression_, archive_error_string(archive_.get()));
    }
    const absl::string_view bytes = block_.substr(0, kBlockBytes);
    block_.remove_prefix(bytes.size());
    return bytes;
  }

 private:
  int Open() {
    archive* const a = archive_.get();
    // Anything but ARCHIVE_OK means that libarchive would run a program.
    int result = compression_ == Compression::kBzip2
                     ? archive_read_support_filter_bzip2(a)
                 : compression_ == Compression::kXz
                     ? archive_read_support_filter_xz(a)
                     : archive_read_support_filter_zstd(a);
    if (result != ARCHIVE_OK) return result;
    archive_read_support_format_raw(a);
    archive_read_support_format_empty(a);
    result = archive_read_open(a, this, nullptr, Supply, nullptr);
    if (result != ARCHIVE_OK) return result;
    // A stream too short to be recognised would pass through as it is.
    if (archive_filter_code(a, 0) == ARCHIVE_FILTER_NONE) return ARCHIVE_FATAL;
    archive_entry* entry = nullptr;
    return archive_read_next_header(a, &entry);
  }

  static la_ssize_t Supply(archive*, void* context, const void** data) {
    auto* self = static_cast<ArchiveSource*>(context);
    const absl::StatusOr<absl::string_view> bytes = self->packed_->Read();
    self->packed_status_.Update(bytes.status());
    if (!bytes.ok()) return ARCHIVE_FATAL;
    *data = bytes->data();
    return static_cast<la_ssize_t>(bytes->size());
  }

  std::unique_ptr<Source> packed_;
  absl::Status packed_status_;
  Compression compression_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{
      archive_read_new(), archive_read_free};
  bool opened_ = false;
  absl::string_view block_;  // Decoded, and not yet passed on.
};

}  // namespace

Compression CompressionOfContent(absl::string_view start) {
  if (absl::StartsWith(start, "\x1F\x8B")) return Compression::kGzip;
  if (absl::StartsWith(start, "\xFD\x37zXZ")) return Compression::kXz;
  // The second is the skippable frame that pzstd starts with.
  if (absl::StartsWith(start, "\x28\xB5\x2F\xFD") ||
      absl::StartsWith(start, "\x50\x2A\x4D\x18")) {
    return Compression::kZstd;
  }
  // A name may start with BZh too, so the block's or the end's mark must
  // follow, as far as the data goes.
  if (absl::StartsWith(start, "BZh") && start.size() >= 4 &&
      absl::ascii_isdigit(start[3])) {
    const absl::string_view mark = start.substr(4, 6);
    if (absl::StartsWith("1AY&SY", mark) ||
        absl::StartsWith("\x17\x72\x45\x38\x50\x90", mark)) {
      return Compression::kBzip2;
    }
  }
  return Compression::kNone;
}

std::unique_ptr<Source> Decompress(std::unique_ptr<Source> packed,
                                   Compression compression) {
  if (compression == Compression::kGzip) {
    return std::make_unique<GzipSource>(std::move(packed));
  }
  return std::make_unique<ArchiveSource>(std::move(packed), compression);
}

}  // namespace vane::formats
