#ifndef VANE_CLIENT_GATEWAY_SCHEMA_H_
#define VANE_CLIENT_GATEWAY_SCHEMA_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/cli/json.h"

// The shapes of requests and answers. One description both checks a request and
// goes into /openapi.json, so the two cannot differ.
namespace vane::gateway {

struct Field;
using Fields = std::vector<Field>;

struct Schema {
  enum Type {
    kBool,
    kCount,  // A whole number from `least` to `most`.
    kNumber,
    kText,  // One of `choices`, if there are any.
    kId,
    kTime,
    kDuration,
    kRevision,
    kList,    // Of at most `most` of items[0].
    kMap,     // An object with any keys, whose values are items[0].
    kOneOf,   // Of `items`, which differ in their JSON type.
    kObject,  // With no other keys than `fields`.
  };

  Type type = kObject;
  uint64_t least = 0;
  uint64_t most = UINT64_MAX;
  std::vector<std::string> choices;
  std::vector<Schema> items;
  Fields fields;
  bool nullable = false;
  // If it has one, OpenAPI describes it once under this name.
  std::string name;
};

struct Field {
  std::string name;
  Schema schema;
  std::string about;
  bool required = false;
};

Schema Bool();
Schema Count(uint64_t least = 0, uint64_t most = UINT64_MAX);
Schema Number();
Schema Text(std::vector<std::string> choices = {});
Schema Id();
Schema Time();
Schema Duration();
Schema Revision();
Schema ListOf(Schema item, uint64_t most = UINT64_MAX);
Schema MapOf(Schema value);
Schema OneOf(std::vector<Schema> choices);
Schema Object(Fields fields, std::string name = "");
Schema OrNull(Schema schema);

Field Required(std::string name, Schema schema, std::string about = "");
Field Optional(std::string name, Schema schema, std::string about = "");
Fields operator+(Fields first, const Fields& second);

// An error names the field that is unknown, missing, or of a wrong type.
absl::Status CheckFields(const Fields& fields, const Json& object);
// The parameters of a URL's query as an object, checked in the same way.
absl::StatusOr<Json> ParseQuery(const Fields& fields, absl::string_view query);
// Undoes a URL's %XX escapes.
absl::StatusOr<std::string> Unescape(absl::string_view text);
// "42", or "42,17" for two shards.
absl::StatusOr<std::vector<uint64_t>> ParseRevision(absl::string_view text);

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_SCHEMA_H_
