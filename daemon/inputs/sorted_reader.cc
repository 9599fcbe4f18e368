#include "daemon/inputs/sorted_reader.h"

#include <utility>

#include "daemon/inputs/files/packet_sorter.h"

namespace hostgraph {
namespace {

class SortedReader final : public PacketReader {
 public:
  SortedReader(size_t memory_bytes, WarningSink warn)
      : sorter_(memory_bytes), warn_(std::move(warn)) {}

  Result<> Load(PacketReader& file) {
    PacketBatch batch;
    for (bool has_more = true; has_more; batch.Clear()) {
      has_more = file.Read(batch);
      counted_.AddCounts(batch);
      for (const Packet& packet : batch.packets) {
        if (auto added = sorter_.Add(packet); !added) return added;
      }
    }
    return sorter_.Finish();
  }

  bool Read(PacketBatch& batch) override {
    batch.AddCounts(counted_);
    counted_.Clear();
    const Result<bool> has_more = sorter_.Fill(batch);
    for (Packet& packet : batch.packets) packet.source = batch.source;
    if (!has_more) warn_(has_more.error() + "; the rest is not read");
    return has_more.value_or(false);
  }

 private:
  PacketSorter sorter_;
  WarningSink warn_;
  PacketBatch counted_;  // All that the file brought besides packets.
};

}  // namespace

Result<std::unique_ptr<PacketReader>> SortPackets(PacketReader& file, const ReadOptions& options) {
  auto reader = std::make_unique<SortedReader>(options.sort_bytes, options.decoding.warn);
  if (const auto loaded = reader->Load(file); !loaded) return tl::unexpected(loaded.error());
  return reader;
}

}  // namespace hostgraph
