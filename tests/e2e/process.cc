#include "tests/e2e/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

namespace hostgraph {

Process::Process(const Words& command, const std::string& input_path) {
  Words words = command;
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input_path.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, scratch_.Path("output").c_str(),
                                   O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  const int error = posix_spawnp(&pid_, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), command[0]);
}

Process::~Process() {
  Signal(SIGKILL);
  Reap(0);
}

void Process::Signal(int number) const {
  if (!status_) kill(pid_, number);
}

bool Process::IsRunning() { return !Reap(WNOHANG); }

int Process::Wait() {
  if (!Eventually([&] { return !IsRunning(); })) throw std::runtime_error("it hangs: " + Output());
  return status_.value_or(-1);
}

size_t Process::PeakMemory() const {
  const std::string status = ReadFile("/proc/" + std::to_string(pid_) + "/status");
  return std::stoul(status.substr(status.find("VmHWM:") + 6)) << 10;
}

bool Process::Reap(int options) {
  if (int status = 0; !status_ && waitpid(pid_, &status, options) == pid_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return status_.has_value();
}

Ending RunToEnd(const Words& command, const std::string& input_path) {
  Process process(command, input_path);
  return {.status = process.Wait(), .output = process.Output()};
}

}  // namespace hostgraph
