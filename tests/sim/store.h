#ifndef VANE_TESTS_SIM_STORE_H_
#define VANE_TESTS_SIM_STORE_H_

#include <cstdint>
#include <memory>

#include "server/journal/journal.h"
#include "tests/sim/machine.h"

namespace vane::sim {

// Where a run's servers keep their data. It enters each commit in the ledger,
// and checks what a journal promises.
class Store {
 public:
  virtual ~Store() = default;

  // For a server that is starting.
  virtual std::unique_ptr<Journal> Open(Machine& machine, Wake wake) = 0;

  // What a server's journal is given and gives, as it happens.
  virtual void OnAppend(const Entry& /*entry*/) {}
  virtual void OnEvent(const JournalEvent& /*event*/) {}
  // A client has been told of this revision.
  virtual void OnSeen(uint64_t /*revision*/) {}
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_STORE_H_
