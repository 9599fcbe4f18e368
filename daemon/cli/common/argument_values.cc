#include "daemon/cli/common/argument_values.h"

#include <cstdlib>
#include <utility>

namespace hostgraph::cli {

void ArgumentValues::Set(std::string_view name, std::vector<std::string> values) {
  values_[std::string(name)] = std::move(values);
}

std::optional<std::string> ArgumentValues::Get(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end() || found->second.empty()) return std::nullopt;
  return found->second.back();
}

std::optional<std::string> ArgumentValues::Take(std::string_view name) {
  std::vector<std::string> given = TakeAll(name);
  if (given.empty()) return std::nullopt;
  return std::move(given.back());
}

std::vector<std::string> ArgumentValues::TakeAll(std::string_view name) {
  const auto found = values_.find(name);
  if (found == values_.end()) return {};
  return std::move(values_.extract(found).mapped());
}

ArgumentValues ArgumentValues::Only(std::initializer_list<std::string_view> names) const {
  ArgumentValues some;
  for (const std::string_view name : names) {
    if (const auto found = values_.find(name); found != values_.end()) some.values_.insert(*found);
  }
  return some;
}

std::optional<double> ArgumentValues::TakeNumber(std::string_view name) {
  const auto text = Take(name);
  if (!text) return std::nullopt;
  return std::strtod(text->c_str(), nullptr);
}

}  // namespace hostgraph::cli
