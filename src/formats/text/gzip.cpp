#include "formats/text/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <new>
#include <vector>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

constexpr size_t kStep = 64 * 1024;

[[noreturn]] void damaged(const std::string& cause) {
    throw Error(sqlstate::kBadBinary, "invalid gzip data: " + cause, "Copy or compress the file again.");
}

[[noreturn]] void too_large(size_t limit) {
    const std::string what =
        limit == kMaxTextBytes ? "1 GB" : std::to_string(kMaxExpansion) + " times its size";
    throw Error(sqlstate::kLimitExceeded, "gzip data expands to more than the limit of " + what,
                limit == kMaxTextBytes ? "Split the file." : "If the file is sound, unpack it first.");
}

class Inflater {
public:
    Inflater() {
        constexpr int kExpectGzipHeader = 16;
        if (inflateInit2(&stream_, MAX_WBITS + kExpectGzipHeader) != Z_OK) throw std::bad_alloc();
    }
    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;
    ~Inflater() { inflateEnd(&stream_); }

    // Moves one member from `input` to `out`.
    void inflate_member(std::string_view& input, std::string& out) {
        inflateReset(&stream_);
        for (int status = Z_OK; status != Z_STREAM_END;) {
            poll_cancel();
            const size_t offered = std::min(input.size(), kStep);
            stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
            stream_.avail_in = offered;
            stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
            stream_.avail_out = kStep;
            status = inflate(&stream_, Z_NO_FLUSH);
            if (status == Z_MEM_ERROR) throw std::bad_alloc();
            if (status == Z_BUF_ERROR) damaged("it ends too soon");
            if (status != Z_OK && status != Z_STREAM_END) damaged(stream_.msg != nullptr ? stream_.msg : "");
            input.remove_prefix(offered - stream_.avail_in);
            consumed_ += offered - stream_.avail_in;
            const size_t made = kStep - stream_.avail_out;
            // Against the input so far, not all of it, so that a bomb is refused at its start.
            const size_t limit = std::clamp(consumed_ * kMaxExpansion, kFreeExpansionBytes, kMaxTextBytes);
            if (out.size() + made > limit) too_large(limit);
            append_large(out, {buffer_.data(), made});
        }
    }

private:
    std::vector<char> buffer_ = std::vector<char>(kStep);
    z_stream stream_{};
    size_t consumed_ = 0;
};

// The size that the trailer gives is only a guess: the file may be cut short, or have several members.
size_t likely_size(std::string_view bytes) {
    constexpr size_t kLikelyExpansion = 50;
    if (bytes.size() < sizeof(uint32_t)) return 0;
    const size_t stated = load<uint32_t>(&bytes[bytes.size() - sizeof(uint32_t)]);
    return stated <= std::min(kMaxTextBytes, bytes.size() * kLikelyExpansion) ? stated : 0;
}

}  // namespace

std::string gunzip(std::string_view bytes) {
    std::string out;
    out.reserve(likely_size(bytes));
    Inflater inflater;
    while (is_gzip(bytes)) inflater.inflate_member(bytes, out);
    for (const char padding : bytes) {
        poll_cancel();
        if (padding != '\0') damaged("other bytes follow its end");
    }
    return out;
}

}  // namespace gm::formats
