#pragma once

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace hostgraph {

// The name of a cell, as a hash of its letters and digits. Case and punctuation do not count, so
// "id.orig_h", "id_orig_h" and the member "orig_h" of an object "id" are one name.
class CellName {
 public:
  constexpr CellName() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): formats name their cells by literals.
  consteval CellName(const char* text) : CellName(CellName().Then(text)) {}

  // This name followed by `text`, less any unit in brackets.
  constexpr CellName Then(std::string_view text) const {
    CellName longer = *this;
    for (const char letter : text) {
      if (letter == '(' || letter == '[') break;
      const char lower = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
      if ((lower >= 'a' && lower <= 'z') || (lower >= '0' && lower <= '9'))
        longer.hash_ = (longer.hash_ ^ static_cast<uint8_t>(lower)) * 0x100000001b3;  // FNV-1a
    }
    return longer;
  }

  constexpr uint64_t hash() const { return hash_; }
  friend constexpr bool operator==(CellName, CellName) = default;

 private:
  uint64_t hash_ = 0xcbf29ce484222325;
};

using CellNames = std::initializer_list<CellName>;

// The named cells of one record, whatever its syntax. It does not own their text.
class Cells {
 public:
  // Further names are found only by ForEach.
  static constexpr size_t kMaxNames = 512;

  void Clear();
  void Add(CellName name, std::string_view value = {});

  // Replaces all cells. Values without a name are left out, and names without a value are empty.
  void Assign(CellNames names, std::span<const std::string_view> values);

  // For the next row of a table, whose names stay.
  void SetValues(std::span<const std::string_view> values);

  bool Has(CellName name) const { return slots_[SlotOf(name)] != 0; }
  bool HasAny(CellNames names) const {
    return std::ranges::any_of(names, [&](CellName name) { return Has(name); });
  }
  bool HasAll(CellNames names) const {
    return std::ranges::all_of(names, [&](CellName name) { return Has(name); });
  }

  // The first cell of that name. Empty if there is none, or if it is "-".
  std::string_view operator[](CellName name) const {
    const uint32_t number = slots_[SlotOf(name)];
    return number == 0 || values_[number - 1] == "-" ? std::string_view() : values_[number - 1];
  }

  // The first of these that is not empty.
  std::string_view Any(CellNames names) const {
    for (const CellName name : names) {
      if (const std::string_view value = (*this)[name]; !value.empty()) return value;
    }
    return {};
  }

  // For a name that is repeated, as for each item of a JSON array.
  void ForEach(CellName name, absl::FunctionRef<void(std::string_view)> visit) const;

  size_t size() const { return names_.size(); }

 private:
  size_t SlotOf(CellName name) const {
    size_t slot = (name.hash() >> 20) % slots_.size();
    while (slots_[slot] != 0 && names_[slots_[slot] - 1] != name) slot = (slot + 1) % slots_.size();
    return slot;
  }

  std::vector<CellName> names_;
  std::vector<std::string_view> values_;
  std::array<uint32_t, 2 * kMaxNames> slots_{};  // A cell's number from 1, or 0.
  std::vector<uint16_t> used_slots_;
};

}  // namespace hostgraph
