#include "ucmf/text/file_bytes.hpp"

#include <iconv.h>

#include <cerrno>
#include <cstring>

#include "ucmf/text/limits.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::text {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

// Converts as far as the bytes are valid, and says whether that was all of them.
bool convert(std::string_view bytes, const std::string& from, const char* to, std::string* result) {
    iconv_t opened = iconv_open(to, from.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1)
        throw InputError("unknown --encoding {}; 'iconv -l' lists them", in_quotes(from));
    const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
    char* source = const_cast<char*>(bytes.data());  // iconv only reads it.
    std::size_t left = bytes.size();
    std::array<char, 1 << 14> piece;
    while (left > 0) {
        char* end = piece.data();
        std::size_t room = piece.size();
        const bool stuck = iconv(opened, &source, &left, &end, &room) == SIZE_MAX && errno != E2BIG;
        if (result != nullptr) result->append(piece.data(), end);
        if (stuck) return false;
    }
    return true;
}

bool is_ascii(std::string_view bytes) {
    std::uint64_t seen = 0;
    std::uint64_t word = 0;
    for (; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
        std::memcpy(&word, bytes.data(), sizeof word);
        seen |= word;
    }
    for (const char byte : bytes) seen |= static_cast<unsigned char>(byte);
    return (seen & 0x8080808080808080) == 0;
}

// The encoding that the bytes themselves show, if any.
std::string marked_encoding(std::string_view bytes) {
    if (bytes.starts_with(utf8_mark)) return "UTF-8";
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    // Without a mark, UTF-16 shows by the zero half of each digit, separator and line end.
    const std::string_view start = bytes.substr(0, 1024);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t at = 0; at < start.size(); ++at) zeros[at % 2] += start[at] == '\0';
    if (16 * std::max(zeros[0], zeros[1]) < start.size()) return "";
    if (zeros[1] > 4 * zeros[0]) return "UTF-16LE";
    return zeros[0] > 4 * zeros[1] ? "UTF-16BE" : "";
}

void unify_line_ends(std::string& text) {
    std::size_t kept = text.find('\r');
    if (kept == npos) return;
    for (std::size_t at = kept; at < text.size(); ++at) {
        if (text[at] != '\r') {
            text[kept++] = text[at];
            continue;
        }
        // Python's csv module on Windows can end a line with \r\r\n.
        if (text.compare(at, 3, "\r\r\n") == 0) ++at;
        if (text[at + 1] == '\n') ++at;
        text[kept++] = '\n';
    }
    text.resize(kept);
}

// Read as Windows-1252, the lines that are right would all go wrong.
void refuse_damaged_utf8(std::string_view bytes) {
    Index valid = 0;
    Index invalid = 0;
    std::size_t first_invalid = 0;
    for (std::size_t start = 0; start < bytes.size() && valid + invalid < 1000;) {
        const std::string_view line =
            bytes.substr(start, bytes.find_first_of("\r\n", start) - start);
        if (!is_ascii(line) && is_utf8(line)) {
            ++valid;
        } else if (!is_ascii(line) && invalid++ == 0) {
            first_invalid = start;
        }
        start += line.size() + 1;
    }
    if (invalid == 0) to_utf8(bytes, "UTF-8");  // The damage lies further on; this names its line.
    if (10 * valid >= invalid)
        throw InputError(
            "line {}: it is not UTF-8, though other lines are; mend it, or name the file's "
            "--encoding",
            line_at(bytes, first_invalid));
}

}  // namespace

bool is_utf8(std::string_view bytes) {
    return is_ascii(bytes) || convert(bytes, "UTF-8", "UTF-16LE", nullptr);
}

std::string to_utf8(std::string_view bytes, const std::string& encoding) {
    std::string text;
    if (convert(bytes, encoding, "UTF-8", &text)) return text;
    throw InputError("line {}: it is not {} text; if it is text, name its --encoding",
                     line_at(text, text.size()), encoding);
}

std::string utf8_of(std::uint32_t code) {
    return to_utf8(std::string{'\0', static_cast<char>(code >> 16), static_cast<char>(code >> 8),
                               static_cast<char>(code)},
                   "UTF-32BE");
}

std::string decode_text(std::string bytes, const std::string& asked, Remarks& remarks) {
    std::string encoding = marked_encoding(bytes);
    if (encoding.empty() && bytes.find('\0') != npos)
        throw InputError("line {}: found a zero byte; it is neither text nor a format that we read",
                         line_at(bytes, bytes.find('\0')));
    if (encoding.empty()) encoding = asked;
    if (encoding.empty() && !is_utf8(bytes)) {
        refuse_damaged_utf8(bytes);
        encoding = "Windows-1252";
        remarks.note("not UTF-8, so read as Windows-1252; --encoding names another");
    }
    std::string text = encoding.empty() ? std::move(bytes) : to_utf8(bytes, encoding);
    if (!encoding.empty()) {
        remarks.details.push_back(encoding);
        if (text.find('\0') != npos)
            throw InputError("it is neither text nor a format that we read");
    }
    while (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
    if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
    unify_line_ends(text);
    if (!text.ends_with('\n')) text += '\n';
    return text;
}

}  // namespace ucmf::text
