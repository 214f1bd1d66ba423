#include "client/gateway/schema.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/gateway/http/errors.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane::gateway {
namespace {

// The way from the top of a request to one of its values. Its text is put
// together only for an error.
struct Place {
  std::string Text() const {
    if (parent == nullptr) return "";
    const std::string above = parent->Text();
    if (key == nullptr) return absl::StrCat(above, "[", index, "]");
    return absl::StrCat(above, above.empty() ? "" : ".", key->substr(0, 100));
  }

  const Place* parent = nullptr;
  const std::string* key = nullptr;
  size_t index = 0;
};

std::string Expected(const Schema& schema) {
  switch (schema.type) {
    case Schema::kBool:
      return "true or false";
    case Schema::kCount:
      return absl::StrCat("a whole number from ", schema.least, " to ",
                          schema.most);
    case Schema::kNumber:
      return "a number";
    case Schema::kText:
      return schema.choices.empty()
                 ? "a string"
                 : "one of " + absl::StrJoin(schema.choices, ", ");
    case Schema::kId:
      return "an id as a string, such as \"7\" or \"ann\"";
    case Schema::kTime:
      return "a time such as \"2024-05-01T09:00:00Z\"";
    case Schema::kDuration:
      return "a duration such as \"90s\" or \"7d\"";
    case Schema::kRevision:
      return "a revision as a string, such as \"42\"";
    case Schema::kList:
      return "an array";
    case Schema::kOneOf:
      return absl::StrJoin(schema.items, " or ",
                           [](std::string* text, const Schema& item) {
                             *text += Expected(item);
                           });
    default:
      return "an object";
  }
}

// Whether `value` is right, as far as shows without looking inside it.
bool Fits(const Schema& schema, const Json& value) {
  switch (schema.type) {
    case Schema::kBool:
      return value.is_boolean();
    case Schema::kCount:
      return value.is_number_unsigned() &&
             value.get<uint64_t>() >= schema.least &&
             value.get<uint64_t>() <= schema.most;
    case Schema::kNumber:
      return value.is_number();
    case Schema::kList:
      return value.is_array();
    case Schema::kMap:
    case Schema::kObject:
      return value.is_object();
    case Schema::kOneOf:
      return std::ranges::any_of(
          schema.items, [&](const Schema& item) { return Fits(item, value); });
    default:
      return value.is_string() &&
             (schema.choices.empty() ||
              std::ranges::count(schema.choices,
                                 value.get_ref<const std::string&>()) > 0);
  }
}

absl::Status CheckSpelling(Schema::Type type, const std::string& text) {
  if (type == Schema::kTime) return ParseTime(text).status();
  if (type == Schema::kDuration) return ParseDuration(text).status();
  if (type == Schema::kRevision) return ParseRevision(text).status();
  return absl::OkStatus();
}

absl::Status UnknownField(const Fields& fields, const Place& place) {
  std::vector<absl::string_view> names;
  names.reserve(fields.size());
  for (const Field& field : fields) names.emplace_back(field.name);
  return BadField(place.Text(), names.empty()
                                    ? "unknown field; this request takes none"
                                    : "unknown field; the fields are " +
                                          absl::StrJoin(names, ", "));
}

absl::Status CheckMembers(const Fields& fields, const Json& object,
                          const Place& place);

absl::Status CheckValue(const Schema& schema, const Json& value,
                        const Place& place) {
  if (value.is_null() && schema.nullable) return absl::OkStatus();
  if (!Fits(schema, value))
    return BadField(place.Text(), NotA(Expected(schema), value).message());
  if (schema.type == Schema::kOneOf) {
    const auto fits = [&](const Schema& item) { return Fits(item, value); };
    return CheckValue(*std::ranges::find_if(schema.items, fits), value, place);
  }
  if (schema.type == Schema::kObject)
    return CheckMembers(schema.fields, value, place);
  if (schema.type == Schema::kMap) {
    for (const auto& [key, item] : value.get_ref<const Json::object_t&>())
      VANE_RETURN_IF_ERROR(CheckValue(schema.items[0], item, {&place, &key}));
  } else if (schema.type == Schema::kList) {
    if (value.size() > schema.most)
      return AtField(
          place.Text(),
          Error(Reason::kBatchTooLarge,
                absl::StrCat("it has ", value.size(),
                             " entries, and the limit is ", schema.most)));
    for (size_t i = 0; i < value.size(); ++i)
      VANE_RETURN_IF_ERROR(
          CheckValue(schema.items[0], value[i], {&place, nullptr, i}));
  } else if (value.is_string()) {
    const absl::Status spelling =
        CheckSpelling(schema.type, value.get_ref<const std::string&>());
    if (!spelling.ok()) return BadField(place.Text(), spelling.message());
  }
  return absl::OkStatus();
}

absl::Status CheckMembers(const Fields& fields, const Json& object,
                          const Place& place) {
  for (const auto& [key, value] : object.get_ref<const Json::object_t&>()) {
    const auto field = std::ranges::find(fields, key, &Field::name);
    if (field == fields.end()) return UnknownField(fields, {&place, &key});
    VANE_RETURN_IF_ERROR(CheckValue(field->schema, value, {&place, &key}));
  }
  for (const Field& field : fields) {
    if (field.required && !object.contains(field.name))
      return BadField(Place{&place, &field.name}.Text(),
                      "this field is missing; give " + Expected(field.schema));
  }
  return absl::OkStatus();
}

// A parameter as the type that it should have, or else as a string.
Json TypedValue(const Schema& schema, const std::string& text) {
  if (schema.type == Schema::kBool &&
      (text.empty() || text == "true" || text == "false"))
    return text != "false";
  if (uint64_t count = 0;
      schema.type == Schema::kCount && absl::SimpleAtoi(text, &count))
    return count;
  if (schema.type == Schema::kNumber) {
    if (const absl::StatusOr<double> number = ParseWeight(text); number.ok())
      return *number;
  }
  return text;
}

}  // namespace

Schema Bool() { return {Schema::kBool}; }
Schema Count(uint64_t least, uint64_t most) {
  return {Schema::kCount, least, most};
}
Schema Number() { return {Schema::kNumber}; }
Schema Text(std::vector<std::string> choices) {
  return {.type = Schema::kText, .choices = std::move(choices)};
}
Schema Id() { return {.type = Schema::kId, .name = "Id"}; }
Schema Time() { return {Schema::kTime}; }
Schema Duration() { return {Schema::kDuration}; }
Schema Revision() { return {.type = Schema::kRevision, .name = "Revision"}; }
Schema ListOf(Schema item, uint64_t most) {
  return {.type = Schema::kList, .most = most, .items = {std::move(item)}};
}
Schema MapOf(Schema value) {
  return {.type = Schema::kMap, .items = {std::move(value)}};
}
Schema OneOf(std::vector<Schema> choices) {
  return {.type = Schema::kOneOf, .items = std::move(choices)};
}
Schema Object(Fields fields, std::string name) {
  return {.fields = std::move(fields), .name = std::move(name)};
}
Schema OrNull(Schema schema) {
  schema.nullable = true;
  schema.name.clear();
  return schema;
}

Field Required(std::string name, Schema schema, std::string about) {
  return {std::move(name), std::move(schema), std::move(about), true};
}
Field Optional(std::string name, Schema schema, std::string about) {
  return {std::move(name), std::move(schema), std::move(about), false};
}
Fields operator+(Fields first, const Fields& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

absl::Status CheckFields(const Fields& fields, const Json& object) {
  if (!object.is_object())
    return formats::Within("the body", NotA("an object", object));
  return CheckMembers(fields, object, {});
}

absl::StatusOr<Json> ParseQuery(const Fields& fields, absl::string_view query) {
  Json object = Json::object();
  for (const absl::string_view parameter :
       absl::StrSplit(query, '&', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(
        absl::StrReplaceAll(parameter, {{"+", " "}}), absl::MaxSplits('=', 1));
    VANE_ASSIGN_OR_RETURN(const std::string name, Unescape(parts.first));
    const auto field = std::ranges::find(fields, name, &Field::name);
    const Place top;
    if (field == fields.end()) return UnknownField(fields, {&top, &name});
    if (object.contains(name)) return BadField(name, "it is given twice");
    const absl::StatusOr<std::string> text = Unescape(parts.second);
    if (!text.ok()) return AtField(name, text.status());
    object[name] = TypedValue(field->schema, *text);
  }
  VANE_RETURN_IF_ERROR(CheckFields(fields, object));
  return object;
}

absl::StatusOr<std::string> Unescape(absl::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      plain += text[i];
      continue;
    }
    const absl::string_view digits = text.substr(i + 1, 2);
    uint32_t byte = 0;
    if (digits.size() < 2 ||
        !std::ranges::all_of(digits, absl::ascii_isxdigit) ||
        !absl::SimpleHexAtoi(digits, &byte))
      return formats::Invalid(
          "a % in a URL needs two hex digits after it; write %25 for the sign "
          "itself");
    plain += static_cast<char>(byte);
    i += 2;
  }
  return plain;
}

absl::StatusOr<std::vector<uint64_t>> ParseRevision(absl::string_view text) {
  std::vector<uint64_t> revisions;
  for (const absl::string_view part : absl::StrSplit(text, ',')) {
    if (!std::ranges::all_of(part, absl::ascii_isdigit) ||
        !absl::SimpleAtoi(part, &revisions.emplace_back()))
      return formats::Invalid(formats::Quote(text),
                              " is not a revision, which has a number for each "
                              "shard, with commas between");
  }
  return revisions;
}

}  // namespace vane::gateway
