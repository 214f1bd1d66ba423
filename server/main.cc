#include <iostream>

#include "core/base/process.h"
#include "core/graph/prefault.h"
#include "server/ops/config.h"
#include "server/ops/log.h"
#include "server/server.h"

int main(int argc, char** argv) {
  const std::variant<vane::Config, int> parsed = vane::ParseConfig(argc, argv);
  if (const int* code = std::get_if<int>(&parsed)) return *code;
  const auto& config = std::get<vane::Config>(parsed);
  vane::TuneProcess();
  vane::StartLogging(config.log_level, config.log_json);

  absl::Status status;
  if (config.sqlite && !config.backup.empty()) {
    const absl::StatusOr<uint64_t> revision =
        vane::BackUp(config.sqlite->directory, config.backup);
    if (revision.ok())
      std::cout << "backed up revision " << *revision << " to " << config.backup
                << "\n";
    status = revision.status();
  } else {
    const vane::Prefaulter prefaulter;
    status = vane::Serve(config);
  }
  if (!status.ok()) vane::LogError(status.message());
  return status.ok() ? 0 : 1;
}
