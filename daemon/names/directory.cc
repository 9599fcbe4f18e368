#include "daemon/names/directory.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <tuple>

#include "core/model/text.h"
#include "daemon/names/mac_vendors.h"

namespace hostgraph {
namespace {

constexpr size_t kHostsPerFetch = 500;

HostSet HostsOfNetwork(std::string_view name, std::span<const Network> networks) {
  return FindNetwork(name, networks).value_or(HostSet::Nothing());
}

FoundName FoundNameOf(Address host, const HeldName& held, bool is_whole_match) {
  FoundName found{.host = host,
                  .is_whole_match = is_whole_match,
                  .source = held.source,
                  .first_seen = held.first_seen,
                  .last_seen = held.last_seen};
  found.text_bytes = held.name.copy(found.text.data(), found.text.size());
  return found;
}

bool IsBetterFind(const FoundName& a, const FoundName& b) {
  return std::tuple(b.is_whole_match, a.source, b.last_seen, a.host, a.name()) <
         std::tuple(a.is_whole_match, b.source, a.last_seen, b.host, b.name());
}

}  // namespace

Directory::Directory(std::shared_ptr<const NameFiles> files, const std::vector<Network>& networks,
                     std::vector<const NoteSource*> sources)
    : files_(std::move(files)),
      networks_(networks),
      matcher_(networks),
      local_(HostsOfNetwork(kLocalNetwork, networks)),
      multicast_(HostsOfNetwork(kMulticastNetwork, networks)),
      internet_(HostsOfNetwork(kInternetNetwork, networks)),
      sources_(std::move(sources)) {}

std::vector<HeldName> Directory::NamesOf(Address host, TimeRange range) const {
  std::vector<HeldName> names;
  ForNotesOf({&host, 1}, [&](size_t /*index*/, std::span<const Note> notes) {
    names = NamesFrom(host, range, notes);
    return true;
  });
  return names;
}

void Directory::Describe(std::span<const HostInRange> hosts,
                         absl::FunctionRef<void(size_t, const HostDescription&)> visit) const {
  std::vector<Address> addresses;
  addresses.reserve(hosts.size());
  for (const HostInRange& asked : hosts) addresses.push_back(asked.host);
  ForNotesOf(addresses, [&](size_t index, std::span<const Note> notes) {
    visit(index, DescriptionFrom(hosts[index], notes));
    return true;
  });
}

Listing<FoundName> Directory::Search(const NameSearch& search, Budget& budget) const {
  constexpr size_t kStepsPerHost = 32;
  std::string part = Lowercase(search.text);
  if (search.is_exact && part.size() > 1 && part.ends_with('.')) part.pop_back();
  const std::pmr::vector<Address> hosts = HostsWithNamePart(part, budget);
  auto matches = RankBy<FoundName>(search.page, budget.memory(), IsBetterFind);
  auto by_label = RankBy<FoundName>(search.page, budget.memory(), IsBetterFind);

  const auto add_partial = [&](Address host, std::span<const HeldName> names) {
    for (const HeldName& held : names) {
      const std::string name = Lowercase(held.name);
      if (name.find(part) != std::string::npos) matches.Add(FoundNameOf(host, held, name == part));
    }
  };
  const auto add_exact = [&](Address host, std::span<const HeldName> names) {
    const auto whole =
        std::ranges::find(names, part, [](const HeldName& held) { return Lowercase(held.name); });
    const auto labelled = std::ranges::find(names, part, [](const HeldName& held) {
      return Lowercase(held.name.substr(0, held.name.find('.')));
    });
    if (whole != names.end()) {
      matches.Add(FoundNameOf(host, *whole, /*is_whole_match=*/true));
    } else if (labelled != names.end() && local_.Contains(host)) {
      by_label.Add(FoundNameOf(host, *labelled, /*is_whole_match=*/false));
    }
  };
  ForNotesOf(hosts, [&](size_t index, std::span<const Note> notes) {
    const std::vector<HeldName> names = NamesFrom(hosts[index], search.range, notes);
    if (search.is_exact) {
      add_exact(hosts[index], names);
    } else {
      add_partial(hosts[index], names);
    }
    return budget.Spend(kStepsPerHost);
  });
  Listing<FoundName> listing = std::move(matches).Finish();
  return listing.total() > 0 ? std::move(listing) : std::move(by_label).Finish();
}

void Directory::ForNotesOf(std::span<const Address> hosts,
                           absl::FunctionRef<bool(size_t, std::span<const Note>)> visit) const {
  for (size_t start = 0; start < hosts.size(); start += kHostsPerFetch) {
    const auto batch = hosts.subspan(start, std::min(kHostsPerFetch, hosts.size() - start));
    std::map<Address, std::vector<Note>> notes;
    for (const NoteSource* source : sources_) {
      source->Fetch(batch, [&](const Note& note) {
        // The host may have become local since, or be so only to the one who asks the archive.
        if (!note.is_from_outside || !local_.Contains(note.host)) notes[note.host].push_back(note);
      });
    }
    for (size_t i = 0; i < batch.size(); ++i) {
      if (!visit(start + i, notes[batch[i]])) return;
    }
  }
}

std::vector<HeldName> Directory::NamesFrom(Address host, TimeRange range,
                                           std::span<const Note> notes) const {
  std::vector<HeldName> names;
  for (const Inventory::Entry& entry : files_->inventory.EntriesOf(host))
    names.push_back({.name = entry.name});
  std::ranges::move(NamesHeldIn(range, notes), std::back_inserter(names));
  return names;
}

HostDescription Directory::DescriptionFrom(HostInRange asked, std::span<const Note> notes) const {
  const auto [host, range] = asked;
  if (host.IsName()) return {};
  HostDescription description{.network = NetworkOf(host), .mac = MacHeldIn(range, notes)};
  std::vector<HeldName> names = NamesFrom(host, range, notes);
  if (!names.empty() && !names.front().is_of_other_holder)
    description.name = std::move(names.front());
  if (description.mac) description.vendor = MacVendors::Installed().Find(*description.mac);
  if (files_->asns) {
    MaxMindDatabase::Record record = files_->asns->Find(host);
    description.asn = record.asn;
    description.organization = std::move(record.organization);
  }
  if (files_->countries) description.country = files_->countries->Find(host).country;
  return description;
}

std::optional<std::string> Directory::NetworkOf(Address host) const {
  if (const size_t index = matcher_.Match(host); index < networks_.size())
    return networks_[index].name;
  if (local_.Contains(host)) return std::string(kLocalNetwork);
  if (multicast_.Contains(host)) return std::string(kMulticastNetwork);
  if (internet_.Contains(host)) return std::string(kInternetNetwork);
  return std::nullopt;
}

std::pmr::vector<Address> Directory::HostsWithNamePart(std::string_view part,
                                                       Budget& budget) const {
  std::pmr::vector<Address> hosts(budget.memory());
  for (const Inventory::Entry& entry : files_->inventory.entries()) {
    if (Lowercase(entry.name).find(part) != std::string::npos) hosts.push_back(entry.host);
  }
  for (const NoteSource* source : sources_)
    source->FindHosts(part, budget, [&](Address host) { hosts.push_back(host); });
  std::ranges::sort(hosts);
  hosts.erase(std::ranges::unique(hosts).begin(), hosts.end());
  return hosts;
}

}  // namespace hostgraph
