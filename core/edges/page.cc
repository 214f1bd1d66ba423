#include "core/edges/page.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/shard.h"

// A token is hexadecimal: the time if the order is by time (16 digits), the
// number (16) or the name, and the check (8). If the cursor skips events, a dot
// and their number follow.

namespace vane {
namespace {

constexpr size_t kWordDigits = 16;
constexpr size_t kCheckDigits = 8;

}  // namespace

std::optional<Cursor> Cursor::After(Vertex neighbor, Micros time, bool newest) {
  if (!newest) time = kMaxTime;
  if (neighbor.named()) return Cursor{0, neighbor.Text() + '\0', time};
  if (neighbor.number < UINT64_MAX)
    return Cursor{neighbor.number + 1, "", time};
  if (newest) return Cursor{0, "", time - 1};
  return std::nullopt;
}

std::string MakePageToken(Vertex u, Vertex v, const Listing& listing,
                          const std::optional<Cursor>& next) {
  if (!next) return "";
  const auto time = static_cast<uint64_t>(next->time);
  const uint64_t order = listing.incoming + (listing.newest ? Mix(~time) : 0);
  const uint64_t check =
      Mix(EdgeHash(ShardKey(u), ShardKey(v)) ^ Mix(~ShardKey(next->vertex())) ^
          Mix(order + next->skipped));
  const auto word = [](uint64_t value) {
    return absl::Hex(value, absl::kZeroPad16);
  };
  std::string token;
  token.reserve(2 * (kWordDigits + next->name.size()) + kCheckDigits);
  if (listing.newest) absl::StrAppend(&token, word(time));
  if (u.named()) {
    token += absl::BytesToHexString(next->name);
  } else {
    absl::StrAppend(&token, word(next->number));
  }
  absl::StrAppend(&token, absl::Hex(check >> 32, absl::kZeroPad8));
  if (next->skipped > 0) absl::StrAppend(&token, ".", absl::Hex(next->skipped));
  return token;
}

std::optional<Cursor> ReadPageToken(Vertex u, Vertex v, const Listing& listing,
                                    absl::string_view token) {
  Cursor cursor;
  if (token.empty()) return cursor;
  const absl::string_view whole = token;
  token = token.substr(0, token.find('.'));
  if (token != whole &&
      !absl::SimpleHexAtoi(whole.substr(token.size() + 1), &cursor.skipped))
    return std::nullopt;
  const size_t time_digits = listing.newest ? kWordDigits : 0;
  if (token.size() < time_digits + kCheckDigits || token.size() % 2 != 0 ||
      token.size() > time_digits + 2 * (kMaxNameBytes + 1) + kCheckDigits ||
      !std::all_of(token.begin(), token.end(), absl::ascii_isxdigit))
    return std::nullopt;
  const absl::string_view vertex =
      token.substr(time_digits, token.size() - time_digits - kCheckDigits);
  if (uint64_t time = 0;
      absl::SimpleHexAtoi(token.substr(0, time_digits), &time))
    cursor.time = static_cast<Micros>(time);
  if (u.named()) {
    // Abseil 2022 has only the HexStringToBytes that 2024 deprecates.
    for (size_t i = 0; i < vertex.size(); i += 2) {
      uint32_t byte = 0;
      if (!absl::SimpleHexAtoi(vertex.substr(i, 2), &byte)) return std::nullopt;
      cursor.name += static_cast<char>(byte);
    }
  } else if (!absl::SimpleHexAtoi(vertex, &cursor.number)) {
    return std::nullopt;
  }
  if (whole != MakePageToken(u, v, listing, cursor)) return std::nullopt;
  return cursor;
}

size_t PageSize(size_t wanted) {
  return wanted == 0 ? kDefaultPageSize : std::min(wanted, kMaxPageSize);
}

}  // namespace vane
