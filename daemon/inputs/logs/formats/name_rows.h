#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/logs/rows/row_reader.h"
#include "daemon/inputs/logs/syntax/cells.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// Each takes any row of its program that holds no traffic.
void LearnFromZeek(const Cells& cells, RowReader& reader);
void LearnFromSuricata(const Cells& cells, RowReader& reader);

// A successful lookup, as a log has it: without the owners of its answers.
struct LoggedLookup {
  // One answer, of any type.
  void Learn(std::string_view answer, const Statement& says) const;

  std::string_view question;
  std::string_view type;  // Of the question, as "AAAA".
  bool is_authoritative = false;
};

void NameLoggedTlsServer(std::string_view server, std::string_view port, std::string_view name,
                         const Statement& says);

}  // namespace hostgraph
