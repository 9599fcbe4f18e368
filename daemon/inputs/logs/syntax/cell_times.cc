#include "daemon/inputs/logs/syntax/cell_times.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include "core/model/text.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

namespace chrono = std::chrono;

auto NotATime(std::string_view text) {
  return Fail("{} is not a time such as 2024-05-06T09:14:00Z, or in Unix seconds", Quoted(text));
}

bool IsDigit(char letter) { return letter >= '0' && letter <= '9'; }

// Seconds; or milli-, micro- or nanoseconds, where seconds would be thousands of years from now.
Result<Time> ParseUnixTime(std::string text) {
  std::ranges::replace(text, ',', '.');
  const size_t digits = std::min(text.find('.'), text.size());
  if (digits >= 12 && digits <= 19) {
    const size_t scale = (digits - 9) / 3 * 3;
    if (digits < text.size()) text.erase(digits, 1);
    text.insert(digits - scale, 1, '.');
  }
  return ParseTime(text);
}

// Zero if the word is no English name of a month.
uint64_t MonthNamed(std::string_view word) {
  constexpr std::string_view kMonths = "jan feb mar apr may jun jul aug sep oct nov dec";
  const size_t at = word.size() < 3 ? std::string_view::npos : kMonths.find(word.substr(0, 3));
  return at == std::string_view::npos ? 0 : (at / 4) + 1;
}

std::optional<chrono::sys_days> DayOf(uint64_t year, uint64_t month, uint64_t day) {
  if (year > 9999 || month > 12 || day > 31) return std::nullopt;
  const chrono::year_month_day date(chrono::year(static_cast<int>(year)),
                                    chrono::month(static_cast<unsigned>(month)),
                                    chrono::day(static_cast<unsigned>(day)));
  return date.ok() ? std::optional(chrono::sys_days(date)) : std::nullopt;
}

}  // namespace

// Takes the parts of a calendar time from the front of its text.
class CellTimes::Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }
  size_t DigitsAhead() const { return std::ranges::find_if_not(rest_, IsDigit) - rest_.begin(); }

  // Whether there was any of these.
  bool Skip(std::string_view any_of) {
    const size_t count = std::min(rest_.find_first_not_of(any_of), rest_.size());
    rest_.remove_prefix(count);
    return count > 0;
  }

  std::optional<uint64_t> Number(size_t most_digits) {
    return DigitsAhead() > most_digits ? std::nullopt : ParseDecimal(Take(DigitsAhead()));
  }

  std::string Word() {
    const auto is_letter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
    return Lowercase(Take(std::ranges::find_if_not(rest_, is_letter) - rest_.begin()));
  }

  // "9:00", "09:00:05.25" or "1:00:05 PM".
  std::optional<Duration> TimeOfDay() {
    constexpr uint64_t kMissing = 99;
    uint64_t hours = Number(2).value_or(kMissing);
    const uint64_t minutes = Skip(":") ? Number(2).value_or(kMissing) : kMissing;
    const uint64_t seconds = Skip(":") ? Number(2).value_or(kMissing) : 0;
    if (hours > 23 || minutes > 59 || seconds > 60) return std::nullopt;
    Duration fraction{};
    if (Duration unit = chrono::seconds(1); Skip(".,")) {
      for (const char digit : Take(DigitsAhead())) fraction += (digit - '0') * (unit /= 10);
    }
    Skip(" \xe2\x80\xaf");
    if (const std::string half = Scanner(rest_).Word(); half == "am" || half == "pm") {
      hours = (hours % 12) + (half == "pm" ? 12 : 0);
      Take(2);
    }
    return chrono::seconds((((hours * 60) + minutes) * 60) + seconds) + fraction;
  }

  // Reads "Z", "+02:00", "UTC+2" and their like into the stamp. False if that is not all that is
  // left.
  bool ApplyZone(Stamp& stamp) {
    Skip(" ");
    const std::string name = Word();
    const int sign = rest_.starts_with('-') ? -1 : 1;
    if (!Skip("+-")) {
      // An abbreviation such as CST means several zones.
      stamp.lacks_zone = name != "z" && name != "utc" && name != "gmt";
      return done() && name.size() <= 5;
    }
    const bool is_joined = DigitsAhead() == 4;
    const auto hours = is_joined ? ParseDecimal(Take(2)) : Number(2);
    const auto minutes = is_joined || Skip(":") ? Number(2) : 0;
    if (!hours || !minutes || *hours > 23 || *minutes > 59) return false;
    stamp.time -= sign * chrono::minutes((*hours * 60) + *minutes);
    return done();
  }

 private:
  std::string_view Take(size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
};

Result<CellTimes::Stamp> CellTimes::Parse(std::string_view text) {
  Scanner scanner(text);
  const size_t digits = scanner.DigitsAhead();
  const std::string_view fraction = text.substr(std::min(digits + 1, text.size()));
  if (digits == text.size() ||
      ((text[digits] == '.' || text[digits] == ',') && std::ranges::all_of(fraction, IsDigit))) {
    const auto time = digits < 12 && text.find(',') == std::string_view::npos
                          ? ParseTime(text)
                          : ParseUnixTime(std::string(text));
    if (!time) return NotATime(text);
    return Stamp{.time = *time};
  }
  if (const auto written_out = WithoutExponent(text))
    return written_out->and_then([&](const std::string& plain) { return Parse(plain); });

  Result<Date> date = ReadDate(scanner, text);
  if (!date) return tl::unexpected(date.error());

  const auto time_of_day = scanner.Skip("Tt ,@") ? scanner.TimeOfDay() : Duration::zero();
  // As in "May  6 09:00:00 2024".
  if (!date->year && scanner.DigitsAhead() == 4) date->year = scanner.Number(4);
  const auto day = DayOf(date->year ? *date->year : YearFor(*date), date->month, date->day);
  if (!day || !time_of_day) return NotATime(text);
  // In days first, as nanoseconds do not reach that far.
  const auto held = std::clamp(*day, chrono::floor<chrono::days>(kEarliestTime) - chrono::days(2),
                               chrono::floor<chrono::days>(kLatestTime));
  Stamp stamp{.time = held + *time_of_day, .lacks_year = !date->year};
  if (!scanner.ApplyZone(stamp)) return NotATime(text);
  return stamp;
}

Result<CellTimes::Date> CellTimes::ReadDate(Scanner& scanner, std::string_view text) {
  const auto next = [&](size_t digits) {
    return scanner.Skip("-/., ") ? scanner.Number(digits).value_or(0) : 0;
  };
  if (scanner.DigitsAhead() == 4)
    return Date{.year = scanner.Number(4), .month = next(2), .day = next(2)};
  if (scanner.DigitsAhead() == 0) {
    // "May 6, 2024", or syslog's "May  6".
    Date date{.year = {}, .month = MonthNamed(scanner.Word()), .day = next(2)};
    if (Scanner ahead = scanner; ahead.Skip(", ") && ahead.DigitsAhead() == 4) date.year = next(4);
    return date;
  }
  const uint64_t first = scanner.Number(2).value_or(0);
  if (!scanner.Skip("-/. ")) return NotATime(text);
  const bool names_month = scanner.DigitsAhead() == 0;
  const uint64_t second = names_month ? MonthNamed(scanner.Word()) : scanner.Number(2).value_or(0);
  const uint64_t year = next(4);
  if (year < 1000) return NotATime(text);
  const Date day_first{.year = year, .month = second, .day = first};
  const Date month_first{.year = year, .month = first, .day = second};
  if (names_month) return day_first;

  has_seen_short_date_ = true;
  const bool may_be_day_first = DayOf(year, second, first).has_value();
  if (!order_ && may_be_day_first != DayOf(year, first, second).has_value())
    order_ = may_be_day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  if (order_ || first == second || !may_be_day_first)
    return order_ == DateOrder::kMonthFirst ? month_first : day_first;
  return Fail(
      "the date {} is ambiguous: day and month may stand either way; set edge_list.date_order to "
      "day_first or month_first",
      Quoted(text));
}

uint64_t CellTimes::YearFor(const Date& date) {
  if (year_) {
    // The log goes on into the next year, or a late line steps back.
    const uint64_t before = std::exchange(last_month_, date.month);
    if (before == 12 && date.month == 1) ++*year_;
    if (before == 1 && date.month == 12 && *year_ > 1970) --*year_;
    return *year_;
  }
  // A day more, as the log's zone may be ahead.
  const chrono::year_month_day tomorrow(chrono::floor<chrono::days>(now_) + chrono::days(1));
  const bool is_ahead = std::pair(date.month, date.day) >
                        std::pair<uint64_t, uint64_t>(static_cast<unsigned>(tomorrow.month()),
                                                      static_cast<unsigned>(tomorrow.day()));
  return static_cast<int>(tomorrow.year()) - (is_ahead ? 1 : 0);
}

std::optional<Duration> ParseCellSeconds(std::string_view text) {
  double days = 0;
  // As pandas writes it.
  if (const size_t word = text.find(" days "); word != std::string_view::npos) {
    days = static_cast<double>(ParseDecimal(text.substr(0, word)).value_or(0));
    text.remove_prefix(word + 6);
  }
  double seconds = 0;
  while (true) {
    std::string part(text.substr(0, text.find(':')));
    std::ranges::replace(part, ',', '.');
    double value = 0;
    const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), value);
    if (error != std::errc() || end != part.data() + part.size()) return std::nullopt;
    seconds = (seconds * 60) + value;
    if (part.size() == text.size()) break;
    text.remove_prefix(part.size() + 1);
  }
  seconds += days * 86400;
  // Negated, so that NaN fails too.
  if (!(seconds <= chrono::duration<double>(kLongestDuration).count())) return std::nullopt;
  return Duration(std::llround(std::max(seconds, 0.0) * 1e9));
}

}  // namespace hostgraph
