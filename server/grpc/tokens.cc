#include "server/grpc/tokens.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/check.h"

namespace vane {
namespace {

constexpr size_t kMaxTokens = 1024;
constexpr size_t kMaxTokenBytes = 1024;

}  // namespace

Tokens::Digest Tokens::Hash(absl::string_view token) {
  static const EVP_MD* const kSha256 = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  Digest digest;
  VANE_CHECK(EVP_Digest(token.data(), token.size(), digest.data(), nullptr,
                        kSha256, nullptr) == 1);
  return digest;
}

absl::Status Tokens::Add(absl::string_view lines, absl::string_view source) {
  const size_t before = known_.size();
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    ++number;
    const auto bad = [&](absl::string_view why) {
      return absl::InvalidArgumentError(
          absl::StrCat(source, ", line ", number, ": ", why));
    };
    const std::vector<absl::string_view> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty() || words[0][0] == '#') continue;
    if (words[0].size() > kMaxTokenBytes ||
        !std::all_of(words[0].begin(), words[0].end(), absl::ascii_isgraph))
      return bad(absl::StrCat("a token is at most ", kMaxTokenBytes,
                              " printable ASCII characters"));
    const std::string mark =
        words.size() > 1 ? absl::AsciiStrToLower(words[1]) : "read-write";
    // With the mark first, its well-known text would become a token.
    if (words.size() > 2 || (mark != "read-only" && mark != "read-write") ||
        words[0] == "read-only" || words[0] == "read-write")
      return bad("expected TOKEN, TOKEN read-only or TOKEN read-write");
    const Known known = {Hash(words[0]),
                         mark == "read-only" ? kReadOnly : kReadWrite};
    const Rights earlier = Check(absl::StrCat("Bearer ", words[0]));
    if (earlier != kNone && earlier != known.rights)
      return bad("this token is also given with other rights");
    if (known_.size() == kMaxTokens)
      return bad(
          absl::StrCat("a server takes at most ", kMaxTokens, " tokens"));
    known_.push_back(known);
  }
  if (known_.size() == before)
    return absl::InvalidArgumentError(absl::StrCat(source, " holds no token"));
  return absl::OkStatus();
}

Tokens::Rights Tokens::Check(absl::string_view header) const {
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) return kNone;
  const Digest digest = Hash(header.substr(kScheme.size()));
  int rights = kNone;
  for (const Known& known : known_)
    rights |= known.rights * (CRYPTO_memcmp(digest.data(), known.digest.data(),
                                            digest.size()) == 0);
  return static_cast<Rights>(rights);
}

}  // namespace vane
