#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/model/address.h"
#include "core/model/host_set.h"
#include "core/model/service.h"
#include "core/model/time.h"

// Pieces of SQL. Every value goes through one of these, so no text can become syntax.
namespace hostgraph::sql {

// A string literal, in which all but letters and digits are escapes.
std::string Literal(std::string_view bytes);
std::string Literal(Address host);

// Upper case, as ClickHouse's hex() writes it.
std::string Hex(Address host);

// The archive's unit of time. A tick is no earlier than `time` if it is no less than this.
int64_t Milliseconds(Time time);

// The server limits the length of a query, so not every set can be part of one.
bool Fits(const HostSet& hosts);
inline constexpr size_t kMostListedHosts = 2000;

// Of conditions.
std::string AnyOf(std::span<const std::string> conditions);

// Conditions on the columns of the records.
std::string IsIn(std::string_view column, std::span<const Address> hosts);
std::string IsWithin(std::string_view column, const HostSet& hosts);
// True for all hosts, if the set does not fit.
std::string MayBeWithin(std::string_view column, const HostSet& hosts);
// No sensors stand for all.
std::string IsOfSensors(std::span<const std::string> sensors);
std::string IsDuring(TimeRange range);
std::string HasLabel(const LabelFilter& labels, std::string_view outcome_column);

}  // namespace hostgraph::sql
