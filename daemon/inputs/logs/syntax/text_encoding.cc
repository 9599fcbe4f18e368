#include "daemon/inputs/logs/syntax/text_encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>

namespace hostgraph {
namespace {

using namespace std::string_view_literals;

constexpr size_t kEncodingSampleBytes = 512;

class Transcoder final : public ByteStream {
 public:
  Transcoder(BlockReader input, const char* encoding)
      : input_(std::move(input)), encoding_(encoding), state_(iconv_open("UTF-8", encoding)) {}
  Transcoder(const Transcoder&) = delete;
  Transcoder& operator=(const Transcoder&) = delete;
  ~Transcoder() override {
    if (IsOpen()) iconv_close(state_);
  }

  Result<size_t> Read(std::span<uint8_t> buffer) override {
    if (!IsOpen()) return Fail("this system cannot convert {}", encoding_);
    if (pending_.empty()) {
      input_.Fill(4);
      if (input_.available().empty()) {
        if (input_.error().empty()) return 0;
        return tl::unexpected(input_.error());
      }
      Convert();
      if (pending_.empty())
        return Fail("it is not valid {} at byte {}", encoding_, input_.offset());
    }
    const size_t count = pending_.copy(reinterpret_cast<char*>(buffer.data()), buffer.size());
    pending_.erase(0, count);
    return count;
  }

  bool IsUnpacked() const override { return input_.IsUnpacked(); }

 private:
  bool IsOpen() const { return reinterpret_cast<intptr_t>(state_) != -1; }

  // Through a buffer of its own, because the caller's may end inside a character.
  void Convert() {
    pending_.resize(16384);
    char* in = const_cast<char*>(AsText(input_.available()).data());
    char* out = pending_.data();
    size_t in_left = input_.available().size();
    size_t out_left = pending_.size();
    iconv(state_, &in, &in_left, &out, &out_left);
    input_.Consume(input_.available().size() - in_left);
    pending_.resize(pending_.size() - out_left);
  }

  BlockReader input_;
  const char* encoding_;
  iconv_t state_;
  std::string pending_;
};

// Null for UTF-8, and for anything else.
const char* WideEncodingOf(std::string_view start) {
  if (start.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (start.starts_with("\xff\xfe")) return "UTF-16LE";
  if (start.starts_with("\xfe\xff")) return "UTF-16BE";
  if (start.size() < 4 || (start[0] == 0) == (start[1] == 0)) return nullptr;
  if (start[1] == 0 && start[3] == 0) return "UTF-16LE";
  return start[0] == 0 && start[2] == 0 ? "UTF-16BE" : nullptr;
}

bool IsBinary(char byte) { return byte >= 0 && byte < '\t'; }

}  // namespace

Result<BlockReader> AsUtf8(BlockReader input, size_t block_bytes) {
  constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
  if (const char* encoding = WideEncodingOf(AsText(input.available()))) {
    input = BlockReader(std::make_unique<Transcoder>(std::move(input), encoding), block_bytes);
  }
  input.Fill(kEncodingSampleBytes);
  const std::string_view start = AsText(input.available()).substr(0, kEncodingSampleBytes);
  // One stray byte spoils only its row.
  if (start.empty() || std::ranges::count_if(start, IsBinary) > 1) {
    return Fail("it is not a pcap or pcapng capture, nor a log or an edge list");
  }
  if (start.starts_with(kByteOrderMark)) input.Consume(kByteOrderMark.size());
  return input;
}

}  // namespace hostgraph
