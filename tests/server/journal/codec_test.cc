#include "server/journal/codec.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "absl/strings/escaping.h"
#include "core/edges/edge_scan.h"
#include "server/journal/bytes.h"
#include "server/journal/pair_codec.h"
#include "tests/core/edges/edge_model.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace vane {
namespace {

std::multiset<std::pair<VertexId, VertexId>> Arcs(const Batch& batch) {
  std::multiset<std::pair<VertexId, VertexId>> arcs;
  for (size_t i = 0; i < batch.size(); ++i)
    arcs.emplace(batch.u[i], batch.v[i]);
  return arcs;
}

Entry EntryOf(const Batch& batch) {
  return {UpdateCommand{Edges::From(batch.view())}};
}

TEST(Codec, RoundTripsAtEveryWidthAndRefusesPrefixes) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 640; ++round) {
    Batch batch;
    const VertexId base = round % 5 == 0 ? random() : 0;
    for (int i = random() % 60; i > 0; --i)
      batch.Add(base + (random() >> round % 64),
                round % 7 == 0 ? base : random() >> round % 64,
                round % 3 == 0 && random() % 2 == 0);
    for (size_t i = 0; i < batch.size(); ++i)
      batch.v[i] ^= batch.u[i] == batch.v[i];
    const std::string bytes = EncodeEntry(EntryOf(batch));
    EXPECT_EQ(DecodeEntry(bytes), EntryOf(batch));
    EXPECT_FALSE(DecodeEntry(bytes.substr(0, random() % bytes.size())));
    EXPECT_FALSE(DecodeEntry(bytes + "x"));
    EXPECT_EQ(Arcs(DecodeLists(EncodeLists(batch)).value_or(Batch())),
              Arcs(batch));
  }
}

// Stores hold these bytes, so they can never change.
TEST(Codec, FormatOneIsFixed) {
  const std::string mixed = EncodeEntry(EntryOf({{1, 258}, {3, 4}, {0, 1}}));
  EXPECT_EQ(absl::BytesToHexString(mixed), "010202010002010300040002");
  Batch fan;
  for (VertexId i = 0; i < 16; ++i) fan.Add(7, 256 + i % 8, i == 9);
  const std::string packed = EncodeEntry(EntryOf(fan));
  EXPECT_EQ(absl::BytesToHexString(packed), "0410070080020388c6fa88c6fa0002");
  const std::string vertex =
      EncodeEntry({DeleteVertexCommand{{{300}}}, 0, {7, 1}}, 1);
  EXPECT_EQ(absl::BytesToHexString(vertex), "02ac02");
  EXPECT_EQ(absl::BytesToHexString(EncodeLists({{9, 9, 5}, {12, 7, 6}})),
            "05010204020305");
  EXPECT_EQ(Checksum(""), 0x2d06800538d394c2);
}

TEST(Codec, EveryKindOfEntryRoundTripsAndRefusesPrefixes) {
  std::mt19937_64 random(2);
  for (int kind = 0; kind < 64; ++kind) {
    const EdgeModel model({.directed = (kind & 1) != 0,
                           .text_ids = (kind & 2) != 0,
                           .times = (kind & 4) != 0,
                           .weights = (kind & 8) != 0});
    const Edges updates =
        model.RandomUpdates(random, 1 + random() % 40, 99, kind / 2, 0, 8000);
    Vertices vertex;
    vertex.Add(updates.u[0]);
    for (const Command& command : std::vector<Command>{
             UpdateCommand{updates, {kind - 32, kind % 5 == 0}},
             DeleteVertexCommand{vertex},
             CreateGraphCommand{"g", model.options}, DropGraphCommand(),
             UpdateCommand{updates,
                           {kind, false, kind % 2 == 0, kind % 3 == 0}},
             DeleteVertexCommand{updates.v, static_cast<Sides>(kind % 3), kind},
             CreateGraphCommand{"g",
                                {.directed = true,
                                .times = true,
                                .repeats = Repeats::kLatest,
                                .grace = kind,
                                .event_clock = kind % 2 == 0,
                                .bipartite = kind % 3 == 0}},
             ExpireCommand{-kind, kind % 2 == 0}, AlterGraphCommand{kind},
             AlterGraphCommand(), SwapGraphsCommand{random()},
             TransactCommand{
                 {{{{"g", "a", "b", false, -kind, 0.5, random(), true, true, 7},
                    {}},
                   {{"", "1", "2", true, kind, -0.0}, {}}},
                  {}},
                 kind}}) {
      Entry entry = {
          command, random() % 3, {1 + random() % 9, random(), random()}};
      if (kind % 4 == 0)
        entry.id = {1, random(), random(), random(), kind % 8 == 0, random()};
      const std::string bytes = EncodeEntry(entry);
      EXPECT_EQ(DecodeEntry(bytes), entry);
      EXPECT_FALSE(DecodeEntry(bytes.substr(0, random() % bytes.size())));
    }
  }
}

// A short run of the fuzzer's checks, on entries and chunks with a byte
// changed.
TEST(Codec, WhatDecodesCanBeApplied) {
  std::mt19937_64 random(3);
  int decoded = 0;
  for (int round = 0; round < 3000; ++round) {
    const int kind = round % 16;
    const EdgeModel model({.directed = (kind & 1) != 0,
                           .text_ids = (kind & 2) != 0,
                           .times = (kind & 4) != 0,
                           .weights = (kind & 8) != 0});
    const Edges updates =
        model.RandomUpdates(random, 1 + random() % 6, 9, 10, 0, 800);
    const auto graph = std::make_shared<LiveGraph>(model.options);
    Effects effects;
    graph->Update(updates, {}, updates.size(), &effects);
    Chunk chunk;
    EdgeScan(graph).Extend(100, &chunk);
    std::string bytes = round / 16 % 2 == 0
                            ? EncodeEntry({UpdateCommand{updates}})
                            : EncodeSection(chunk, 2);
    bytes[random() % bytes.size()] ^= 1 << random() % 8;
    decoded += DecodeEntry(bytes) || DecodeSection(bytes, 2);
    bytes.insert(0, 1, static_cast<char>(kind));
    LLVMFuzzerTestOneInput(reinterpret_cast<const uint8_t*>(bytes.data()),
                           bytes.size());
  }
  EXPECT_GT(decoded, 500);
}

TEST(Codec, ASealNoticesEveryFlippedBit) {
  const std::string sealed = Seal("record", 7);
  EXPECT_EQ(ByteReader::Unseal(sealed, 7).rest(), "record");
  EXPECT_FALSE(ByteReader::Unseal(sealed, 8).ok());
  EXPECT_FALSE(ByteReader::Unseal("", 7).ok());
  for (size_t bit = 0; bit < 8 * sealed.size(); ++bit) {
    std::string damaged = sealed;
    damaged[bit / 8] ^= 1 << bit % 8;
    EXPECT_FALSE(ByteReader::Unseal(damaged, 7).ok());
  }
}

}  // namespace

}  // namespace vane
