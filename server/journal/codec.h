#ifndef VANE_SERVER_JOURNAL_CODEC_H_
#define VANE_SERVER_JOURNAL_CODEC_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "server/journal/entry.h"
#include "server/journal/snapshot.h"

// The stored forms of entries and of snapshot sections: see docs/storage.md.
// Decoders return nothing for bytes that no encoder writes.

namespace vane {

// `format` must be at least FormatOf(entry). In format 1 the write id is left
// out.
std::string EncodeEntry(const Entry& entry, int format = kFormatVersion);
std::optional<Entry> DecodeEntry(absl::string_view bytes);

// In format 1 the section must be a chunk of the default graph.
std::string EncodeSection(Section section, int format);
std::optional<Section> DecodeSection(absl::string_view bytes, int format);

// The ends of `pairs`, with the times and weights of `effects`.
std::string EncodeEdges(const Edges& pairs, const Effects& effects);
std::optional<Edges> DecodeEdges(absl::string_view bytes);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_CODEC_H_
