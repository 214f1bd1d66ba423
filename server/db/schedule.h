#ifndef VANE_SERVER_DB_SCHEDULE_H_
#define VANE_SERVER_DB_SCHEDULE_H_

#include "server/db/graph_lock.h"
#include "server/db/scheduler.h"

// What runs when.
//
// One thread alternates between the network and a turn of the Scheduler. A
// request's handler runs at once, and does at most a slice of work. Everything
// longer is a task, which works for a step and then says what it waits for: a
// time, a signal below, or the end of a claim on one of the two locks.
//
//   task         does                         waits for
//   ----------   --------------------------   --------------------------------
//   WriteQueue   admits writes to the         the answer to an earlier write;
//                journal, clients in turn     `admission`, as a writer
//   Database     applies the journal's        `turn`; `contents`, as its writer
//                events, with the Applier
//   Sweeper      removes the edges of an      the applier to hand it one; it
//                expiry or a deleted vertex,  holds both locks meanwhile
//                and finishes long searches
//                for ranks
//   Waiters      answers reads that waited    each write's end; their deadlines
//   LongReader   runs large batches and       a read to be queued; both locks,
//                questions, graphs in turn    as a reader
//   Analyst      copies a graph for a         `analysis_opened`; its helper
//                helper thread                thread, which it polls
//   Settler      does deferred work           `settling_wanted`; `applied` and
//                                             then a pause in the writes
//   Snapshotter  scans all graphs             `turn`, since the journal may
//                                             have room; a whole revision
//   Expirer      submits expiry as a write    `loaded`; a timer
//   Compactor    returns spare memory         a timer; a graph with no claim on
//                                             its `contents`
//
// The server adds two more, which read and produce the messages of streams.
//
// Three tasks need a graph to stay as it is for many steps, and each takes a
// GraphHold: the LongReader for a read, the Settler for a read that writes keep
// waiting, and the Snapshotter when writes outrun its scan. A hold stops that
// graph's writes before the journal, where other graphs' writes can pass them.
//
// Waiters::Release() is called directly, not through a signal: the reads that
// waited for a write, or for settling, must run before the next write begins.

namespace vane {

struct Schedule {
  // Each write claims its graphs from its arrival until its answer, and enters
  // the journal only once that is granted.
  GraphLock admission;
  // The applier claims an entry's graphs from when it takes the entry from the
  // journal until that is wholly applied. So with no writer here, all graphs
  // are at a whole revision.
  GraphLock contents;

  // A turn has begun. The journal brings one on whenever it has news.
  Signal turn;
  // The database has become available.
  Signal loaded;
  // The revision has risen, or the availability has changed.
  Signal applied;
  // A read has asked for a settled graph.
  Signal settling_wanted;
  // A question about a whole graph has been asked.
  Signal analysis_opened;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SCHEDULE_H_
