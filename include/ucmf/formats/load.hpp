// From a path to one file's bytes: a file, a pipe, or a folder of part files as Spark and Hadoop
// write them. Parquet comes as text.
#pragma once

#include <functional>

#include "ucmf/formats/parts.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {

/// The regular files in a folder and below it, sorted, but for those such as _SUCCESS and .crc.
std::vector<std::string> files_below(const std::string& folder);

/// "part.csv" for part-00017.csv.gz. Parts whose names have one pattern may lack a header.
std::string pattern_of(const std::string& path);
/// All of one part, unpacked and decoded.
std::string part_text(const std::string& path, Reading& reading, Remarks& remarks);

/// Loads `reading.path` and runs `read`. An error is given the file's name, in a folder the part's.
void with_loaded(Reading& reading, const std::function<void(FileBytes)>& read);

}  // namespace ucmf::formats
