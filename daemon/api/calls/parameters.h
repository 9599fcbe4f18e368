#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/model/result.h"
#include "core/model/text.h"

namespace hostgraph {

// Reads a request's query parameters. The first fault is kept for Finish to report, so a route can
// read all it needs without checking each.
class Parameters {
 public:
  using List = std::vector<std::pair<std::string, std::string>>;

  explicit Parameters(List given) : given_(std::move(given)) {}

  // `parse` turns text into a Result.
  template <typename Parser>
  auto Optional(std::string_view name, Parser parse) {
    const auto text = Take(name);
    return text ? Check(name, parse(*text)) : std::nullopt;
  }

  template <typename Parser>
  auto Required(std::string_view name, Parser parse) {
    auto value = Optional(name, parse);
    if (!value) Reject(fmt::format("the parameter {} is required", name));
    return value.value_or(typename decltype(value)::value_type{});
  }

  bool Has(std::string_view name) const;

  // The index of the given word in `choices`.
  std::optional<size_t> Choice(std::string_view name, std::span<const std::string_view> choices);

  // Keeps the error of a result that came from elsewhere in the request.
  template <typename T>
  std::optional<T> Check(std::string_view name, Result<T> result) {
    if (result) return *std::move(result);
    Reject(fmt::format("{}: {}", name, result.error()));
    return std::nullopt;
  }

  void Reject(std::string message);

  // Also fails for a parameter that nobody asked for.
  Result<> Finish() const;

 private:
  std::optional<std::string_view> Take(std::string_view name);

  List given_;
  std::vector<std::string_view> known_;
  std::string error_;
};

}  // namespace hostgraph
