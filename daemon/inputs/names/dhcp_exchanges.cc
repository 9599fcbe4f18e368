#include "daemon/inputs/names/dhcp_exchanges.h"

namespace hostgraph {

void DhcpNames::GiveTo(Address host, const Statement& says) const {
  says.Name(host, host_name, NameSource::kDhcp);
  if (full_name != host_name) says.Name(host, full_name, NameSource::kDhcp);
}

void DhcpExchanges::Request(uint64_t exchange, const DhcpNames& names, const Statement& says) {
  if (names.empty() || names.host_name.size() > DhcpNames::kLongest ||
      names.full_name.size() > DhcpNames::kLongest)
    return;
  const auto note_request = [&](Exchange& known) {
    known.names = names;
    known.requester = says.speaker;
  };
  const std::optional<Lease> lease = Update(exchange, says.sink, note_request).lease;
  // An earlier lease is no answer to this request: some clients never change their id.
  if (lease && lease->time >= says.time)
    names.GiveTo(lease->host, {.sink = says.sink,
                               .time = lease->time,
                               .speaker = lease->server,
                               .requester = says.speaker});
}

void DhcpExchanges::Acknowledge(uint64_t exchange, Address host, const Statement& says) {
  if (!IsHostAddress(host)) return;
  const Exchange whole = Update(exchange, says.sink, [&](Exchange& known) {
    known.lease = Lease{.time = says.time, .host = host, .server = says.speaker};
  });
  whole.names.GiveTo(host, {.sink = says.sink,
                            .time = says.time,
                            .speaker = says.speaker,
                            .requester = whole.requester});
}

DhcpExchanges::Exchange DhcpExchanges::Update(uint64_t exchange, NameSink& sink,
                                              absl::FunctionRef<void(Exchange&)> change) {
  size_t unanswered = 0;
  Exchange changed = exchanges_.With([&](AgingMap<Exchange>& exchanges) {
    Exchange& known = exchanges.Touch(exchange, {}, [&](const Exchange& forgotten) {
      if (!forgotten.lease) ++unanswered;
    });
    change(known);
    return known;
  });
  for (; unanswered > 0; --unanswered) sink.NoteUnfinished();
  return changed;
}

}  // namespace hostgraph
