#include "tale/index/nhbitmap.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "base/error.hpp"

namespace gm::tale {
namespace {

constexpr uint32_t kVersion = 1;
constexpr uint64_t kMostCells = uint64_t{1} << 29U;  // so that the text form fits in a value too

struct Header {
    uint32_t version;
    SliceLayout layout;
};

class TextParser {
public:
    explicit TextParser(std::string_view text) : text_(text) {}

    // Calls visit(array) for each one.
    template <class Visit>
    void run(Visit visit) {
        at_ = 0;
        if (!accept('{')) fail("expected \"{\"");
        if (!accept('}')) {
            do {
                visit(array());
            } while (accept(','));
            if (!accept('}')) fail("expected 0, 1, \",\" or \"}\"");
        }
        skip_space();
        if (at_ < text_.size()) fail("expected the end");
    }

private:
    std::string_view array() {
        poll_cancel();
        skip_space();
        const size_t length = std::min(text_.find_first_not_of("01", at_), text_.size()) - at_;
        if (length == 0) fail("expected 0 or 1");
        if (length_ != 0 && length != length_) {
            fail("an array of " + std::to_string(length) + " bits follows one of " + std::to_string(length_));
        }
        length_ = length;
        at_ += length;
        return text_.substr(at_ - length, length);
    }

    void skip_space() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

    bool accept(char c) {
        skip_space();
        if (at_ == text_.size() || text_[at_] != c) return false;
        ++at_;
        return true;
    }

    [[noreturn]] void fail(const std::string& why) const {
        throw Error(
            sqlstate::kBadText,
            "invalid input syntax for type nhbitmap at position " + std::to_string(at_ + 1) + ": " + why,
            "Write bit arrays of one length in braces: {1001,1100}.");
    }

    std::string_view text_;
    size_t at_ = 0;
    size_t length_ = 0;
};

}  // namespace

uint64_t SliceLayout::unpack(const char* slices, uint32_t bit) const {
    const size_t first = size_t{bit} * rows;
    __uint128_t window = 0;
    std::memcpy(&window, slices + first / 8, (first % 8 + rows + 7) / 8);
    return static_cast<uint64_t>(window >> first % 8) & ((uint64_t{1} << rows) - 1);
}

NhBitmap::NhBitmap(std::string_view bytes, const char* code) {
    ByteReader in(bytes, code, "nhbitmap");
    const auto header = in.fixed<Header>();
    layout_ = header.layout;
    if (header.version != kVersion) in.fail("unknown format version");
    if (bits() > kMostArrayBits || uint64_t{bits()} * rows() > kMostCells || (bits() == 0) != (rows() == 0)) {
        in.fail("impossible dimensions");
    }
    slices_ = in.bytes(layout_.bytes()).data();
    if (!in.done()) in.fail("bytes follow its end");

    // Clear padding keeps one form for each value.
    for (uint32_t bit = layout_.packed() ? std::max(bits(), 1U) - 1 : 0; bit < bits(); ++bit) {
        const uint64_t end =
            layout_.packed() ? layout_.bytes() * 8 - bit * layout_.stride() : layout_.stride();
        for (uint32_t row = rows(); row < end; ++row) {
            if (test(row, bit)) in.fail("its padding is not clear");
        }
    }
}

std::vector<uint32_t> NhBitmap::probe(std::span<const uint32_t> query, uint32_t max_misses,
                                      Kernel kernel) const {
    std::vector<uint64_t> unpacked(layout_.packed() ? query.size() : 0);
    std::vector<const char*> slices(query.size());
    for (size_t i = 0; i < query.size(); ++i) {
        if (layout_.packed()) unpacked[i] = layout_.unpack(slices_, query[i]);
        slices[i] = layout_.packed() ? reinterpret_cast<const char*>(&unpacked[i])
                                     : slices_ + query[i] * layout_.words() * sizeof(uint64_t);
    }
    std::vector<uint64_t> passing(layout_.words());
    run({slices, max_misses, 0, passing.size(), passing.data()}, kernel);

    std::vector<uint32_t> found;
    for_each_set_bit(passing.data(), 0, rows(), [&](uint32_t row) {
        poll_cancel();
        found.push_back(row);
    });
    return found;
}

std::string NhBitmap::text() const {
    std::string out = "{";
    for (uint32_t row = 0; row < rows(); ++row) {
        poll_cancel();
        if (row > 0) out += ',';
        for (uint32_t bit = 0; bit < bits(); ++bit) out += test(row, bit) ? '1' : '0';
    }
    return out + "}";
}

NhBitmapBuilder::NhBitmapBuilder(uint64_t bits, uint64_t rows) {
    if (bits > kMostArrayBits || bits * rows > kMostCells) {
        throw Error(sqlstate::kLimitExceeded,
                    "an nhbitmap cannot hold " + std::to_string(rows) + " arrays of " + std::to_string(bits) +
                        " bits",
                    "An array has at most " + std::to_string(kMostArrayBits) +
                        " bits, and all together at most " + std::to_string(kMostCells) + ".");
    }
    layout_ = {static_cast<uint32_t>(bits), static_cast<uint32_t>(rows)};
    append_fixed(bytes_, Header{kVersion, layout_});
    bytes_.resize(sizeof(Header) + layout_.bytes());
}

void NhBitmapBuilder::set(uint32_t row, uint32_t bit) {
    layout_.set(bytes_.data() + sizeof(Header), row, bit);
}

std::string parse_nhbitmap(std::string_view text) {
    TextParser parser(text);
    uint64_t rows = 0;
    uint64_t bits = 0;
    parser.run([&](std::string_view array) {
        ++rows;
        bits = array.size();
    });
    NhBitmapBuilder builder(bits, rows);
    uint32_t row = 0;
    parser.run([&](std::string_view array) {
        for (uint32_t bit = 0; bit < array.size(); ++bit) {
            if (array[bit] == '1') builder.set(row, bit);
        }
        ++row;
    });
    return builder.bytes();
}

}  // namespace gm::tale
