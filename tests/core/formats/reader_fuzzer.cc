// The libFuzzer target; scripts/fuzz runs it. An input's first four bytes
// choose the flags, the graph and the delivery, and the rest is the file.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

#include "core/base/check.h"
#include "core/formats/bytes/decompress.h"
#include "tests/core/formats/reading.h"

namespace vane::formats {
namespace {

constexpr const char* kPaths[] = {
    "g", "g.csv",     "g.seq", "g.graph",   "g.mtx",  "g.gr",   "g.konect",
    "-", "g.adjlist", "g.sif", "g.graphml", "g.json", "g.jsonl"};
constexpr const char* kColumns[] = {"", "", "3,1", "from,b"};

bool IsSafeForTerminal(const std::string& text) {
  return std::none_of(text.begin(), text.end(), [](unsigned char c) {
    return (c < ' ' && c != '\n') || c == 0x7F;
  });
}

void Check(uint8_t flags, uint8_t how, uint8_t kind, uint8_t more,
           absl::string_view file) {
  const std::string path = kPaths[(flags & 7) + (kind >> 6 == 3 ? 5 : 0)];
  ReadOptions options{.columns = kColumns[flags >> 6],
                      .names = (flags & 8) != 0,
                      .skip_bad = (flags & 16) != 0,
                      .bipartite = (kind & 48) == 48};
  const GraphOptions graph{.directed = (kind & 1) != 0,
                           .text_ids = (kind & 2) != 0,
                           .times = (kind & 4) != 0,
                           .weights = (kind & 8) != 0};
  if ((more & 3) == 1) options.time_format = "%d.%m.%y %H:%M:%S.%f %Z";
  if ((more & 3) == 2) options.time_unit = "excel";
  if ((more & 4) != 0) options.time_zone = "Europe/Berlin";
  if ((more & 8) != 0) options.decimal = "comma";
  if ((more & 48) == 48) options.action_column = (more & 1) != 0 ? "op" : "3=b";
  if ((more & 192) == 192) options.id_attribute = "label";
  if ((flags & 32) != 0) options.header = (how & 128) != 0;
  const Outcome whole = ReadInto(graph, path, file, options);
  VANE_CHECK(IsSafeForTerminal(whole.error + whole.notes + whole.warnings +
                               whole.updates));
  VANE_CHECK(options.skip_bad || whole.skipped == 0);

  const Delivery delivery{.chunk = size_t{1} + size_t{how & 7U} * 9,
                          .limit = size_t{1} + ((how >> 3) & 7),
                          .pipe = (how & 64) != 0};
  const Outcome pieces = ReadInto(graph, path, file, options, delivery);
  // Detection sees less of a slow pipe. Binary and damaged data are refused
  // sooner or later, depending on the reads. Nothing else may depend on them.
  const bool plain = file.find('\0') == absl::string_view::npos &&
                     CompressionOfContent(file) == Compression::kNone;
  if (plain && !delivery.pipe) VANE_CHECK(pieces == whole);
}

}  // namespace
}  // namespace vane::formats

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size >= 4) {
    vane::formats::Check(data[0], data[1], data[2], data[3],
                         {reinterpret_cast<const char*>(data) + 4, size - 4});
  }
  return 0;
}
