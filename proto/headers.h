#ifndef VANE_PROTO_HEADERS_H_
#define VANE_PROTO_HEADERS_H_

namespace vane {

// Marks a stream that its client can do without. Such streams may take only the
// first half of a server's --max-streams.
inline constexpr char kOptionalStreamHeader[] = "vane-optional-stream";

// The trailer that gives an error's reason as plain text, by its ErrorReason
// name.
inline constexpr char kReasonTrailer[] = "vane-reason";

}  // namespace vane

#endif  // VANE_PROTO_HEADERS_H_
