#include "core/formats/formats/nodes.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/formats/ids.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/lists.h"

namespace vane::formats {

absl::Status Nodes::Add(const std::string& id, const Attributes& attributes) {
  constexpr size_t kBytesPerNode = 128;
  const std::string& wanted = context_.options().id_attribute;
  for (const auto& [key, name] : attributes) {
    if (name.empty()) continue;
    if (wanted.empty()) {
      if (told_ || name == id ||
          !Listed(" label name ", absl::AsciiStrToLower(key)))
        continue;
      told_ = true;
      const std::string text = context_.AtLine(absl::StrCat(
          "the node ", Quote(id), " has the ", key, " ", Quote(name),
          ", but was read by its id; choose with --id-attribute=", key,
          " or --id-attribute=id"));
      const bool numbered =
          id.find_first_not_of("0123456789n:") == std::string::npos ||
          ParseDigits(absl::string_view(id).substr(1));
      numbered&& context_.names() ? context_.Warn(text) : context_.Note(text);
    } else if (wanted != "id" && absl::EqualsIgnoreCase(key, wanted)) {
      bytes_ += id.size() + name.size() + kBytesPerNode;
      if (bytes_ > kMaxNodeBytes) {
        return absl::FailedPreconditionError(absl::StrCat(
            "the nodes' names take more than ", kMaxNodeBytes >> 20,
            " MiB; export the edges as CSV, with the names in them"));
      }
      if (names_.emplace(id, name).second &&
          !hashes_.insert(HashName(name)).second &&
          !std::exchange(told_, true)) {
        context_.Warn(context_.AtLine(absl::StrCat(
            "two nodes are called ", Quote(name),
            ", so they are one vertex; choose another --id-attribute")));
      }
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Field> Nodes::Find(absl::string_view id) const {
  const std::string& wanted = context_.options().id_attribute;
  if (wanted.empty() || wanted == "id")
    return Field{.text = id, .literal = true};
  const auto found = names_.find(id);
  if (found != names_.end())
    return Field{.text = found->second, .literal = true};
  return Invalid("no node above this edge has the id ", Quote(id),
                 " and the attribute ", Quote(wanted),
                 "; check --id-attribute");
}

}  // namespace vane::formats
