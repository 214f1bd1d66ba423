#ifndef VANE_SERVER_JOURNAL_CODEC_H_
#define VANE_SERVER_JOURNAL_CODEC_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "server/journal/journal.h"

// The stored forms of entries and of snapshot chunks: see docs/storage.md.
// Decoders return nothing for bytes that no encoder writes.
namespace vane {

inline constexpr int kFormatVersion = 1;

// Built for speed: ids are cut to one width, and keep their order.
void EncodeEntry(const Entry& entry, std::string* out);
std::optional<Entry> DecodeEntry(absl::string_view bytes);

// Built for size: sorted differences. Keeps orientations but not order.
std::string EncodeChunk(Batch edges);
std::optional<Batch> DecodeChunk(absl::string_view bytes);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_CODEC_H_
