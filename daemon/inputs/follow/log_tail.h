#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "daemon/inputs/files/packet_reader.h"
#include "daemon/inputs/follow/line_cutter.h"
#include "daemon/inputs/follow/log_file.h"
#include "daemon/inputs/logs/log_parser.h"
#include "daemon/inputs/source/source.h"

namespace hostgraph {

// What the files of one followed path share. It outlives them.
struct Following {
  Result<LogFile> Open(const std::string& file) const {
    return LogFile::Open(file, options.scratch_bytes, stop);
  }

  std::string path;  // Absolute. It names the bookmark.
  ReadOptions options;
  SourceStatus& status;
  PacketSink& sink;
  RowSink& rows;
  const StopSignal& stop;
};

// Reads one file of a followed path, from its mark on, as it grows.
class LogTail {
 public:
  enum class Step : uint8_t {
    kRead,
    kAtEnd,
    kNoRoom,  // The open ticks are full. The next step offers the same rows again.
    kCut,     // The file was truncated or written over.
  };

  // So much before the mark is parsed again, for the running totals of long connections.
  static constexpr uint64_t kRecalledBytes = MiB(16);

  // `number` is the file's key in the bookmark.
  LogTail(const Following& following, LogFile file, uint64_t number, const FileMark& mark);
  LogTail(const LogTail&) = delete;
  LogTail& operator=(const LogTail&) = delete;
  ~LogTail() { following_.status.Withdraw(complaint_); }

  // Does a bounded amount of work. `has_ended` says that nothing more will be written.
  Result<Step> Read(bool has_ended);

  // Goes on at the same place in a copy.
  void MoveTo(LogFile copy);

  LogFile& file() { return file_; }
  uint64_t number() const { return number_; }
  bool has_rows() const { return parser_ != nullptr; }
  bool is_recalling() const { return cutter_.place().offset < resume_.offset; }

 private:
  Result<> Recognise(bool has_ended);
  Result<bool> HasRow(std::span<const Line> sample) const;
  Result<> SkipAhead(std::span<const Line> sample, LogPlace sample_end);
  void Parse(const LineCutter::Cut& cut, LogPlace from);
  void CheckTimes();
  bool Deliver();
  void Complain(const std::string& text);

  const Following& following_;
  LogFile file_;
  uint64_t number_;
  LogPlace resume_;
  uint64_t counted_to_;  // What was skipped before this offset was counted by an earlier run.
  ReadOptions options_;
  std::unique_ptr<LogParser> parser_;  // Null until the format is known.
  bool is_passed_over_ = false;
  std::string complaint_;
  LineCutter cutter_;
  std::optional<uint64_t> exhausted_size_;  // At this size, the file has no further line.
  PacketBatch batch_;
  std::vector<LogRow> rows_;  // Not yet delivered. Their packets are in `batch_`.
};

}  // namespace hostgraph
