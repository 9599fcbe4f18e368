#include "fuzz/harness.h"
#include "fuzz/seeds.h"
#include "synthetic/frames.h"

namespace hostgraph::fuzz {
namespace {

using synthetic::Bytes;

constexpr uint64_t kSeconds = kNow.time_since_epoch() / std::chrono::seconds(1);
constexpr uint64_t kMillis = kSeconds * 1000;
constexpr uint64_t kNtp = (kSeconds + 2'208'988'800) << 32;
constexpr uint32_t kReverse = 29305;

struct Element {
  uint16_t id;
  uint16_t length;
  uint64_t value;
  uint32_t enterprise = 0;
};
using Elements = std::vector<Element>;

std::string Set(uint16_t id, std::string_view body) {
  return Bytes().U16(id).U16(4 + body.size()).Add(body).str();
}

std::string Specifiers(const Elements& elements) {
  Bytes out;
  for (const Element& element : elements) {
    out.U16(element.id | (element.enterprise != 0 ? 0x8000 : 0)).U16(element.length);
    if (element.enterprise != 0) out.U32(element.enterprise);
  }
  return out.str();
}

std::string Definition(const Elements& elements) {
  return Bytes().U16(256).U16(elements.size()).Add(Specifiers(elements)).str();
}

std::string Record(const Elements& elements) {
  Bytes out;
  for (const Element& element : elements) {
    const size_t width = std::min<size_t>(element.length, 8);
    out.Zeros(element.length - width).Number(element.value, width);
  }
  return out.str();
}

std::string Netflow9(std::string_view sets) {
  return Bytes().U16(9).U16(1).U32(60'000).U32(kSeconds).U32(1).U32(1).Add(sets).str();
}

std::string Ipfix(std::string_view sets) {
  return Bytes().U16(10).U16(16 + sets.size()).U32(kSeconds).U32(1).U32(1).Add(sets).str();
}

std::string Netflow5() {
  Bytes out;
  out.U16(5).U16(1).U32(60'000).U32(kSeconds).U32(0).U32(1).U16(0).U16(100);
  out.U32(0x0a000001).U32(0x0a000002).Zeros(8).U32(10).U32(1000).U32(50'000).U32(59'000);
  return out.U16(40000).U16(443).U8(0).U8(2).U8(6).Zeros(9).str();
}

std::string Sflow(bool expanded, uint32_t format, std::string_view record) {
  Bytes sample;
  sample.Zeros(expanded ? 12 : 8).U32(512).Zeros(expanded ? 24 : 16);
  sample.U32(1).U32(format).U32(record.size()).Add(record);
  Bytes out;
  out.U32(5).U32(1).U32(0x0a000009).U32(0).U32(1).U32(60'000).U32(1);
  return out.U32(expanded ? 3 : 1).U32(sample.str().size()).Add(sample.str()).str();
}

// One for each way to give counters, times and sampling rates.
std::vector<Elements> FlowKinds() {
  std::vector<Elements> kinds{
      {{1, 4, 1000}, {2, 4, 10}, {22, 4, 50'000}, {21, 4, 59'000}, {6, 1, 2}, {48, 1, 7}},
      {{1, 8, 900}, {1, 4, 80, kReverse}, {152, 8, kMillis - 9000}, {153, 8, kMillis}, {34, 4, 10}},
      {{85, 8, 900}, {86, 8, 9}, {150, 4, kSeconds - 5}, {151, 4, kSeconds}, {136, 1, 2}},
      {{231, 4, 900}, {232, 4, 80}, {233, 1, 5}, {148, 4, 1}, {323, 8, kMillis}},
      {{231, 4, 900}, {233, 1, 2}, {154, 8, kNtp}, {155, 8, kNtp}, {309, 4, 1}, {310, 4, 9}},
      {{23, 4, 900}, {158, 4, 9000}, {159, 4, 10}, {305, 4, 1}, {306, 4, 9}, {32, 2, 0x800}},
      {{1, 4, 900}, {2, 4, 9}, {23, 4, 80}, {24, 4, 1}, {34, 4, 0x64000000}, {10, 4, 1}},
      {{352, 8, 900}, {152, 8, kMillis - 9000}, {161, 4, 5000}, {311, 4, 0x3c23d70a}},
      {{353, 8, 900}, {182, 2, 50000}, {183, 2, 22}, {330, 4, 99}, {332, 4, 9}, {332, 4, 4}},
      {{1, 4, 900}, {301, 4, 1}, {302, 4, 7}, {396, 4, 2}, {397, 4, 3}, {61, 1, 1}, {14, 4, 2}},
      {{1, 4, 900}, {27, 16, 1}, {28, 16, 2}, {21, 4, 59'000}, {160, 8, kMillis - 60'000}}};
  for (Elements& kind : kinds) {
    kind.insert(kind.end(),
                {{8, 4, 0x0a000001}, {12, 4, 0x0a000002}, {4, 1, 6}, {7, 2, 40000}, {11, 2, 443}});
  }
  return kinds;
}

}  // namespace

std::vector<Seeds> Exports() {
  const std::string frame = synthetic::EthernetHeader(0x0800) + TcpV4();
  const std::string header = Bytes().U32(1).U32(1500).U32(4).U32(frame.size()).Add(frame).str();
  std::vector<Seeds> exports{
      {Netflow5(), Netflow5()},
      {Sflow(false, 1, header), Sflow(true, 1, header)},
      {Sflow(false, 3, Bytes().U32(99).U32(6).U32(1).U32(2).U32(40000).U32(443).Zeros(8).str()),
       Sflow(false, 4, Bytes().U32(99).U32(58).U64(1).U64(1).U64(1).U64(2).Zeros(16).str())},
      {Ipfix(Set(2, Definition({{312, 2, 0}, {315, 0xffff, 0}})) +
             Set(256, Bytes().U16(1500).U8(255).U16(frame.size()).Add(frame).str()))}};

  const Elements sampler{{1, 4, 1}, {48, 1, 7}, {50, 4, 100}, {160, 8, kMillis - 60'000}};
  const std::string rate = Set(257, Record(sampler));
  const std::string options9 = Set(1, Bytes().U16(257).U16(4).U16(12).str() + Specifiers(sampler));
  const std::string options10 = Set(3, Bytes().U16(257).U16(4).U16(1).str() + Specifiers(sampler));
  for (const Elements& kind : FlowKinds()) {
    const std::string data = Set(256, Record(kind) + Record(kind));
    exports.push_back(
        {Netflow9(options9 + rate), Netflow9(Set(0, Definition(kind))), Netflow9(data)});
    exports.push_back({Ipfix(data), Ipfix(options10 + rate), Ipfix(Set(2, Definition(kind)))});
  }
  return exports;
}

}  // namespace hostgraph::fuzz
