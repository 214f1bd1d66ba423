#ifndef VANE_SERVER_GRPC_TOKENS_H_
#define VANE_SERVER_GRPC_TOKENS_H_

#include <array>
#include <memory>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/db/caller.h"

namespace vane {

// The bearer tokens that a server accepts. Only their SHA-256 digests are kept,
// so the time that a look-up takes tells nothing about a token's text.
class Tokens {
 public:
  // Reads the value of VANE_TOKEN and a token file. Either may be empty.
  static absl::StatusOr<Tokens> Load(const std::string& variable,
                                     const std::string& path);

  // Adds lines of the form "TOKEN [read-only|read-write] [graphs=A,B]
  // [name=NAME]". Skips
  // blank lines and those that start with #. An error never quotes the text.
  absl::Status Add(absl::string_view lines, absl::string_view source);

  bool empty() const { return known_.empty(); }
  // The rights of an authorization header, or null if its token is unknown.
  std::shared_ptr<const Rights> Check(absl::string_view header) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  static Digest Hash(absl::string_view token);
  // `label` is what logs call the token, unless the line gives it a name.
  absl::Status AddLine(absl::string_view line, std::string label);

  absl::flat_hash_map<Digest, std::shared_ptr<const Rights>> known_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_TOKENS_H_
