#ifndef VANE_CLIENT_CLI_JSON_H_
#define VANE_CLIENT_CLI_JSON_H_

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/message.h"

namespace vane {

namespace v1 {
class StatsResponse;
}

using Json = nlohmann::ordered_json;

// Refuses a repeated key, and more depth, keys or values than a request has.
absl::StatusOr<Json> ParseStrictly(absl::string_view text);
// The error for a value of a wrong type.
absl::Status NotA(absl::string_view expected, const Json& found);

// One line of ASCII.
std::string Dump(const Json& json);

// Every field, with null for one that is absent. Protobuf's own JSON would
// quote the 64-bit numbers. Handles the field types of StatsResponse, whose
// only enum is Repeats.
Json MessageJson(const google::protobuf::Message& message);
// The statistics of one server, or the sums of several and then each one's.
Json StatsJson(const std::vector<v1::StatsResponse>& shards);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_JSON_H_
