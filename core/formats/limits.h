#ifndef VANE_CORE_FORMATS_LIMITS_H_
#define VANE_CORE_FORMATS_LIMITS_H_

#include <cstddef>

// What a file can make a reader hold or repeat. docs/formats.md lists them.
namespace vane::formats {

// A line, or a row that spans lines. METIS vertex lines may be any length.
inline constexpr size_t kMaxLineBytes = size_t{1} << 20;
// The lines that line breaks inside quotes may join into one row.
inline constexpr size_t kMaxRowLines = 100;
// One read from a file or a decompressor.
inline constexpr size_t kBlockBytes = size_t{256} << 10;
// Detection looks at no more lines than this.
inline constexpr size_t kSampleLines = 4096;
// Of these, the rows in which a table's header and first edge must come.
inline constexpr size_t kLayoutRows = 100;
// A wider row is not searched for the names of an edge's ends.
inline constexpr size_t kMaxHeaderColumns = 4096;
// The columns that are compared with each other, by name or by content.
inline constexpr size_t kMaxComparedColumns = 64;
// Skipped lines beyond these are counted but not shown.
inline constexpr size_t kMaxShownLines = 10;
// The messages of one reader, over all its files.
inline constexpr size_t kMaxNotes = 100;
inline constexpr size_t kMaxWarnings = 20;
// The files of one reader.
inline constexpr size_t kMaxParts = 1'000'000;
// The names, other than ASCII, that are compared by how they look.
inline constexpr size_t kMaxComparedNames = 900'000;
// The first edges of a file, whose names in ASCII are compared too.
inline constexpr size_t kComparedEdges = 8192;
// A longer key of an attribute is ignored.
inline constexpr size_t kMaxKeyBytes = 256;
// What --id-attribute keeps of a file's nodes.
inline constexpr size_t kMaxNodeBytes = size_t{256} << 20;
// The names in the edges of one line.
inline constexpr size_t kMaxQueuedNameBytes = size_t{64} << 20;
inline constexpr size_t kMaxXmlTagBytes = size_t{4} << 20;
inline constexpr size_t kMaxXmlDeclarationBytes = 256;
inline constexpr size_t kMaxXmlDepth = 256;

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_LIMITS_H_
