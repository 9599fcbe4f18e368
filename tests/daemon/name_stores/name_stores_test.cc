#include <gmock/gmock.h>

#include <string>

#include "daemon/names/inventory.h"
#include "daemon/names/mac_vendors.h"
#include "daemon/storage/history/stored_notes.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

std::string FirstNameIn(const std::string& content) {
  const Scratch scratch;
  const auto inventory = Inventory::Load(scratch.Write("list", content), MiB(1));
  if (!inventory) return inventory.error();
  const auto entries = inventory->EntriesOf(Host(1));
  return entries.empty() ? "" : entries.front().name;
}

TEST(Inventory, IsReadAsPeopleSaveIt) {
  std::string wide = "\xff\xfe";
  for (const char letter : std::string("ip\tname\r\n10.0.0.1\tPC\r\n")) wide.append({letter, '\0'});
  EXPECT_EQ(FirstNameIn(wide), "PC");
  for (const char* content : {"\xef\xbb\xbf"
                              "10.0.0.1 PC pc.lan\n",
                              "PC,10.0.0.1", "10.0.0.1 ; PC",
                              "Devices\n\nRoom,Host name,IP\n,PC,\"10.0.0.2, 10.0.0.1\"\n"})
    EXPECT_EQ(FirstNameIn(content), "PC") << content;
  EXPECT_THAT(FirstNameIn("\n10.0.0.1 caf\xe9"),
              testing::HasSubstr("list:2: 'caf\\xe9' is not UTF-8"));
  EXPECT_THAT(FirstNameIn("just words"), testing::HasSubstr("nor a header"));
}

TEST(MacVendors, GoByTheSmallestBlock) {
  const Scratch scratch;
  scratch.Write("oui.csv",
                "Registry,Assignment,Organization Name\nMA-L,0011AA,\"Big, Inc.\",Street\n");
  scratch.Write("mam.csv", "MA-M,0011AAB,Small,Street\n");
  const MacVendors vendors(scratch.Path(""));
  EXPECT_EQ(vendors.Find("00:11:aa:00:00:01"), "Big, Inc.");
  EXPECT_EQ(vendors.Find("00:11:aa:b0:00:01"), "Small");
  EXPECT_EQ(vendors.Find("02:11:aa:00:00:01"), std::nullopt);
}

TEST(StoredNotes, ExpireWithTheHistory) {
  const Scratch scratch;
  Database database({.path = scratch.Path("db"), .mode = Database::Mode::kCreate});
  NameTable table(MiB(1), {});
  table.Add(NameClaim{At(0h), Host(1), "old", NameSource::kDhcp, Host(1)});
  table.Add(NameClaim{At(48h), Host(2), "new", NameSource::kDhcp, Host(2)});
  NoteWriter writer(table, MiB(1));
  writer.SaveChanges(database);
  const auto restored = [&] {
    NameTable fresh(MiB(1), {});
    NoteWriter(fresh, MiB(1)).Restore(*database.TakeSnapshot(), Time::min());
    return fresh.counters().notes;
  };
  EXPECT_EQ(restored(), 2);
  writer.ApplyRetention(database, At(24h), 1h);
  EXPECT_EQ(restored(), 1);
}

}  // namespace
}  // namespace hostgraph
