#include "client/cli/json.h"

#include <vector>

#include "client/cli/output.h"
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

}  // namespace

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

}  // namespace vane
