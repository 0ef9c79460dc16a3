// From a path to bytes, and from bytes to text.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include "ucmf/core/error.hpp"
#include "ucmf/text/remarks.hpp"

namespace ucmf::text {

struct FileBytes {
    std::string bytes;
    bool as_on_disk = true;  ///< Not unpacked, nor joined from several files.
    bool decoded = false;    ///< Already as `decode_text` leaves it.
};

/// As a path, standard input.
constexpr std::string_view standard_input = "-";

/// Whether a file that starts with these bytes is compressed. It needs `signature_bytes` of them.
bool is_compressed(std::string_view start);
constexpr std::size_t signature_bytes = 10;

bool is_parquet(std::string_view bytes);
/// What a Parquet file knows of its columns, and text cannot say.
struct ParquetFacts {
    std::vector<std::string> index;  ///< The names of those that are pandas' index.
    /// Strings that a text would lose or change: "NA", "null", or one with a space at its end.
    std::set<std::string, std::less<>> literal_words;
};
/// A Parquet file as comma-separated text with a header, as `decode_text` would leave it, so that
/// it is read by the same rules as any table. Throws InputError in a build without Arrow.
std::string parquet_as_text(std::string_view bytes, ParquetFacts& facts);

/// False too where it cannot be told, and for standard input.
bool is_folder(const std::string& path);
bool is_file_on_disk(const std::string& path);

/// All of a file or pipe, with compression undone. It stops as soon as a limit of limits.hpp is
/// passed. Like the parsers, it leaves the path out of its errors.
FileBytes read_file(const std::string& path);
/// The same, but an empty file is no error.
FileBytes read_file_or_nothing(const std::string& path);

/// `path`, or that with an ending such as .gz if only that exists; empty if none does.
std::string find_plain_or_packed(const std::string& path);

/// Without an ending such as .gz.
std::string_view unpacked_name(std::string_view path);

/// Runs `read`, and puts `place` (a path, or a variable's name) before any InputError's message.
template <class Read>
auto within(std::string_view place, const Read& read) {
    try {
        return read();
    } catch (const InputError& error) {
        throw InputError("{}: {}", place, error.what());
    }
}

/// A path to `file`'s bytes, for libraries that open files themselves: the original if it holds
/// them as they are, else a temporary copy that lasts as long as this object.
class PlainFile {
public:
    PlainFile(const std::string& original, const FileBytes& file);
    PlainFile(PlainFile&&) = delete;
    ~PlainFile();

    const std::string& path() const { return path_; }

private:
    std::string path_;
    bool temporary_ = false;
};

bool is_utf8(std::string_view bytes);

/// Whether it is the number of a Unicode character other than 0.
inline bool is_character(std::uint32_t code) {
    return code > 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}
/// Of such a one.
std::string utf8_of(std::uint32_t code);

/// `encoding` is a name that iconv knows.
std::string to_utf8(std::string_view bytes, const std::string& encoding);

/// A text file as UTF-8 without a byte-order mark, in which every line ends with one \n.
/// `asked` is the value of --encoding, if any.
std::string decode_text(std::string bytes, const std::string& asked, Remarks& remarks);

}  // namespace ucmf::text
