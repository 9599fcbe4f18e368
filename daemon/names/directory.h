#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/model/networks.h"
#include "core/names/held_names.h"
#include "core/names/name_text.h"
#include "core/query/listing.h"
#include "daemon/names/name_files.h"

namespace hostgraph {

// Nothing for what is not known.
struct HostDescription {
  std::optional<HeldName> name{};
  std::optional<std::string> network{};
  std::optional<std::string> mac{};
  std::optional<std::string_view> vendor{};
  std::optional<uint32_t> asn{};
  std::optional<std::string> organization{};
  std::optional<std::string> country{};
};

struct NameSearch {
  std::string text;
  // The whole name, or failing that a local host's first label. Each host is then listed once.
  bool is_exact = false;
  TimeRange range{};
  Page page{};
};

// It holds its text itself, so that a listing's memory is all counted.
struct FoundName {
  std::string_view name() const { return {text.data(), text_bytes}; }

  Address host;
  std::array<char, kMaxNameTextBytes> text{};
  size_t text_bytes = 0;
  bool is_whole_match = false;
  NameSource source = NameSource::kInventory;
  std::optional<Time> first_seen{};
  std::optional<Time> last_seen{};
};

// Joins the files, the networks and what was learnt, for one request. Methods throw what the
// sources throw.
class Directory {
 public:
  struct HostInRange {
    Address host;
    TimeRange range;
  };

  // All but `files` must outlive it.
  Directory(std::shared_ptr<const NameFiles> files, const std::vector<Network>& networks,
            std::vector<const NoteSource*> sources);

  // Best first.
  std::vector<HeldName> NamesOf(Address host, TimeRange range) const;

  // Visits each index into `hosts` in turn.
  void Describe(std::span<const HostInRange> hosts,
                absl::FunctionRef<void(size_t, const HostDescription&)> visit) const;

  // Whole matches first, then by source, then the one that was heard last.
  Listing<FoundName> Search(const NameSearch& search, Budget& budget) const;

 private:
  // Visits each index into `hosts` in turn, while `visit` returns true.
  void ForNotesOf(std::span<const Address> hosts,
                  absl::FunctionRef<bool(size_t, std::span<const Note>)> visit) const;
  std::vector<HeldName> NamesFrom(Address host, TimeRange range, std::span<const Note> notes) const;
  HostDescription DescriptionFrom(HostInRange asked, std::span<const Note> notes) const;
  std::optional<std::string> NetworkOf(Address host) const;
  std::pmr::vector<Address> HostsWithNamePart(std::string_view part, Budget& budget) const;

  std::shared_ptr<const NameFiles> files_;
  const std::vector<Network>& networks_;
  NetworkMatcher matcher_;
  HostSet local_;
  HostSet multicast_;
  HostSet internet_;
  std::vector<const NoteSource*> sources_;
};

}  // namespace hostgraph
