#pragma once

#include <absl/functional/function_ref.h>

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/model/address.h"
#include "core/model/time.h"
#include "core/names/name_sink.h"
#include "core/query/budget.h"

namespace hostgraph {

// A name by its source, numbered as in NameSource, or a MAC address. The numbers are stored.
enum class NoteKind : uint8_t { kDhcp = 1, kMdns = 2, kDns = 3, kTls = 4, kMac = 16 };

// A later version may have stored others.
constexpr bool IsKnown(NoteKind kind) {
  return kind == NoteKind::kMac || (kind >= NoteKind::kDhcp && kind <= NoteKind::kTls);
}

// One thing that traffic said about a host, from `first` to `last`.
struct Note {
  // What is said again after a longer pause gets a new note.
  static constexpr Duration kLongestPause = std::chrono::hours(1);

  bool SaysSameAs(const Note& other) const {
    return kind == other.kind && is_from_outside == other.is_from_outside && text == other.text;
  }

  friend bool operator==(const Note&, const Note&) = default;

  Address host;
  NoteKind kind = NoteKind::kDns;
  bool is_from_outside = false;  // It does not count for a host that is local when it is asked for.
  std::string text;              // Printable, and in lower case.
  Time first;
  Time last;
};

// A place where notes are kept: memory, the history or the archive.
class NoteSource {
 public:
  using NoteVisitor = absl::FunctionRef<void(const Note&)>;
  using HostVisitor = absl::FunctionRef<void(Address)>;

  NoteSource() = default;
  NoteSource(const NoteSource&) = delete;
  NoteSource& operator=(const NoteSource&) = delete;
  virtual ~NoteSource() = default;

  // Notes may overlap, and come in any order.
  virtual void Fetch(std::span<const Address> hosts, NoteVisitor visit) const = 0;

  // The hosts with a name that contains `part`, which is in lower case. A host may come twice.
  virtual void FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const = 0;
};

}  // namespace hostgraph
