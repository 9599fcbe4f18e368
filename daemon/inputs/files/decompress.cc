#include "daemon/inputs/files/decompress.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>

namespace hostgraph {
namespace {

using namespace std::string_view_literals;
using Input = std::span<const uint8_t>;
using Output = std::span<uint8_t>;

struct Progress {
  size_t consumed = 0;
  size_t produced = 0;
  bool at_end = false;  // Of one stream.
  std::string_view error{};
};

// Does as much of one stream as the buffers allow.
using Codec = std::function<Progress(Input, Output)>;

constexpr std::string_view kDamaged = "its compressed data is damaged";
constexpr std::string_view kTooLarge = "unpacking it takes too much memory; raise memory_limit";

// A zeroed library state that `end` is called on before it is freed.
template <typename State, typename End>
std::shared_ptr<State> Own(End end) {
  return {new State{}, [end](State* state) {
            end(state);
            delete state;
          }};
}

// zlib, liblzma and libbz2 name their buffers alike.
template <typename State, typename Run>
Progress Pump(State& state, Input in, Output out, Run run) {
  state.next_in = reinterpret_cast<decltype(state.next_in)>(const_cast<uint8_t*>(in.data()));
  state.avail_in = static_cast<uint32_t>(in.size());
  state.next_out = reinterpret_cast<decltype(state.next_out)>(out.data());
  state.avail_out = static_cast<uint32_t>(out.size());
  Progress progress = run();
  progress.consumed = in.size() - state.avail_in;
  progress.produced = out.size() - state.avail_out;
  return progress;
}

Codec Gzip(size_t /*memory_bytes*/) {
  const auto state = Own<z_stream>(inflateEnd);
  if (inflateInit2(state.get(), MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  return [state](Input in, Output out) {
    return Pump(*state, in, out, [&]() -> Progress {
      const int status = inflate(state.get(), Z_NO_FLUSH);
      const bool fine = status == Z_OK || status == Z_BUF_ERROR || status == Z_STREAM_END;
      return {.at_end = status == Z_STREAM_END, .error = fine ? "" : kDamaged};
    });
  };
}

Codec Xz(size_t memory_bytes) {
  const auto state = Own<lzma_stream>(lzma_end);
  if (lzma_stream_decoder(state.get(), memory_bytes, 0) != LZMA_OK) throw std::bad_alloc();
  return [state](Input in, Output out) {
    return Pump(*state, in, out, [&]() -> Progress {
      const lzma_ret status = lzma_code(state.get(), LZMA_RUN);
      if (status == LZMA_MEMLIMIT_ERROR) return {.error = kTooLarge};
      const bool fine = status == LZMA_OK || status == LZMA_BUF_ERROR || status == LZMA_STREAM_END;
      return {.at_end = status == LZMA_STREAM_END, .error = fine ? "" : kDamaged};
    });
  };
}

Codec Bzip2(size_t /*memory_bytes*/) {
  const auto state = Own<bz_stream>(BZ2_bzDecompressEnd);
  if (BZ2_bzDecompressInit(state.get(), 0, 0) != BZ_OK) throw std::bad_alloc();
  return [state](Input in, Output out) {
    return Pump(*state, in, out, [&]() -> Progress {
      const int status = BZ2_bzDecompress(state.get());
      return {.at_end = status == BZ_STREAM_END, .error = status >= 0 ? "" : kDamaged};
    });
  };
}

Codec Zstd(size_t memory_bytes) {
  const std::shared_ptr<ZSTD_DCtx> state(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!state) throw std::bad_alloc();
  const int window_bits = std::min(static_cast<int>(std::bit_width(memory_bytes)) - 1, 31);
  ZSTD_DCtx_setParameter(state.get(), ZSTD_d_windowLogMax, window_bits);
  return [state](Input in, Output out) -> Progress {
    ZSTD_inBuffer source{.src = in.data(), .size = in.size(), .pos = 0};
    ZSTD_outBuffer sink{.dst = out.data(), .size = out.size(), .pos = 0};
    const size_t status = ZSTD_decompressStream(state.get(), &sink, &source);
    return {.consumed = source.pos,
            .produced = sink.pos,
            .at_end = status == 0,
            .error = ZSTD_isError(status) != 0 ? ZSTD_getErrorName(status) : ""};
  };
}

Codec Lz4(size_t /*memory_bytes*/) {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_createDecompressionContext(&created, LZ4F_VERSION) != 0) throw std::bad_alloc();
  const std::shared_ptr<LZ4F_dctx> state(created, LZ4F_freeDecompressionContext);
  return [state](Input in, Output out) {
    Progress progress{.consumed = in.size(), .produced = out.size()};
    const size_t status = LZ4F_decompress(state.get(), out.data(), &progress.produced, in.data(),
                                          &progress.consumed, nullptr);
    progress.at_end = status == 0;
    return LZ4F_isError(status) != 0 ? Progress{.error = kDamaged} : progress;
  };
}

struct Format {
  std::string_view magic;
  Codec (*start)(size_t memory_bytes);
};

constexpr size_t kLongestMagic = 6;

const Format* FindFormat(Input start) {
  static constexpr auto kFormats =
      std::to_array<Format>({{"\x1f\x8b", Gzip},
                             {"\x28\xb5\x2f\xfd", Zstd},
                             {"\x50\x2a\x4d\x18", Zstd},  // From pzstd.
                             {"\xfd\x37\x7a\x58\x5a\0"sv, Xz},
                             {"\x04\x22\x4d\x18", Lz4}});
  static constexpr Format kBzip2{"BZh", Bzip2};
  const std::string_view text = AsText(start);
  // Text can start with these letters too, but not go on like this.
  if (text.size() > 4 && text.starts_with(kBzip2.magic) && (text[4] == '1' || text[4] == '\x17')) {
    return &kBzip2;
  }
  const auto* found = std::ranges::find_if(
      kFormats, [&](const Format& format) { return text.starts_with(format.magic); });
  return found == kFormats.end() ? nullptr : found;
}

class Decompressor final : public ByteStream {
 public:
  Decompressor(BlockReader input, size_t memory_bytes)
      : input_(std::move(input)), memory_bytes_(memory_bytes) {}

  Result<size_t> Read(Output buffer) override {
    // One block of input can unpack to gigabytes.
    while (error_.empty() && !IsStopped() && (codec_ || StartNextStream())) {
      const Progress progress = codec_(input_.available(), buffer);
      input_.Consume(progress.consumed);
      error_ = progress.error;
      if (progress.at_end) codec_ = nullptr;
      if (progress.produced > 0) return progress.produced;
      if (codec_ && error_.empty() && !input_.Fill(1)) {
        error_ = input_.error().empty() ? "its compressed data is cut off" : input_.error();
      }
    }
    if (error_.empty()) return 0;
    return tl::unexpected(error_);
  }

  bool IsStopped() const override { return input_.IsStopped(); }
  bool IsUnpacked() const override { return true; }

 private:
  bool StartNextStream() {
    while (input_.Fill(1) && input_.available().front() == 0) input_.Consume(1);  // Padding.
    input_.Fill(kLongestMagic);
    if (const Format* format = FindFormat(input_.available())) {
      codec_ = format->start(memory_bytes_);
      return true;
    }
    error_ = input_.available().empty() ? input_.error() : "other data follows its compressed data";
    return false;
  }

  BlockReader input_;
  size_t memory_bytes_;
  Codec codec_;
  std::string error_;
};

}  // namespace

bool LooksCompressed(std::span<const uint8_t> start) { return FindFormat(start) != nullptr; }

std::unique_ptr<ByteStream> Decompress(BlockReader input, size_t memory_bytes) {
  return std::make_unique<Decompressor>(std::move(input), memory_bytes);
}

}  // namespace hostgraph
