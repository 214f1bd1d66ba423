#ifndef VANE_PROTO_SPANS_H_
#define VANE_PROTO_SPANS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "google/protobuf/repeated_field.h"

// Moves arrays of flags into and out of messages. A bool is one byte, 0 or 1.
namespace vane {

inline absl::Span<const uint8_t> Flags(
    const google::protobuf::RepeatedField<bool>& field) {
  return {reinterpret_cast<const uint8_t*>(field.data()),
          static_cast<size_t>(field.size())};
}

// Gives `field` `count` flags and returns them, to be filled in.
inline uint8_t* ResizeFlags(google::protobuf::RepeatedField<bool>* field,
                            size_t count) {
  field->Resize(static_cast<int>(count), false);
  return reinterpret_cast<uint8_t*>(field->mutable_data());
}

inline void SetFlags(google::protobuf::RepeatedField<bool>* field,
                     absl::Span<const uint8_t> flags) {
  std::copy(flags.begin(), flags.end(), ResizeFlags(field, flags.size()));
}

}  // namespace vane

#endif  // VANE_PROTO_SPANS_H_
