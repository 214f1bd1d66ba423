// The calls of Nats that use JetStream's JSON API directly, because the library
// knows neither its newer settings nor all of its errors.

#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "nlohmann/json.hpp"
#include "server/journal/jetstream/nats.h"

namespace vane {
namespace {

using Json = nlohmann::json;

constexpr absl::Duration kPeerLostAfter = absl::Seconds(3);

Json ParseReply(absl::string_view reply) {
  return Json::parse(reply.begin(), reply.end(), nullptr, false);
}

// These give null, 0 or "" for what is missing or of another type.
const Json& Field(const Json& object, const char* name) {
  static const Json* const kNull = new Json;
  const auto found = object.find(name);
  return found == object.end() ? *kNull : *found;
}
int64_t NumberField(const Json& object, const char* name) {
  const Json& field = Field(object, name);
  return field.is_number() ? field.get<int64_t>() : 0;
}
std::string TextField(const Json& object, const char* name) {
  const Json& field = Field(object, name);
  return field.is_string() ? field.get<std::string>() : "";
}

bool HasQuorum(const Json& cluster) {
  const Json& peers = Field(cluster, "replicas");
  if (peers.empty()) return true;
  if (TextField(cluster, "leader").empty()) return false;
  size_t heard = 1;
  for (const Json& peer : peers)
    heard += Field(peer, "offline") != true &&
             absl::Nanoseconds(NumberField(peer, "active")) < kPeerLostAfter;
  return 2 * heard > peers.size() + 1;
}

std::string UnsafeSetting(const Json& config) {
  // At a limit on size, a stream that discards new messages loses nothing.
  const bool drops_old = TextField(config, "discard") != "new";
  const auto set = [&](const char* name) {
    return NumberField(config, name) > 0;
  };
  const std::pair<const char*, bool> settings[] = {
      {"storage", TextField(config, "storage") != "file"},
      {"retention", TextField(config, "retention") != "limits"},
      {"persist_mode", TextField(config, "persist_mode") == "async"},
      {"max_age", set("max_age")},
      {"max_bytes", set("max_bytes") && drops_old},
      {"max_msgs", set("max_msgs") && drops_old},
      {"max_msgs_per_subject", set("max_msgs_per_subject")},
      {"subject_transform", !Field(config, "subject_transform").is_null()}};
  for (const auto& [name, unsafe] : settings) {
    if (unsafe) return absl::StrCat(name, " ", Field(config, name).dump());
  }
  return "";
}

// NATS gives its version here from 2.11 on.
bool IsCurrentNats(const Json& config) {
  const std::vector<std::string> parts =
      absl::StrSplit(TextField(Field(config, "metadata"), "_nats.ver"), '.');
  std::pair<int, int> version;
  return parts.size() >= 2 && absl::SimpleAtoi(parts[0], &version.first) &&
         absl::SimpleAtoi(parts[1], &version.second) &&
         version >= std::pair(2, 14);
}

}  // namespace

absl::Status Nats::ErrorIn(absl::string_view reply) {
  const Json parsed = ParseReply(reply);
  if (!parsed.is_object())
    return absl::UnavailableError("NATS: no stream answered");
  const Json& error = Field(parsed, "error");
  if (error.is_null()) return absl::OkStatus();
  return JetStreamError(static_cast<int>(NumberField(error, "err_code")),
                        TextField(error, "description"));
}

absl::Status Nats::CreateStream(const std::string& name,
                                const std::vector<std::string>& subjects,
                                const std::string& description, int replicas) {
  // NATS has API levels from 2.11 on. For older ones, see Purger.
  VANE_ASSIGN_OR_RETURN(const std::string account, Request("$JS.API.INFO", ""));
  const bool old = NumberField(Field(ParseReply(account), "api"), "level") == 0;
  const Json config = {{"name", name},
                       {"description", description},
                       {"subjects", subjects},
                       {"storage", "file"},
                       {"num_replicas", replicas},
                       // A full stream must not drop old messages.
                       {"discard", "new"},
                       {"deny_purge", old}};
  return Request("$JS.API.STREAM.CREATE." + name, config.dump()).status();
}

absl::Status Nats::BindSubjects(const std::string& stream,
                                const std::vector<std::string>& subjects) {
  VANE_ASSIGN_OR_RETURN(const std::string reply,
                        Request("$JS.API.STREAM.INFO." + stream, ""));
  Json config = Field(ParseReply(reply), "config");
  if (!config.is_object())
    return absl::UnavailableError("NATS: a stream has no settings");
  config["subjects"] = subjects;
  return Request("$JS.API.STREAM.UPDATE." + stream, config.dump()).status();
}

absl::StatusOr<StreamInfo> Nats::Info(const std::string& stream,
                                      bool with_subjects) {
  VANE_ASSIGN_OR_RETURN(
      const std::string reply,
      Request("$JS.API.STREAM.INFO." + stream,
              with_subjects ? R"({"subjects_filter":">"})" : ""));
  const Json parsed = ParseReply(reply);
  const Json& config = Field(parsed, "config");
  const Json& state = Field(parsed, "state");
  StreamInfo info = {
      .description = TextField(config, "description"),
      .created = TextField(parsed, "created"),
      .copies = static_cast<int>(NumberField(config, "num_replicas")),
      .denies_purge = Field(config, "deny_purge") == true,
      .unsafe_setting = UnsafeSetting(config),
      .current_nats = IsCurrentNats(config),
      .first = static_cast<uint64_t>(NumberField(state, "first_seq")),
      .last = static_cast<uint64_t>(NumberField(state, "last_seq")),
      .has_quorum = HasQuorum(Field(parsed, "cluster"))};
  for (const Json& subject : Field(config, "subjects")) {
    if (subject.is_string()) info.bound_subjects.push_back(subject);
  }
  for (const auto& subject : Field(state, "subjects").items())
    info.subjects.push_back(subject.key());
  return info;
}

absl::Status Nats::Purge(const std::string& stream, uint64_t position) {
  // To NATS, 0 and 1 both mean "everything".
  if (position <= 1) return absl::OkStatus();
  return Request("$JS.API.STREAM.PURGE." + stream,
                 absl::StrCat(R"({"seq":)", position, "}"))
      .status();
}

absl::Status Nats::Delete(const std::string& stream, uint64_t first,
                          uint64_t count) {
  const std::string subject = "$JS.API.STREAM.MSG.DELETE." + stream;
  const auto body = [](uint64_t position) {
    return absl::StrCat(R"({"no_erase":true,"seq":)", position, "}");
  };
  VANE_ASSIGN_OR_RETURN(const auto connected, connection());
  const uint64_t last = first + count - 1;
  for (uint64_t position = first; position < last; ++position) {
    VANE_RETURN_IF_ERROR(NatsStatus(natsConnection_PublishString(
        connected->get(), subject.c_str(), body(position).c_str())));
  }
  const absl::Status status = Request(subject, body(last)).status();
  return absl::IsNotFound(status) ? absl::OkStatus() : status;
}

absl::StatusOr<uint64_t> Nats::Store(const std::string& subject,
                                     absl::string_view message) {
  VANE_ASSIGN_OR_RETURN(const std::string reply, Request(subject, message));
  const int64_t position = NumberField(ParseReply(reply), "seq");
  if (position <= 0)
    return absl::UnavailableError("NATS: a message got no position");
  return position;
}

}  // namespace vane
