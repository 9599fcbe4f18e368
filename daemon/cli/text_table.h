#pragma once

#include <boost/json/value.hpp>
#include <string>
#include <vector>

namespace hostgraph {

// Values from an answer, for people or for a spreadsheet.
struct TextTable {
  enum class Kind : uint8_t { kText, kCount, kBytes };

  struct Column {
    std::string heading;
    std::string pointer;  // A JSON pointer into each row.
    Kind kind = Kind::kText;
  };

  // In columns, with human units. Empty without rows.
  std::string Aligned(bool bold_headings) const;

  // With exact numbers.
  std::string Csv() const;

  std::vector<Column> columns;
  boost::json::array rows;
};

// "1.5 MB", and "12,345".
std::string HumanBytes(uint64_t bytes);
std::string HumanCount(uint64_t count);

}  // namespace hostgraph
