#ifndef VANE_CLIENT_GATEWAY_ROUTES_READING_H_
#define VANE_CLIENT_GATEWAY_ROUTES_READING_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/gateway/request.h"
#include "client/gateway/schema.h"
#include "core/formats/bytes/source.h"
#include "core/formats/edge_reader.h"

namespace vane::gateway {

// One reading of an uploaded file: its options, and what the reader says.
class Reading {
 public:
  // `name`, and each reading flag of `vane load`, with _ for -.
  static Fields OptionFields();
  // Those of MessagesJson().
  static Fields MessageFields();

  absl::Status SetOptions(const Arguments& arguments);
  // This must outlive the reader.
  absl::StatusOr<std::unique_ptr<EdgeReader>> Open(formats::Input input,
                                                   const GraphOptions& kind);

  void Warn(absl::string_view text) { warnings_.emplace_back(text); }
  Json MessagesJson() const {
    return {{"notes", notes_}, {"warnings", warnings_}};
  }

 private:
  std::string name_;
  ReadOptions options_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ROUTES_READING_H_
