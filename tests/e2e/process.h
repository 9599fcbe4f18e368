#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "tests/support/scratch.h"

namespace hostgraph {

using Words = std::vector<std::string>;

// A child process, killed with this object if it still runs.
class Process {
 public:
  explicit Process(const Words& command, const std::string& input_path = "/dev/null");
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Signal(int number) const;
  bool IsRunning();

  // The exit status, or 128 plus the signal.
  int Wait();

  // Standard output and error so far.
  std::string Output() const { return ReadFile(scratch_.Path("output")); }

  size_t PeakMemory() const;
  pid_t pid() const { return pid_; }

 private:
  bool Reap(int options);

  Scratch scratch_;
  pid_t pid_ = 0;
  std::optional<int> status_;
};

struct Ending {
  int status = 0;
  std::string output;
};

Ending RunToEnd(const Words& command, const std::string& input_path = "/dev/null");

}  // namespace hostgraph
