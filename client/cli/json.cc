#include "client/cli/json.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/output.h"
#include "client/client.h"
#include "core/formats/text.h"
#include "google/protobuf/reflection.h"

namespace vane {
namespace {

using ProtoField = google::protobuf::FieldDescriptor;

Json FieldJson(const google::protobuf::Message& message,
               const ProtoField* field) {
  const google::protobuf::Reflection& values = *message.GetReflection();
  if (field->is_repeated()) {
    const auto list = values.GetRepeatedFieldRef<uint64_t>(message, field);
    return std::vector<uint64_t>(list.begin(), list.end());
  }
  if (field->has_presence() && !values.HasField(message, field)) return nullptr;
  switch (field->cpp_type()) {
    case ProtoField::CPPTYPE_MESSAGE:
      return MessageJson(values.GetMessage(message, field));
    case ProtoField::CPPTYPE_STRING:
      return values.GetString(message, field);
    case ProtoField::CPPTYPE_ENUM:
      return RepeatsName(
          static_cast<Repeats>(values.GetEnumValue(message, field)));
    case ProtoField::CPPTYPE_BOOL:
      return values.GetBool(message, field);
    case ProtoField::CPPTYPE_INT64:
      return values.GetInt64(message, field);
    case ProtoField::CPPTYPE_UINT32:
      return values.GetUInt32(message, field);
    default:
      return values.GetUInt64(message, field);
  }
}

// Finds what is wrong with a text before it takes any memory. The parser by
// itself would keep only the last value of a repeated key, and would take any
// depth and any number of keys and values.
class StrictChecker : public Json::json_sax_t {
 public:
  const std::string& fault() const { return fault_; }

  bool null() override { return Count(); }
  bool boolean(bool /*value*/) override { return Count(); }
  bool number_integer(int64_t /*value*/) override { return Count(); }
  bool number_unsigned(uint64_t /*value*/) override { return Count(); }
  bool number_float(double /*value*/, const std::string& /*text*/) override {
    return Count();
  }
  bool string(std::string& /*value*/) override { return Count(); }
  bool binary(binary_t& /*value*/) override { return Count(); }
  bool start_object(size_t /*size*/) override { return Enter(); }
  bool start_array(size_t /*size*/) override { return Enter(); }
  bool end_object() override { return Leave(); }
  bool end_array() override { return Leave(); }

  bool key(std::string& key) override {
    std::vector<std::string>& keys = open_.back();
    if (std::ranges::count(keys, key) > 0)
      return Fail("an object has the key " + formats::Quote(key) + " twice");
    keys.push_back(key);
    return keys.size() <= kMaxKeys || Fail("an object has too many keys");
  }
  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    // The message starts with the exception's name in brackets.
    const std::string message = error.what();
    return Fail("it is not JSON: " +
                message.substr(message.find(' ') + 1, 300));
  }

 private:
  static constexpr size_t kMaxDepth = 8;
  static constexpr size_t kMaxKeys = 64;
  // More than a full batch of edges has.
  static constexpr size_t kMaxValues = 500'000;

  bool Count() {
    return ++values_ <= kMaxValues || Fail("it has too many values");
  }
  bool Enter() {
    open_.emplace_back();
    return open_.size() <= kMaxDepth ? Count()
                                     : Fail("it is nested too deeply");
  }
  bool Leave() {
    open_.pop_back();
    return true;
  }
  bool Fail(std::string fault) {
    fault_ = std::move(fault);
    return false;
  }

  std::vector<std::vector<std::string>> open_;  // The keys of each open value.
  size_t values_ = 0;
  std::string fault_;
};

}  // namespace

absl::StatusOr<Json> ParseStrictly(absl::string_view text) {
  // The parser would take it for the end, and ignore what follows.
  if (text.find('\0') != absl::string_view::npos)
    return formats::Invalid("JSON cannot hold a NUL byte");
  StrictChecker checker;
  if (!Json::sax_parse(text.begin(), text.end(), &checker))
    return formats::Invalid(checker.fault());
  return Json::parse(text.begin(), text.end());
}

absl::Status NotA(absl::string_view expected, const Json& found) {
  return formats::Invalid(
      "expected ", expected, ", but found ",
      found.is_structured() ? absl::StrCat("an ", found.type_name())
      : found.is_string()   ? formats::Quote(found.get<std::string>())
                            : found.dump());
}

std::string Dump(const Json& json) {
  return json.dump(-1, ' ', /*ensure_ascii=*/true,
                   Json::error_handler_t::replace) +
         "\n";
}

Json MessageJson(const google::protobuf::Message& message) {
  Json json;
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const ProtoField* field = message.GetDescriptor()->field(i);
    json[field->name()] = FieldJson(message, field);
  }
  return json;
}

Json StatsJson(const std::vector<v1::StatsResponse>& shards) {
  Json json = MessageJson(SumStats(shards));
  if (shards.size() == 1) return json;
  for (const char* by_shard : {"vertices", "revision", "out_degree_histogram",
                               "shard_index", "journal", "journal_id",
                               "neighbor_index", "max_memory_bytes", "version"})
    json.erase(by_shard);
  for (const v1::StatsResponse& shard : shards)
    json["shards"].push_back(MessageJson(shard));
  return json;
}

}  // namespace vane
