#ifndef VANE_SERVER_GRPC_HANDLERS_EXPORT_SLOT_H_
#define VANE_SERVER_GRPC_HANDLERS_EXPORT_SLOT_H_

#include <memory>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {

// One of the --max-exports places. The reads that hold memory while they stream
// each take one.
class ExportSlot {
 public:
  static absl::StatusOr<ExportSlot> Take(Service& service) {
    if (service.exports < service.max_exports) return ExportSlot(&service);
    return Error(
        Reason::kTooManyExports,
        absl::StrCat("the server has --max-exports (", service.max_exports,
                     ") exports running; try again"));
  }

 private:
  struct Release {
    void operator()(Service* service) const { --service->exports; }
  };

  explicit ExportSlot(Service* service) : service_(service) {
    ++service->exports;
  }

  std::unique_ptr<Service, Release> service_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_HANDLERS_EXPORT_SLOT_H_
