#include "proto/convert.h"

#include <algorithm>
#include <numeric>

#include "core/base/reason.h"

namespace vane {

GraphOptions FromProto(const v1::GraphOptions& message) {
  GraphOptions options = {
      .directed = message.directed(),
      .text_ids = message.text_ids(),
      .times = message.times(),
      .weights = message.weights(),
      .algorithm = message.algorithm(),
      .neighbor_index = !message.no_neighbor_index(),
      // A value from a later release stays one that Normalize() refuses.
      .repeats = static_cast<Repeats>(
          std::min<uint32_t>(message.repeats(), UINT8_MAX)),
      .event_clock = message.event_clock(),
      .bipartite = message.bipartite()};
  if (message.has_grace_micros()) options.grace = message.grace_micros();
  if (message.has_ttl_micros()) options.ttl = message.ttl_micros();
  return options;
}

v1::GraphOptions ToProto(const GraphOptions& options) {
  v1::GraphOptions message;
  message.set_directed(options.directed);
  message.set_text_ids(options.text_ids);
  message.set_times(options.times);
  message.set_weights(options.weights);
  if (options.ttl) message.set_ttl_micros(*options.ttl);
  message.set_algorithm(options.algorithm);
  message.set_no_neighbor_index(!options.neighbor_index);
  message.set_repeats(static_cast<v1::Repeats>(options.repeats));
  if (options.grace) message.set_grace_micros(*options.grace);
  message.set_event_clock(options.event_clock);
  message.set_bipartite(options.bipartite);
  return message;
}

Listing FromProto(const v1::Listing& message) {
  Listing listing = {message.incoming(), message.newest() ||
                                             message.has_since() ||
                                             message.has_until()};
  if (message.has_since()) listing.since = message.since();
  if (message.has_until()) listing.until = message.until();
  return listing;
}

v1::Listing ToProto(const Listing& listing) {
  v1::Listing message;
  message.set_incoming(listing.incoming);
  message.set_newest(listing.newest);
  if (listing.since != Listing().since) message.set_since(listing.since);
  if (listing.until != Listing().until) message.set_until(listing.until);
  return message;
}

EdgeFilter FromProto(const v1::EdgeFilter& message) {
  EdgeFilter filter = {.min_count = message.min_count()};
  if (message.has_min_weight()) filter.min_weight = message.min_weight();
  if (message.has_max_weight()) filter.max_weight = message.max_weight();
  return filter.During(message.has_since() ? message.since() : filter.since,
                       message.has_until() ? message.until() : filter.until);
}

v1::EdgeFilter ToProto(const EdgeFilter& filter) {
  const EdgeFilter all;
  v1::EdgeFilter message;
  if (filter.since != all.since) message.set_since(filter.since);
  if (filter.until != all.until) message.set_until(filter.until);
  if (filter.min_weight != all.min_weight)
    message.set_min_weight(filter.min_weight);
  if (filter.max_weight != all.max_weight)
    message.set_max_weight(filter.max_weight);
  message.set_min_count(filter.min_count);
  return message;
}

absl::Status GetVertices(absl::Span<const VertexId> numbers,
                         const v1::Names& names, Vertices* vertices) {
  vertices->Clear();
  vertices->numbers.assign(numbers.begin(), numbers.end());
  uint64_t end = 0;
  for (const uint32_t length : names.lengths()) end += length;
  if (end != names.text().size())
    return Error(Reason::kLengthMismatch,
                 "the lengths of the names do not add up to their text");
  vertices->names.text = names.text();
  vertices->names.ends.resize(names.lengths_size());
  std::partial_sum(names.lengths().begin(), names.lengths().end(),
                   vertices->names.ends.begin());
  return absl::OkStatus();
}

void SetNames(v1::Names* message, const NameList& names) {
  message->set_text(names.text);
  message->mutable_lengths()->Resize(static_cast<int>(names.size()), 0);
  std::adjacent_difference(names.ends.begin(), names.ends.end(),
                           message->mutable_lengths()->begin());
}

}  // namespace vane
