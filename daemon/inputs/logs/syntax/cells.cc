#include "daemon/inputs/logs/syntax/cells.h"

namespace hostgraph {

void Cells::Clear() {
  for (const uint16_t slot : used_slots_) slots_[slot] = 0;
  used_slots_.clear();
  names_.clear();
  values_.clear();
}

void Cells::Add(CellName name, std::string_view value) {
  const size_t slot = SlotOf(name);
  names_.push_back(name);
  values_.push_back(value);
  if (slots_[slot] != 0 || used_slots_.size() == kMaxNames) return;
  slots_[slot] = static_cast<uint32_t>(names_.size());
  used_slots_.push_back(static_cast<uint16_t>(slot));
}

void Cells::Assign(CellNames names, std::span<const std::string_view> values) {
  Clear();
  for (const CellName name : names) Add(name);
  SetValues(values);
}

void Cells::SetValues(std::span<const std::string_view> values) {
  const auto filled =
      std::ranges::copy(values.first(std::min(values.size(), size())), values_.begin());
  std::fill(filled.out, values_.end(), std::string_view());
}

void Cells::ForEach(CellName name, absl::FunctionRef<void(std::string_view)> visit) const {
  for (size_t i = 0; i < size(); ++i) {
    if (names_[i] == name) visit(values_[i]);
  }
}

}  // namespace hostgraph
