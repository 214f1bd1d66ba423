#ifndef VANE_CLIENT_CLI_SELECT_JSON_H_
#define VANE_CLIENT_CLI_SELECT_JSON_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/cli/json.h"
#include "core/query/select/select.h"

// A Select's answer in JSON, as docs/select.md describes it.

namespace vane {

// "id", "newest", "weight" or "count".
absl::StatusOr<SelectOrder> ParseSelectOrder(absl::string_view name);

Json SelectJson(const SelectAnswer& answer);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_SELECT_JSON_H_
