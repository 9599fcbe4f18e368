#include "daemon/api/calls/parameters.h"

#include <fmt/format.h>

#include <algorithm>

namespace hostgraph {

std::optional<size_t> Parameters::Choice(std::string_view name,
                                         std::span<const std::string_view> choices) {
  const auto parse = [&](std::string_view text) -> Result<size_t> {
    const auto found = std::ranges::find(choices, text);
    if (found != choices.end()) return found - choices.begin();
    return Fail("{} is not one of {}", Quoted(text), fmt::join(choices, ", "));
  };
  return Optional(name, parse);
}

bool Parameters::Has(std::string_view name) const {
  return std::ranges::count(given_, name, &List::value_type::first) > 0;
}

void Parameters::Reject(std::string message) {
  if (error_.empty()) error_ = std::move(message);
}

Result<> Parameters::Finish() const {
  for (const auto& [name, value] : given_) {
    if (known_.empty()) return Fail("unknown parameter {}; this route takes none", Quoted(name));
    if (std::ranges::count(known_, name) == 0) {
      return Fail("unknown parameter {}; did you mean '{}'?", Quoted(name),
                  NearestSpelling(name, known_));
    }
  }
  if (!error_.empty()) return tl::unexpected(error_);
  return {};
}

std::optional<std::string_view> Parameters::Take(std::string_view name) {
  known_.push_back(name);
  std::optional<std::string_view> text;
  for (const auto& [key, value] : given_) {
    if (key != name) continue;
    if (text) Reject(fmt::format("the parameter {} is given twice", name));
    text = value;
  }
  return text;
}

}  // namespace hostgraph
