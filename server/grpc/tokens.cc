#include "server/grpc/tokens.h"

#include <openssl/evp.h>

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/types/span.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

constexpr size_t kMaxTokens = 1024;
constexpr size_t kMaxTokenBytes = 1024;
constexpr absl::string_view kGraphsKey = "graphs=";
constexpr absl::string_view kNameKey = "name=";
constexpr absl::string_view kVariable = "VANE_TOKEN";

absl::Status BadTokenLine() {
  return absl::InvalidArgumentError(
      "expected TOKEN [read-only|read-write] [graphs=NAME,NAME] "
      "[name=NAME]");
}

bool IsAccessWord(absl::string_view word) {
  return absl::EqualsIgnoreCase(word, "read-only") ||
         absl::EqualsIgnoreCase(word, "read-write");
}

absl::StatusOr<Rights> ParseRights(absl::Span<const absl::string_view> words) {
  Rights rights;
  bool has_access = false;
  for (const absl::string_view word : words) {
    if (IsAccessWord(word) && !has_access) {
      has_access = true;
      rights.writes = absl::EqualsIgnoreCase(word, "read-write");
    } else if (absl::StartsWith(word, kGraphsKey) && !rights.confined()) {
      for (const absl::string_view name :
           absl::StrSplit(word.substr(kGraphsKey.size()), ',')) {
        VANE_RETURN_IF_ERROR(ValidateGraphName(name));
        rights.graphs.emplace(name);
      }
    } else if (absl::StartsWith(word, kNameKey) && rights.label.empty()) {
      rights.label = std::string(word.substr(kNameKey.size()));
      if (!ValidateGraphName(rights.label).ok())
        return absl::InvalidArgumentError(
            absl::StrCat("a token's name is 1 to ", kMaxGraphNameBytes,
                         " letters, digits, - _ and ."));
    } else {
      return BadTokenLine();
    }
  }
  return rights;
}

}  // namespace

Tokens::Digest Tokens::Hash(absl::string_view token) {
  static const EVP_MD* const kSha256 = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  Digest digest;
  VANE_CHECK(EVP_Digest(token.data(), token.size(), digest.data(), nullptr,
                        kSha256, nullptr) == 1);
  return digest;
}

absl::StatusOr<Tokens> Tokens::Load(const std::string& variable,
                                    const std::string& path) {
  Tokens tokens;
  if (!variable.empty()) VANE_RETURN_IF_ERROR(tokens.Add(variable, kVariable));
  if (!path.empty()) {
    VANE_ASSIGN_OR_RETURN(const std::string text, ReadTextFile(path));
    VANE_RETURN_IF_ERROR(tokens.Add(text, path));
  }
  return tokens;
}

absl::Status Tokens::Add(absl::string_view lines, absl::string_view source) {
  int number = 0;
  bool any = false;
  for (absl::string_view line : absl::StrSplit(lines, '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') continue;
    any = true;
    if (const absl::Status status =
            AddLine(line, source == kVariable ? std::string(source)
                                              : absl::StrCat("#", number));
        !status.ok())
      return absl::InvalidArgumentError(
          absl::StrCat(source, ", line ", number, ": ", status.message()));
  }
  return any ? absl::OkStatus()
             : absl::InvalidArgumentError(
                   absl::StrCat(source, " holds no token"));
}

absl::Status Tokens::AddLine(absl::string_view line, std::string label) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
  const absl::string_view token = words[0];
  if (token.size() > kMaxTokenBytes ||
      !std::all_of(token.begin(), token.end(), absl::ascii_isgraph))
    return absl::InvalidArgumentError(absl::StrCat(
        "a token is at most ", kMaxTokenBytes, " printable ASCII characters"));
  // If the token were left out, a word that anyone can guess would become one.
  if (IsAccessWord(token) || absl::StartsWith(token, kGraphsKey) ||
      absl::StartsWith(token, kNameKey))
    return BadTokenLine();
  VANE_ASSIGN_OR_RETURN(Rights rights,
                        ParseRights(absl::MakeConstSpan(words).subspan(1)));
  if (rights.label.empty()) rights.label = std::move(label);
  const auto known =
      known_.emplace(Hash(token), std::make_shared<Rights>(rights)).first;
  if (!known->second->Include(rights) || !rights.Include(*known->second))
    return absl::InvalidArgumentError(
        "this token is also given with other rights");
  if (known_.size() > kMaxTokens)
    return absl::InvalidArgumentError(
        absl::StrCat("a server takes at most ", kMaxTokens, " tokens"));
  return absl::OkStatus();
}

std::shared_ptr<const Rights> Tokens::Check(absl::string_view header) const {
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) return nullptr;
  const auto known = known_.find(Hash(header.substr(kScheme.size())));
  return known == known_.end() ? nullptr : known->second;
}

}  // namespace vane
