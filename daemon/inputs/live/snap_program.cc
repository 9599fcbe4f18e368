#include "daemon/inputs/live/snap_program.h"

#include <fmt/format.h>
#include <pcap/pcap.h>

#include <memory>
#include <new>
#include <span>
#include <string>

#include "daemon/inputs/frames/packet_filter.h"
#include "daemon/inputs/names/dhcp.h"
#include "daemon/inputs/names/dhcpv6.h"
#include "daemon/inputs/names/dns.h"
#include "daemon/inputs/names/mdns.h"

namespace hostgraph {
namespace {

// A program that reads past a frame's end drops it. The test for names reads less far than this,
// and a shorter frame is captured whole anyway.
constexpr uint32_t kShortestTested = 200;

std::span<const bpf_insn> InstructionsOf(const bpf_program& program) {
  return {program.bf_insns, program.bf_len};
}

bool IsReturn(const bpf_insn& instruction) { return instruction.code == (BPF_RET | BPF_K); }

// What NameLearner reads, as far as a single packet shows it. Empty for a rare kind of link.
std::string NameExpression(int link_type) {
  std::string untagged = fmt::format(
      "(udp src port {dns} or tcp src port {dns} or udp src port {mdns} or udp port {dhcp} or "
      "udp port {dhcp6} or (tcp[{v4}:2] = 0x1603 and tcp[{v4} + 5] = 1) or "
      "(ip6[6] = 6 and ip6[{v6} + 40:2] = 0x1603 and ip6[{v6} + 45] = 1))",
      fmt::arg("dns", kDnsPort), fmt::arg("mdns", kMdnsPort), fmt::arg("dhcp", kDhcpServerPort),
      fmt::arg("dhcp6", kDhcpV6ServerPort), fmt::arg("v4", "((tcp[12] & 0xf0) >> 2)"),
      fmt::arg("v6", "((ip6[52] & 0xf0) >> 2)"));
  switch (link_type) {
    case DLT_EN10MB:
      // Linux takes the outer tag off a frame that it receives, but not always off one that it
      // sends.
      return fmt::format("{0} or (vlan and ({0} or (vlan and {0})))", untagged);
    case DLT_LINUX_SLL:
    case DLT_LINUX_SLL2:
    case DLT_RAW:
      return untagged;
    default:
      return "";
  }
}

// The instructions that return the length for a frame that has passed the filter.
Result<std::vector<bpf_insn>> LengthChoice(int link_type, SnapLengths lengths) {
  const bpf_insn return_usual{.code = BPF_RET | BPF_K, .jt = 0, .jf = 0, .k = lengths.usual};
  const std::string expression = NameExpression(link_type);
  if (expression.empty() || lengths.with_names == lengths.usual) return std::vector{return_usual};

  // For the open interface, "vlan" would also stand for the tag that Linux has taken off.
  const std::unique_ptr<pcap, void (*)(pcap*)> link(
      pcap_open_dead(link_type, static_cast<int>(lengths.with_names)), pcap_close);
  if (!link) throw std::bad_alloc();
  const auto test = PacketFilter::Compile(expression, link.get());
  if (!test) return tl::unexpected(test.error());
  std::vector<bpf_insn> choice{{.code = BPF_LD | BPF_LEN, .jt = 0, .jf = 0, .k = 0},
                               {.code = BPF_JMP | BPF_JGE, .jt = 1, .jf = 0, .k = kShortestTested},
                               return_usual};
  for (const bpf_insn& instruction : InstructionsOf(*test->program()))
    choice.push_back(IsReturn(instruction) && instruction.k == 0 ? return_usual : instruction);
  return choice;
}

}  // namespace

Result<std::vector<bpf_insn>> WithSnapLengths(const bpf_program& filter, int link_type,
                                              SnapLengths lengths) {
  return LengthChoice(link_type, lengths).map([&](const std::vector<bpf_insn>& choice) {
    std::vector<bpf_insn> program;
    for (const bpf_insn& instruction : InstructionsOf(filter)) {
      const auto to_choice = static_cast<uint32_t>(filter.bf_len - program.size() - 1);
      const bpf_insn jump{.code = BPF_JMP | BPF_JA, .jt = 0, .jf = 0, .k = to_choice};
      program.push_back(IsReturn(instruction) && instruction.k != 0 ? jump : instruction);
    }
    program.insert(program.end(), choice.begin(), choice.end());
    return program;
  });
}

}  // namespace hostgraph
