#pragma once

#include <optional>
#include <string_view>

#include "config/settings.h"
#include "core/model/result.h"
#include "core/model/time.h"

namespace hostgraph {

// Reads the times of one file, and learns from them whether its dates put the day or the month
// first.
class CellTimes {
 public:
  using DateOrder = Settings::EdgeList::DateOrder;

  struct Stamp {
    Time time;
    bool lacks_zone = false;  // It was read as UTC.
    bool lacks_year = false;
  };

  // Without `year`, a time that names none is the latest that is not after `now`.
  CellTimes(std::optional<DateOrder> order, std::optional<uint64_t> year, Time now)
      : order_(order), year_(year), now_(now) {}

  Result<Stamp> Parse(std::string_view text);

  std::optional<DateOrder> order() const { return order_; }
  // Whether it has seen a date that starts with its day or month, and none that tells which.
  bool awaits_order() const { return has_seen_short_date_ && !order_; }

 private:
  class Scanner;
  struct Date {
    std::optional<uint64_t> year;
    uint64_t month = 0;
    uint64_t day = 0;
  };

  Result<Date> ReadDate(Scanner& scanner, std::string_view text);
  uint64_t YearFor(const Date& date);

  std::optional<DateOrder> order_;
  std::optional<uint64_t> year_;
  Time now_;
  uint64_t last_month_ = 0;
  bool has_seen_short_date_ = false;
};

// Seconds, or hours, minutes and seconds as in "00:01:30.5". A negative one is zero.
std::optional<Duration> ParseCellSeconds(std::string_view text);

}  // namespace hostgraph
