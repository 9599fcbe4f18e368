#include "core/names/name_table.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/names/held_names.h"
#include "core/names/name_text.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using enum NameSource;

class Names : public testing::Test {
 protected:
  void Hear(Duration at, Address host, std::string_view name, NameSource source,
            std::string_view speaker = "10.0.0.53", bool is_hearsay = false) {
    table_.Add(NameClaim{At(at), host, name, source, Ip(speaker), is_hearsay});
  }
  void HearMac(Duration at, uint8_t last) {
    table_.Add(MacClaim{At(at), Host(1), {2, 0, 0, 0, 0, last}});
  }

  std::vector<Note> NotesOf(Address host) const {
    std::vector<Note> notes;
    table_.Fetch({&host, 1}, [&](const Note& note) { notes.push_back(note); });
    return notes;
  }
  std::string Held(Address host, TimeRange range = {}) const {
    std::vector<std::string> names;
    for (const HeldName& held : NamesHeldIn(range, NotesOf(host))) names.push_back(held.name);
    return fmt::format("{}", fmt::join(names, " "));
  }
  static TimeRange Minute(Duration from) { return {.from = At(from), .to = At(from + 1min)}; }

  NameTable table_{size_t{256} << 10, {}};
};

TEST_F(Names, AreHostileText) {
  EXPECT_EQ(SafeName("=1+\x1b[2J\xff\n.example."), R"(\x3d1+\x1b[2J\xff\x0a.example)");
  EXPECT_EQ(SafeName("caf\xc3\xa9\xe2\x80\x8b"), "caf\xc3\xa9\\xe2\\x80\\x8b");
  for (const std::string& bad :
       {std::string("."), std::string("10.0.0.9"), std::string("10.0.0.9 ."), std::string(256, 'a'),
        std::string(64, '\1')})
    EXPECT_EQ(SafeName(bad), std::nullopt);
}

TEST_F(Names, OfLocalHostsComeOnlyFromInside) {
  Hear(0s, Host(1), "lie.example", kTls, "198.51.100.7");
  Hear(0s, Host(1), "rebound.example", kDns, "10.0.0.53", /*is_hearsay=*/true);
  Hear(0s, Host(1), "NAS.lan", kDns, "10.0.0.53", /*is_hearsay=*/true);
  Hear(0s, Ip("198.51.100.7"), "spoof.local", kMdns);
  Hear(0s, Ip("2001:db8::7"), "phone.local", kMdns, "fe80::7");
  for (const auto* nobody : {"0.0.0.0", "::", "127.0.0.1", "224.0.0.251"})
    Hear(0s, Ip(nobody), "ad.example", kDns);
  EXPECT_EQ(Held(Host(1)), "nas.lan");
  EXPECT_EQ(Held(Ip("2001:db8::7")), "phone.local");
  const auto refused = table_.counters().refused;
  EXPECT_EQ(refused[NameRefusal::kOutsider], 1);
  EXPECT_EQ(refused[NameRefusal::kRelayed], 1);
  EXPECT_EQ(refused[NameRefusal::kImplausible], 1);
  EXPECT_EQ(refused[NameRefusal::kNoHost], 4);
}

TEST_F(Names, AreNotChangedByOutsidersThroughDhcpOrMdns) {
  Hear(0s, Host(1), "laptop", kDhcp);
  HearMac(0s, 1);
  const Address outsider = Ip("198.51.100.7");
  table_.Add(MacClaim{At(1min), Host(1), {2, 0, 0, 0, 0, 9}, outsider});
  table_.Add(NameClaim{At(1min), Host(1), "owned", kDhcp, Host(53), false, outsider});
  Hear(1min, Ip("192.0.2.8"), "evil.local", kMdns, "2001:db8::5");
  for (uint32_t i = 0; i < 5000; ++i)
    Hear(2min, Address::V4(0xc6330000 + i), "flood", kDhcp, "198.51.100.7");
  EXPECT_EQ(Held(Host(1)), "laptop");
  EXPECT_EQ(MacHeldIn({}, NotesOf(Host(1))), "02:00:00:00:00:01");
  EXPECT_EQ(table_.counters().refused[NameRefusal::kOutsider], 2);
  EXPECT_EQ(table_.counters().refused[NameRefusal::kImplausible], 1);
}

TEST_F(Names, OfOneLeaseTakeNoMoreRoomWhenItIsRenewed) {
  for (int renewal = 0; renewal < 40; ++renewal) {
    for (const char* name : {"pc", "pc.corp"}) Hear(renewal * 10min, Host(1), name, kDhcp);
  }
  EXPECT_EQ(NotesOf(Host(1)).size(), 2);
}

TEST_F(Names, FollowALeaseThereAndBackInAnyOrder) {
  for (const auto& [at, name] : {std::pair{20min, "a"}, {0min, "a"}, {10min, "b"}}) {
    Hear(at, Host(1), name, kDhcp);
    HearMac(at, static_cast<uint8_t>(*name));
  }
  for (const auto& [at, name] : {std::pair{-5min, "a"}, {5min, "a"}, {15min, "b"}, {900min, "a"}}) {
    EXPECT_EQ(Held(Host(1), Minute(at)), name) << at.count();
    EXPECT_EQ(MacHeldIn(Minute(at), NotesOf(Host(1))),
              fmt::format("02:00:00:00:00:{:x}", int{*name}));
  }
  EXPECT_EQ(Held(Host(1), {.from = At(5min), .to = At(15min)}), "b a");
}

TEST_F(Names, RankBySourceAndDoNotPassToAnotherHolder) {
  HearMac(0h, 1);
  Hear(0h, Host(1), "old", kDhcp);
  Hear(1h, Host(1), "old.local", kMdns);
  HearMac(24h, 2);
  Hear(30h, Host(1), "new.local", kMdns);
  EXPECT_EQ(Held(Host(1), Minute(5h)), "old old.local");
  EXPECT_EQ(Held(Host(1), Minute(25h)), "new.local");
  EXPECT_EQ(Held(Host(1)), "new.local old old.local");
}

TEST_F(Names, OfLeasesOutlastAFlood) {
  Hear(0s, Host(1), "laptop", kDhcp);
  for (uint32_t i = 2; i < 5000; ++i) {
    Hear(1s, Host(i), "flood.lan", kDns);
    Hear(1s, Address::V4(0x30000000 + i), "flood.example", kDns);
    Hear(1s, Host(1), fmt::format("n{}.lan", i), kDns);
  }
  EXPECT_THAT(Held(Host(1)), testing::StartsWith("laptop "));
  EXPECT_EQ(NotesOf(Host(1)).size(), 1 + HostNotes::kMaxNotesOfKind);
  EXPECT_LE(table_.MemoryBytes(), size_t{256} << 10);
  const NameCounters counters = table_.counters();
  EXPECT_EQ(counters.notes + counters.evicted_for_memory + counters.evicted_for_host_limit,
            counters.believed);
  EXPECT_TRUE(table_.MayHaveLost(Host(2), {}));
  EXPECT_FALSE(table_.MayHaveLost(Host(2), Minute(2h)));
}

}  // namespace
}  // namespace hostgraph
