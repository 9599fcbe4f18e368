#include "daemon/inputs/names/dns.h"

#include <algorithm>

#include "daemon/inputs/names/dns_message.h"
#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {
namespace {

constexpr int kMaxAliases = 16;

std::string_view EndOfAliases(const DnsResponse& response) {
  std::string_view name = response.question;
  for (int i = 0; i < kMaxAliases; ++i) {
    const auto alias = std::ranges::find_if(response.records, [&](const auto& record) {
      return record.type == DnsResponse::Type::kCname && record.owner == name;
    });
    if (alias == response.records.end()) break;
    name = alias->target;
  }
  return name;
}

}  // namespace

void LearnFromDns(std::string_view message, const Statement& says) {
  const auto response = DnsResponse::Parse(message, DnsResponse::Sections::kAnswers);
  if (!response || response->question.empty()) return;
  const bool is_hearsay = !response->is_authoritative;
  const std::string_view canonical = EndOfAliases(*response);
  const auto asked_about = AddressOfReverseName(response->question);
  for (const DnsResponse::Record& record : response->records) {
    if (record.owner != canonical) continue;
    if (record.has_address()) {
      says.Name(record.address, response->question, NameSource::kDns, is_hearsay);
    } else if (record.type == DnsResponse::Type::kPtr && asked_about) {
      // Only the holder of an address has its reverse zone, whoever passes the answer on.
      says.Name(*asked_about, record.target, NameSource::kDns);
    }
  }
}

void LearnFromDnsOverTcp(std::string_view payload, const Statement& says) {
  // Some servers send the length in a segment of its own. Then the count of questions is here,
  // where a response would otherwise have its flags.
  FieldReader header(payload);
  header.Skip(4);
  if (header.U16() == 1) {
    LearnFromDns(payload, says);
    return;
  }
  for (FieldReader reader(payload); reader.has_more();)
    LearnFromDns(reader.Bytes(reader.U16()), says);
}

}  // namespace hostgraph
