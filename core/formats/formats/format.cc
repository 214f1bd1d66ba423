#include "core/formats/formats/format.h"

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

struct FormatEntry {
  Format format;
  absl::string_view title;
  absl::string_view names;
  absl::string_view extensions;
};

// Both tables are in the order of their enums.
constexpr FormatEntry kFormats[] = {
    {Format::kEdgeList, "edge list", "edgelist edges", ".edgelist .edges .el"},
    {Format::kCsv, "CSV", "csv", ".csv"},
    {Format::kTsv, "TSV", "tsv", ".tsv .tab"},
    {Format::kSeq, "update sequence", "seq", ".seq"},
    {Format::kMetis, "METIS", "metis graph", ".graph .metis"},
    {Format::kMatrixMarket, "Matrix Market", "mtx matrix-market matrixmarket",
     ".mtx"},
    {Format::kKonect, "KONECT", "konect", ".konect"},
    {Format::kDimacs, "DIMACS", "dimacs gr", ".gr .dimacs"},
    {Format::kAdjacency, "adjacency list", "adjlist adjacency",
     ".adjlist .adj"},
    {Format::kSif, "SIF", "sif", ".sif"},
    {Format::kGraphml, "GraphML", "graphml", ".graphml .graphmlz"},
    {Format::kJson, "JSON", "json node-link", ".json .cyjs"},
    {Format::kJsonLines, "JSON Lines", "jsonl ndjson", ".jsonl .ndjson"},
};

struct CompressionEntry {
  Compression compression;
  absl::string_view title;
  absl::string_view extension;
};

constexpr CompressionEntry kCompressions[] = {
    {Compression::kNone, "plain", ""},      {Compression::kGzip, "gzip", ".gz"},
    {Compression::kBzip2, "bzip2", ".bz2"}, {Compression::kXz, "xz", ".xz"},
    {Compression::kZstd, "zstd", ".zst"},
};

const CompressionEntry& EntryOf(Compression compression) {
  return kCompressions[static_cast<int>(compression)];
}

}  // namespace

absl::StatusOr<Format> FormatNamed(absl::string_view name) {
  for (const FormatEntry& entry : kFormats) {
    for (absl::string_view known : absl::StrSplit(entry.names, ' ')) {
      if (absl::EqualsIgnoreCase(name, known)) return entry.format;
    }
  }
  return Invalid("unknown format ", Quote(name),
                 "; use edgelist, csv, tsv, seq or metis, or for reading also "
                 "mtx, konect, dimacs, adjlist, sif, graphml, json or jsonl");
}

std::optional<Format> FormatOfPath(absl::string_view path) {
  path = WithoutCompression(path);
  for (const FormatEntry& entry : kFormats) {
    for (absl::string_view extension : absl::StrSplit(entry.extensions, ' ')) {
      if (absl::EndsWithIgnoreCase(path, extension)) return entry.format;
    }
  }
  return std::nullopt;
}

Compression CompressionOfPath(absl::string_view path) {
  for (const CompressionEntry& entry : kCompressions) {
    if (!entry.extension.empty() &&
        absl::EndsWithIgnoreCase(path, entry.extension)) {
      return entry.compression;
    }
  }
  return Compression::kNone;
}

absl::string_view WithoutCompression(absl::string_view path) {
  path.remove_suffix(EntryOf(CompressionOfPath(path)).extension.size());
  return path;
}

absl::string_view Title(Format format) {
  return kFormats[static_cast<int>(format)].title;
}

absl::string_view Title(Compression compression) {
  return EntryOf(compression).title;
}

}  // namespace vane::formats
