#include "server/journal/codec.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "absl/strings/escaping.h"
#include "server/journal/bytes.h"

namespace vane {
namespace {

std::multiset<std::pair<VertexId, VertexId>> Arcs(const Batch& batch) {
  std::multiset<std::pair<VertexId, VertexId>> arcs;
  for (size_t i = 0; i < batch.size(); ++i)
    arcs.emplace(batch.u[i], batch.v[i]);
  return arcs;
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
    std::string bytes;
    EncodeEntry({batch}, &bytes);
    const Batch decoded = DecodeEntry(bytes).value_or(Entry()).updates;
    EXPECT_EQ(std::tie(decoded.u, decoded.v, decoded.remove),
              std::tie(batch.u, batch.v, batch.remove));
    EXPECT_FALSE(DecodeEntry(bytes.substr(0, random() % bytes.size())));
    EXPECT_FALSE(DecodeEntry(bytes + "x"));
    EXPECT_EQ(Arcs(DecodeChunk(EncodeChunk(batch)).value_or(Batch())),
              Arcs(batch));
  }
}

// Stores hold these bytes, so they can never change.
TEST(Codec, FormatOneIsFixed) {
  std::string mixed;
  EncodeEntry({{{1, 258}, {3, 4}, {0, 1}}}, &mixed);
  EXPECT_EQ(absl::BytesToHexString(mixed), "010202010002010300040002");
  Batch fan;
  for (VertexId i = 0; i < 16; ++i) fan.Add(7, 256 + i % 8, i == 9);
  std::string packed;
  EncodeEntry({fan}, &packed);
  EXPECT_EQ(absl::BytesToHexString(packed), "0410070080020388c6fa88c6fa0002");
  std::string vertex;
  EncodeEntry({.deleted_vertex = 300}, &vertex);
  EXPECT_EQ(absl::BytesToHexString(vertex), "02ac02");
  EXPECT_EQ(absl::BytesToHexString(EncodeChunk({{9, 9, 5}, {12, 7, 6}})),
            "05010204020305");
  EXPECT_EQ(Checksum(""), 0x2d06800538d394c2);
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
