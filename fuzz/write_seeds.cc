// Writes the seeds of each fuzz target into FOLDER/TARGET, in the form that its file describes.

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "fuzz/seeds.h"
#include "synthetic/bytes.h"
#include "synthetic/logs.h"
#include "synthetic/name_logs.h"

namespace hostgraph::fuzz {
namespace {

using synthetic::Bytes;

Seeds FrameInputs() {
  Seeds inputs;
  for (const LinkFrame& frame : Frames()) {
    inputs.push_back(Bytes().U16(frame.link_type).U32(frame.data.size()).Add(frame.data).str());
  }
  return inputs;
}

// Each from one port, and again with a new port for each datagram.
Seeds FlowInputs() {
  Seeds inputs;
  for (const Seeds& datagrams : Exports()) {
    for (const size_t port_step : {0, 1}) {
      Bytes input;
      for (size_t i = 0; i < datagrams.size(); ++i) {
        input.U8(i * port_step).U8(4).U16(datagrams[i].size()).Add(datagrams[i]);
      }
      inputs.push_back(input.str());
    }
  }
  return inputs;
}

Seeds NameInputs() {
  Seeds inputs;
  for (const Seeds& frames : NameExchanges()) {
    Bytes input;
    for (const std::string& frame : frames) input.U8(0).U16(frame.size()).Add(frame);
    inputs.push_back(input.str());
  }
  return inputs;
}

Seeds WithOptions(const Seeds& files) {
  Seeds inputs;
  for (const std::string& file : files) {
    for (const int choice : {0x02, 0x3c}) inputs.push_back(Bytes().U8(choice).Add(file).str());
  }
  return inputs;
}

void Write(const std::filesystem::path& folder, const Seeds& inputs) {
  std::filesystem::create_directories(folder);
  for (size_t i = 0; i < inputs.size(); ++i) {
    std::ofstream out(folder / fmt::format("seed-{}", i), std::ios::binary);
    out.exceptions(std::ios::failbit | std::ios::badbit);
    out << inputs[i] << std::flush;
  }
}

}  // namespace
}  // namespace hostgraph::fuzz

int main(int argc, char** argv) {
  namespace fuzz = hostgraph::fuzz;
  if (argc != 2) {
    fmt::print(stderr, "usage: write-seeds FOLDER\n");
    return 2;
  }
  const std::filesystem::path folder = argv[1];
  fuzz::Write(folder / "capture", fuzz::WithOptions(fuzz::Captures()));
  fuzz::Write(folder / "edge_list", fuzz::WithOptions(fuzz::EdgeLists()));
  namespace synthetic = hostgraph::synthetic;
  fuzz::Seeds json{std::string(synthetic::kZeekJsonNames), std::string(synthetic::kSuricataNames)};
  fuzz::Seeds lines{std::string(synthetic::kZeekDnsLog), std::string(synthetic::kZeekSslLog),
                    std::string(synthetic::kZeekDhcpLog)};
  for (const auto& sample : synthetic::LogSamples())
    (sample.text.find_first_of("[{") == 0 ? json : lines).emplace_back(sample.text);
  fuzz::Write(folder / "json", fuzz::WithOptions(json));
  fuzz::Write(folder / "log_lines", fuzz::WithOptions(lines));
  fuzz::Write(folder / "flows", fuzz::FlowInputs());
  fuzz::Write(folder / "frame", fuzz::FrameInputs());
  fuzz::Write(folder / "names", fuzz::NameInputs());
}
