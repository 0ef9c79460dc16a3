#include "ucmf/partition/partition.hpp"

#include <charconv>
#include <filesystem>
#include <fstream>

#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {

std::vector<std::int32_t> read_partition_file(const std::string& path, Index nodes, int ranks) {
    std::ifstream file(path);
    if (!file || std::filesystem::is_directory(path))
        throw InputError(
            "--partition must be auto, metis, parallel, random or a file, and {} cannot be read",
            path);
    std::vector<std::int32_t> owners;
    Index line_number = 0;
    for (std::string line; std::getline(file, line);) {
        if (++line_number == 1) line = without_byte_order_mark(line);
        const std::size_t first = line.find_first_not_of(" \t\r");
        if (first == std::string::npos) continue;
        const char* end = line.data() + line.find_last_not_of(" \t\r") + 1;
        std::int32_t part = -1;
        if (std::from_chars(line.data() + first, end, part).ptr != end || part < 0)
            throw InputError("{}, line {}: expected one part number, from 0", path, line_number);
        owners.push_back(part);
    }
    if (std::ssize(owners) != nodes)
        throw InputError("{} gives parts for {} nodes, but the graph has {}", path, owners.size(),
                         nodes);
    if (const Index parts = Index{std::ranges::max(owners)} + 1; parts > ranks)
        throw InputError(
            "{} has {} parts, but there are only {} ranks; ask for {} (mpirun -np, or partition "
            "--parts)",
            path, parts, ranks, parts);
    return owners;
}

void write_partition_file(const std::string& path, const Ownership& parts, Index nodes) {
    std::string lines;
    for (NodeId node = 0; node < nodes; ++node) lines += fmt::format("{}\n", parts.owner(node));
    write_file(path, lines);
}

}  // namespace ucmf
