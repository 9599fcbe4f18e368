#include "daemon/inputs/file_formats.h"

#include <array>

#include "daemon/inputs/captures/capture_readers.h"
#include "daemon/inputs/files/decompress.h"
#include "daemon/inputs/logs/log_reader.h"

namespace hostgraph {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMagicBytes = 12;

// Files that people are likely to bring, and what to do with them.
std::optional<std::string_view> AdviceFor(std::string_view start) {
  struct Known {
    size_t offset;
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::string_view kConvert = "a capture of another tool; convert it with editcap";
  constexpr auto kKnown = std::to_array<Known>({
      {0, "PK\3\4", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {0, "\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"},
      {257, "ustar", "a tar archive; unpack it"},
      {0, "\x0c\xa5", "an nfcapd file; use 'nfdump -r FILE -o csv | hostgraph replay -'"},
      {0, "snoop\0"sv, kConvert},
      {0, "GMBU", kConvert},
      {0, "ElfFile\0"sv, "a Windows event log; export Sysmon's events from it as CSV"},
      {0, "PAR1", "a Parquet file; export it as CSV"},
  });
  for (const Known& known : kKnown) {
    if (start.size() > known.offset && start.substr(known.offset).starts_with(known.magic)) {
      return known.advice;
    }
  }
  return std::nullopt;
}

}  // namespace

Result<std::unique_ptr<PacketReader>> OpenPacketReader(std::unique_ptr<ByteStream> stream,
                                                       const ReadOptions& options) {
  BlockReader input(std::move(stream), options.block_bytes);
  input.Fill(kMagicBytes);
  // Twice, for a download that was packed again on its way.
  for (int layer = 0; layer < 2 && LooksCompressed(input.available()); ++layer) {
    input = BlockReader(Decompress(std::move(input), options.scratch_bytes), options.block_bytes);
    input.Fill(kMagicBytes);
  }
  if (input.available().empty())
    return Fail("{}", input.error().empty() ? "it is empty" : input.error());
  if (const bool is_pcap = LooksLikePcap(input.available());
      is_pcap || LooksLikePcapng(input.available())) {
    if (options.name_format) options.name_format(is_pcap ? "pcap" : "pcapng");
    return is_pcap ? OpenPcap(std::move(input), options) : OpenPcapng(std::move(input), options);
  }
  input.Fill(512);
  if (const auto advice = AdviceFor(AsText(input.available()))) return Fail("it is {}", *advice);
  return OpenLog(std::move(input), options);
}

}  // namespace hostgraph
