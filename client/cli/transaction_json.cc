#include "client/cli/transaction_json.h"

#include <limits>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane {
namespace {

using formats::Invalid;

// Each ReadJson reads one type of value, or says what it expected.

absl::Status ReadJson(const Json& json, bool* flag) {
  if (!json.is_boolean()) return NotA("true or false", json);
  *flag = json.get<bool>();
  return absl::OkStatus();
}

template <std::unsigned_integral Number>
absl::Status ReadJson(const Json& json, Number* number) {
  constexpr Number kMost = std::numeric_limits<Number>::max();
  if (!json.is_number_unsigned() || json.get<uint64_t>() > kMost)
    return NotA(absl::StrCat("a whole number from 0 to ", kMost), json);
  *number = json.get<Number>();
  return absl::OkStatus();
}

absl::Status ReadJson(const Json& json, double* weight) {
  if (!json.is_number()) return NotA("a number", json);
  *weight = json.get<double>();
  return absl::OkStatus();
}

absl::Status ReadJson(const Json& json, Micros* time) {
  if (!json.is_string() && !json.is_number())
    return NotA("a time such as \"2024-05-01T09:00:00Z\"", json);
  VANE_ASSIGN_OR_RETURN(
      *time,
      ParseTime(json.is_string() ? json.get<std::string>() : json.dump()));
  return absl::OkStatus();
}

absl::Status ReadJson(const Json& json, std::string* name) {
  if (!json.is_string() && !json.is_number_unsigned())
    return NotA("a string, or a whole number from 0 to 2^64-1", json);
  *name = json.is_string() ? json.get<std::string>() : json.dump();
  return absl::OkStatus();
}

template <typename T>
absl::Status ReadJson(const Json& json, std::optional<T>* value) {
  return ReadJson(json, &value->emplace());
}

// Reads the keys of one object, and keeps the first error.
class ObjectReader {
 public:
  ObjectReader(const Json& object, std::string where)
      : object_(object), where_(std::move(where)) {}

  // Null if the object lacks the key.
  const Json* Find(const char* key) {
    keys_.push_back(key);
    const auto found = object_.find(key);
    return found == object_.end() ? nullptr : &*found;
  }
  template <typename T>
  void Read(const char* key, T* value, bool required = false) {
    if (const Json* json = Find(key)) {
      if (const absl::Status status = ReadJson(*json, value); !status.ok())
        status_.Update(Invalid(where_, ".", key, ": ", status.message()));
    } else if (required) {
      status_.Update(Invalid(where_, ": the key \"", key, "\" is missing"));
    }
  }

  // A key that was not asked for is an error too.
  absl::Status Finish() const {
    if (!object_.is_object())
      return formats::Within(where_, NotA("an object", object_));
    for (const auto& item : object_.items()) {
      if (std::find(keys_.begin(), keys_.end(), item.key()) == keys_.end())
        return Invalid(where_, ": unknown key ", formats::Quote(item.key()),
                       "; the keys are ", absl::StrJoin(keys_, ", "));
    }
    return status_;
  }

 private:
  const Json& object_;
  const std::string where_;
  std::vector<std::string> keys_;
  absl::Status status_;
};

void ReadItem(ObjectReader& reader, Condition* condition) {
  reader.Read("degree_below", &condition->degree_below);
  reader.Read("v", &condition->v, !condition->degree_below);
  reader.Read("present", &condition->present);
  reader.Read("incoming", &condition->incoming);
  reader.Read("path", &condition->path);
  reader.Read("max_hops", &condition->max_hops);
}

void ReadItem(ObjectReader& reader, EdgeWrite* write) {
  reader.Read("v", &write->v, true);
  reader.Read("delete", &write->remove);
}

template <typename Item>
absl::Status ReadItems(const Json* list, const char* key,
                       const std::string& default_graph,
                       std::vector<Item>* items) {
  if (list == nullptr) return absl::OkStatus();
  if (!list->is_array()) return formats::Within(key, NotA("an array", *list));
  for (const Json& json : *list) {
    ObjectReader reader(json, absl::StrCat(key, "[", items->size(), "]"));
    Item& item = items->emplace_back(Item{default_graph});
    reader.Read("graph", &item.graph);
    reader.Read("u", &item.u, true);
    ReadItem(reader, &item);
    reader.Read("time", &item.time);
    reader.Read("weight", &item.weight);
    VANE_RETURN_IF_ERROR(reader.Finish());
  }
  return absl::OkStatus();
}

Json ConditionJson(const Condition& condition) {
  Json json = {
      {"graph", condition.graph.empty() ? kDefaultGraph : condition.graph},
      {"u", condition.u}};
  if (!condition.v.empty()) json["v"] = condition.v;
  if (condition.present) json["present"] = *condition.present;
  if (condition.time) json["time"] = FormatTime(*condition.time);
  if (condition.weight) json["weight"] = *condition.weight;
  if (condition.degree_below) json["degree_below"] = *condition.degree_below;
  if (condition.incoming) json["incoming"] = true;
  if (condition.path) json["path"] = *condition.path;
  if (condition.max_hops > 0) json["max_hops"] = condition.max_hops;
  return json;
}

}  // namespace

absl::StatusOr<Transaction> ParseTransaction(absl::string_view text,
                                             const std::string& default_graph) {
  VANE_ASSIGN_OR_RETURN(const Json json, ParseStrictly(text));
  return ReadTransaction(json, default_graph);
}

absl::StatusOr<Transaction> ReadTransaction(const Json& json,
                                            const std::string& default_graph) {
  ObjectReader reader(json, "the transaction");
  const Json* const require = reader.Find("require");
  const Json* const writes = reader.Find("writes");
  VANE_RETURN_IF_ERROR(reader.Finish());
  Transaction transaction;
  VANE_RETURN_IF_ERROR(
      ReadItems(require, "require", default_graph, &transaction.require));
  VANE_RETURN_IF_ERROR(
      ReadItems(writes, "writes", default_graph, &transaction.writes));
  return transaction;
}

Json ResultJson(const Transaction& transaction,
                const TransactionResult& result) {
  Json json = {{"applied", result.applied()}, {"failed", nullptr}};
  if (result.failed) {
    json["failed"] = *result.failed;
    json["condition"] = ConditionJson(transaction.require[*result.failed]);
  }
  Json& outcomes = json["outcomes"] = Json::array();
  for (const Outcome outcome : result.outcomes)
    outcomes.push_back(OutcomeName(outcome));
  return json;
}

}  // namespace vane
