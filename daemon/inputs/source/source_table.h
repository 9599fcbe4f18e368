#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/packet.h"
#include "core/model/source_report.h"
#include "core/sync/guarded.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// The counters and health of one interface, port or file. Thread-safe.
class SourceStatus {
 public:
  SourceStatus(uint16_t id, SourceReport report)
      : id_(id),
        name_(report.name),
        is_file_(report.kind == "file" || report.kind == "log"),
        report_(std::move(report)) {}

  uint16_t id() const { return id_; }
  const std::string& name() const { return name_; }
  bool is_file() const { return is_file_; }
  SourceReport Report() const;

  void Count(const PacketBatch& batch);
  // From now on Count leaves the traffic to CountKept, so that no copy is ever part of it.
  void AwaitDeduplication() { awaits_deduplication_ = true; }
  void CountKept(Traffic traffic, uint64_t duplicates);
  void CountTraffic(Traffic traffic);
  void CountLate(uint64_t packets);
  void CountDrops(Drop reason, uint64_t packets);
  void SetState(SourceState state);
  void NoteFormat(std::string_view format);

  // For a file that is read again.
  void ClearCounts();

  // Warnings show in the status, and once in the log. Beyond a number of them, more are left out.
  void Warn(const std::string& text);
  void Withdraw(const std::string& text);

 private:
  uint16_t id_;
  std::string name_;
  bool is_file_;
  bool awaits_deduplication_ = false;
  Guarded<SourceReport> report_;
  Guarded<std::vector<std::string>> warnings_;
};

// All sources. They are added before any thread reads the table.
class SourceTable {
 public:
  static constexpr size_t kMaxSources = 10'000;

  explicit SourceTable(bool deduplicates = false) : deduplicates_(deduplicates) {}

  // Whether the intake leaves out copies, and counts the traffic that remains.
  bool deduplicates() const { return deduplicates_; }

  // A name that is taken gets a number.
  SourceStatus& Add(std::string_view name, std::string_view kind);

  SourceStatus& operator[](uint16_t id) { return sources_[id]; }
  std::vector<SourceReport> Reports() const;

 private:
  bool deduplicates_;
  std::deque<SourceStatus> sources_;
};

}  // namespace hostgraph
