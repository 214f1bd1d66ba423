#ifndef VANE_SERVER_GRPC_TOKENS_H_
#define VANE_SERVER_GRPC_TOKENS_H_

#include <array>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace vane {

// The bearer tokens that a server accepts. Only their digests are kept.
class Tokens {
 public:
  enum Rights { kNone, kReadOnly, kReadWrite };

  // Adds lines of the form "TOKEN" or "TOKEN read-only". Blank lines and those
  // that start with # are skipped. An error never quotes the text.
  absl::Status Add(absl::string_view lines, absl::string_view source);

  bool empty() const { return known_.empty(); }
  // The rights of an authorization header. The time taken tells nothing of the
  // tokens.
  Rights Check(absl::string_view header) const;

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Known {
    Digest digest;
    Rights rights;
  };

  static Digest Hash(absl::string_view token);

  std::vector<Known> known_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_TOKENS_H_
