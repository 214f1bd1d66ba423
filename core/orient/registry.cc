#include "core/orient/spec.h"

namespace vane {

// Each is defined in its algorithm's file.
AlgorithmInfo OptimalInfo(), NaiveInfo(), DescendingInfo(), BfsInfo(),
    RandomPathInfo(), KFlipsInfo(), BrodalFagerbergInfo(), EgalitarianInfo();

const std::vector<AlgorithmInfo>& Algorithms() {
  static const std::vector<AlgorithmInfo> all = {
      OptimalInfo(),    NaiveInfo(),  DescendingInfo(),      BfsInfo(),
      RandomPathInfo(), KFlipsInfo(), BrodalFagerbergInfo(), EgalitarianInfo(),
  };
  return all;
}

}  // namespace vane
