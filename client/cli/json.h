#ifndef VANE_CLIENT_CLI_JSON_H_
#define VANE_CLIENT_CLI_JSON_H_

#include <nlohmann/json.hpp>
#include <string>

#include "google/protobuf/message.h"

namespace vane {

using Json = nlohmann::ordered_json;

// One line of ASCII.
std::string Dump(const Json& json);

// Every field, with null for one that is absent. Protobuf's own JSON would
// quote the 64-bit numbers. Handles the field types of StatsResponse, whose
// only enum is Repeats.
Json MessageJson(const google::protobuf::Message& message);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_JSON_H_
