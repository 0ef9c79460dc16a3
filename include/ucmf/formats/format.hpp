// A format of input files. A new one is a source file that defines a Format, and a line in
// format_table.cpp. Recognising, reading, and the choices and help of --format follow from that
// table.
#pragma once

#include "ucmf/formats/parts.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {

/// Which options may name a file of a format.
enum class Serves {
    graph,          ///< --input. The format's name is a choice of --format.
    unnamed_graph,  ///< --input, but only by being recognised.
    nodes,          ///< --features, --labels and --split.
    any,
};

struct Format {
    /// For several files or a folder. It opens `Reading::path` itself, and names files in its
    /// errors.
    using FromPath = void (*)(Reading&);
    /// For a binary file, with any compression undone. It may move the bytes away.
    using FromBytes = void (*)(FileBytes&, Reading&);
    /// For text, as `decode_text` leaves it.
    using FromText = void (*)(std::string_view, Reading&);

    std::string_view name;
    /// Sees the path, the bytes or the text, whichever `read` takes. Null if only --format can
    /// tell.
    bool (*recognises)(std::string_view, const Reading&) = nullptr;
    /// Fills `Reading::parts`.
    std::variant<FromPath, FromBytes, FromText> read;
    Serves serves = Serves::graph;
    bool has_lines = true;  ///< Whether the limit on a line's length holds for its text.
    /// In place of `recognises`: the ways that `squeezed_start` may begin below any comments.
    std::string_view starts;  ///< Parted by blanks.
};

/// The choices of --format.
std::vector<std::string_view> format_names();

/// Reads `reading.path` by --format, or by the first format that recognises it: those that see the
/// path come first, then bytes, then text. Anything else is a table. Returns the format's name.
std::string_view read_path(Reading& reading);
/// The same for a file that is loaded already.
std::string_view read_bytes(FileBytes file, Reading& reading);
/// Whether `read_path` would leave the loading to a format.
bool is_read_by_path(const Reading& reading);

/// Whether the file's name ends so, in any letter case, and before any .gz or the like.
bool has_ending(const Reading& reading, std::string_view ending);
/// The first few words in lower case, and without blanks.
std::string squeezed_start(std::string_view text);

// From a path to bytes: a file, a pipe, or a folder of part files as Spark and Hadoop write them.
// Parquet comes as text.

/// The columns that folders named key=value give the part at this path, as Hive and Spark write
/// them.
std::vector<std::array<std::string, 2>> folder_columns(const std::string& part,
                                                       const Reading& reading);

/// The regular files in a folder and below it, sorted, but for those such as _SUCCESS and .crc.
std::vector<std::string> files_below(const std::string& folder);

/// "part.csv" for part-00017.csv.gz. Parts whose names have one pattern may lack a header.
std::string pattern_of(const std::string& path);
/// Of one part. Empty if it has none, or no rows.
std::vector<std::string> header_of(std::string_view text, const Reading& reading);
/// All of one part, unpacked and decoded.
std::string part_text(const std::string& path, Reading& reading, Remarks& remarks);

/// Loads `reading.path` and runs `read`. An error is given the file's name, in a folder the part's.
void with_loaded(Reading& reading, const std::function<void(FileBytes)>& read);

}  // namespace ucmf::formats
