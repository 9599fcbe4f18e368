#include "daemon/names/name_files.h"

#include <string>
#include <utility>

namespace hostgraph {

Result<std::shared_ptr<const NameFiles>> NameFiles::Load(const Settings& settings) {
  using Content = MaxMindDatabase::Content;
  const Settings::Names& paths = settings.names;
  auto files = std::make_shared<NameFiles>();
  const auto room = [&] { return (settings.memory_limit / 4) - files->MemoryBytes(); };
  const auto keep = [&](const std::string& key, auto loaded, auto& place) -> Result<> {
    if (!loaded) return Fail("{}: {}", settings.Blame(key), loaded.error());
    place = *std::move(loaded);
    return {};
  };

  Result<> done;
  if (!paths.inventory.empty()) {
    // Reading it takes three times as much for a moment.
    done = keep("names.inventory", Inventory::Load(paths.inventory, room() / 3), files->inventory);
  }
  if (done && !paths.asn_database.empty()) {
    done = keep("names.asn_database",
                MaxMindDatabase::Open(paths.asn_database, Content::kAsn, room()), files->asns);
  }
  if (done && !paths.country_database.empty()) {
    done = keep("names.country_database",
                MaxMindDatabase::Open(paths.country_database, Content::kCountry, room()),
                files->countries);
  }
  if (!done) return tl::unexpected(done.error());
  return files;
}

size_t NameFiles::MemoryBytes() const {
  return inventory.MemoryBytes() + (asns ? asns->MemoryBytes() : 0) +
         (countries ? countries->MemoryBytes() : 0);
}

}  // namespace hostgraph
