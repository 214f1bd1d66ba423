#ifndef VANE_TESTS_BENCH_GATEWAY_H_
#define VANE_TESTS_BENCH_GATEWAY_H_

#include <string>

#include "tests/bench/measures.h"

// Calls through a gateway that listens on a loopback `port`.

namespace vane {

// The queries of MeasureUnary(), from 64 connections with one in flight on
// each.
Figures MeasureHttpReads(const Queries& queries, int port);

// Timeline pages of 20 for the users "u0" to "u<users - 1>" of the graphs
// follows, blocks and posts, each through the library and through the gateway
// in turn. Both times include decoding the answer.
Figures MeasureHttpTimelines(int users, const std::string& server, int port);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_GATEWAY_H_
