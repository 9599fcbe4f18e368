#pragma once

#include <boost/json/value.hpp>
#include <string>
#include <vector>

namespace hostgraph::cli {

// A table whose rows are JSON values. It prints as aligned text or as CSV.
struct TextTable {
  enum class Kind : uint8_t { kText, kCount, kBytes };

  struct Column {
    std::string heading;
    std::string pointer;  // A JSON pointer into each row.
    Kind kind = Kind::kText;
  };

  // Numbers are made readable, such as "1.5 MB". Returns nothing if there are no rows.
  std::string Aligned(bool bold_headings) const;

  // Numbers are exact.
  std::string Csv() const;

  std::vector<Column> columns;
  boost::json::array rows;
};

// "1.5 MB", and "12,345".
std::string HumanBytes(uint64_t bytes);
std::string HumanCount(uint64_t count);

}  // namespace hostgraph::cli
