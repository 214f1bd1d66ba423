#include "client/gateway/routes/event_stream.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/route.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"

namespace vane::gateway {

Field EventStream::FromField() {
  return Optional("from", Text(),
                  "Start after this revision or event's id, and not now");
}

EventStream::EventStream(Request* request)
    : request_(*request),
      out_(&request->http(), kEventsType),
      places_(request->shards()) {
  request->http().SetHeader("X-Accel-Buffering", "no");  // For nginx.
}

absl::StatusOr<std::vector<uint64_t>> EventStream::Start() {
  const absl::string_view last =
      request_.http().Header("Last-Event-ID").value_or("");
  if (!last.empty()) {
    VANE_RETURN_IF_ERROR(AtField("Last-Event-ID", Resume(last)));
  } else if (request_.Has("from")) {
    VANE_RETURN_IF_ERROR(
        AtField("from", Resume(request_.Get<std::string>("from"))));
  } else if (places_.size() == 1) {
    return std::vector<uint64_t>();  // The feed starts by telling where it is.
  } else {
    // One shard's event may come before another has told where it is.
    VANE_ASSIGN_OR_RETURN(const auto shards, request_.graph().ShardStats());
    for (size_t i = 0; i < std::min(shards.size(), places_.size()); ++i)
      places_[i].revision = shards[i].revision();
  }
  std::vector<uint64_t> from;
  from.reserve(places_.size());
  for (const Place& place : places_) from.push_back(place.revision);
  return from;
}

absl::Status EventStream::Send(
    uint32_t shard, uint64_t revision, bool whole, size_t count,
    absl::FunctionRef<void(size_t, std::string*)> append) {
  VANE_RETURN_IF_ERROR(request_.http().StillWanted());
  Place& place = places_[shard];
  const size_t first = std::min<uint64_t>(count, place.sent - place.received);
  place.received += first;
  for (size_t i = first; i < count; ++i) {
    place.sent = ++place.received;
    if (whole && i + 1 == count) place = {revision};
    AppendId();
    out_.text() += "data: ";
    append(i, &out_.text());
    out_.text() += "\n\n";
    VANE_RETURN_IF_ERROR(out_.SendSome());
  }
  if (first == count) {
    // Without data this is no event, but it keeps the connection in use and the
    // client's id fresh.
    if (whole) place = {revision, place.sent - place.received};
    out_.text() += ": no news\n";
    AppendId();
    out_.text() += "\n";
  }
  return out_.SendAll();
}

absl::Status EventStream::End(const absl::Status& why) {
  if (!request_.http().answered()) return why;
  absl::StrAppend(&out_.text(), "event: error\ndata: ", Dump(ErrorJson(why)),
                  "\n");
  out_.End().IgnoreError();
  return why;
}

absl::Status EventStream::Resume(absl::string_view id) {
  const std::vector<absl::string_view> parts = absl::StrSplit(id, ',');
  bool valid = parts.size() == places_.size();
  for (size_t i = 0; valid && i < parts.size(); ++i) {
    const std::vector<absl::string_view> numbers =
        absl::StrSplit(parts[i], absl::MaxSplits(':', 1));
    valid =
        absl::SimpleAtoi(numbers[0], &places_[i].revision) &&
        (numbers.size() == 1 || absl::SimpleAtoi(numbers[1], &places_[i].sent));
  }
  if (valid) return absl::OkStatus();
  return formats::Invalid(
      formats::Quote(id),
      " is neither an event's id nor a revision of this store, which has ",
      formats::Counted(places_.size(), "shard"));
}

void EventStream::AppendId() {
  const char* before = "id: ";
  for (const Place& place : places_) {
    absl::StrAppend(&out_.text(), std::exchange(before, ","), place.revision);
    if (place.sent > 0) absl::StrAppend(&out_.text(), ":", place.sent);
  }
  out_.text() += '\n';
}

}  // namespace vane::gateway
