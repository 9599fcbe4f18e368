#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hostgraph::cli {

// What the user gave on the command line, by the name of the argument. Taking a value removes it,
// so that a command can handle some arguments itself and pass the rest on to the API.
class ArgumentValues {
 public:
  using Map = std::map<std::string, std::vector<std::string>, std::less<>>;

  void Set(std::string_view name, std::vector<std::string> values);

  bool Has(std::string_view name) const { return values_.contains(name); }
  std::optional<std::string> Get(std::string_view name) const;

  std::optional<std::string> Take(std::string_view name);
  std::vector<std::string> TakeAll(std::string_view name);
  bool TakeFlag(std::string_view name) { return Take(name).has_value(); }

  // For an argument of kind kNumber, whose text the parser has already checked.
  std::optional<double> TakeNumber(std::string_view name);

  // A copy with none but these arguments.
  ArgumentValues Only(std::initializer_list<std::string_view> names) const;

  const Map& remaining() const { return values_; }

 private:
  Map values_;
};

}  // namespace hostgraph::cli
