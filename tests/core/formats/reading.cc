#include "tests/core/formats/reading.h"

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/formats/stream_reader.h"

namespace vane::formats {
namespace {

class MemorySource : public Source {
 public:
  MemorySource(absl::string_view bytes, size_t chunk)
      : rest_(bytes), chunk_(chunk) {}

  absl::StatusOr<absl::string_view> Read() override {
    const absl::string_view bytes = rest_.substr(0, chunk_);
    rest_.remove_prefix(bytes.size());
    return bytes;
  }

 private:
  absl::string_view rest_;
  size_t chunk_;
};

void Drain(const absl::StatusOr<std::unique_ptr<Reader>>& reader, size_t limit,
           Outcome* outcome) {
  outcome->error = std::string(reader.status().message());
  if (!reader.ok()) return;
  Batch all;
  Batch batch;
  absl::StatusOr<bool> more;
  while ((more = (*reader)->Next(limit, &batch)).value_or(false)) {
    VANE_CHECK(!batch.empty() && batch.size() <= limit);
    VANE_CHECK(batch.v.size() == batch.size());
    VANE_CHECK(batch.remove.empty() || batch.remove.size() == batch.size());
    all.Append(batch.view());
  }
  // The end, like an error, is final.
  VANE_CHECK((*reader)->Next(limit, &batch) == more && batch.empty());
  outcome->updates = Show(all.view());
  outcome->error = std::string(more.status().message());
  outcome->skipped = (*reader)->skipped_lines();
}

}  // namespace

Outcome ReadBytes(const std::string& path, absl::string_view bytes,
                  ReadOptions options, Delivery delivery) {
  Outcome outcome;
  options.note = [&outcome](absl::string_view note) {
    absl::StrAppend(&outcome.notes, note, "\n");
  };
  Input input{std::make_unique<MemorySource>(bytes, delivery.chunk),
              delivery.pipe};
  Drain(ReadStream(std::move(input), path, std::move(options)), delivery.limit,
        &outcome);
  return outcome;
}

Outcome ReadPath(const std::string& path) {
  Outcome outcome;
  Drain(Reader::Open(path, {}), Delivery().limit, &outcome);
  return outcome;
}

std::string Show(BatchView batch) {
  std::string text;
  for (size_t i = 0; i < batch.size(); ++i) {
    absl::StrAppend(&text, i > 0 ? " " : "", batch.removes(i) ? "!" : "",
                    batch.u[i], "-", batch.v[i]);
  }
  return text;
}

}  // namespace vane::formats
