#include <openssl/crypto.h>

#include <iostream>

#include "core/base/process.h"
#include "core/base/status_macros.h"
#include "core/graph/prefault.h"
#include "server/journal/sqlite/salvage.h"
#include "server/ops/config.h"
#include "server/ops/log.h"
#include "server/server.h"

namespace vane {
namespace {

absl::Status RunBackup(const SqliteOptions& store, const std::string& target) {
  VANE_ASSIGN_OR_RETURN(const uint64_t revision,
                        BackUp(store.directory, target));
  std::cout << "backed up revision " << revision << " to " << target << "\n";
  return absl::OkStatus();
}

absl::Status RunSalvage(const SqliteOptions& store, const std::string& target) {
  VANE_ASSIGN_OR_RETURN(const SalvageReport report, Salvage(store, target));
  std::cout << "salvaged revision " << report.revision << " to " << target
            << "\n";
  for (const std::string& loss : report.losses)
    std::cout << "lost: " << loss << "\n";
  if (report.losses.empty()) std::cout << "nothing is lost\n";
  return absl::OkStatus();
}

absl::Status Run(const Config& config) {
  if (config.sqlite && !config.backup.empty())
    return RunBackup(*config.sqlite, config.backup);
  if (config.sqlite && !config.salvage.empty())
    return RunSalvage(*config.sqlite, config.salvage);
  const Prefaulter prefaulter;
  return Serve(config);
}

}  // namespace
}  // namespace vane

int main(int argc, char** argv) {
  vane::TuneProcess();
  // gRPC's threads may outlive main(), and need OpenSSL until they end.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  const std::variant<vane::Config, int> parsed = vane::ParseConfig(argc, argv);
  if (const int* code = std::get_if<int>(&parsed)) return *code;
  const auto& config = std::get<vane::Config>(parsed);
  vane::StartLogging(config.log_level, config.log_json);

  const absl::Status status = vane::Run(config);
  if (!status.ok()) vane::LogError(status.message());
  return status.ok() ? 0 : 1;
}
