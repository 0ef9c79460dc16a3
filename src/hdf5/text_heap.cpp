// The layouts are those of "Global Heap" in the HDF5 file format.
#include "ucmf/hdf5/text_heap.hpp"

#include <fstream>

namespace ucmf::h5 {
namespace {

// Of a row, of a heap's header, and of the header of each text in it.
constexpr std::uint64_t record_bytes = 16;

using TextLengths = std::map<std::uint64_t, std::uint64_t>;  // By their numbers in a heap.

std::uint64_t little_endian(std::string_view bytes, std::size_t first, std::size_t count) {
    std::uint64_t number = 0;
    while (count-- > 0) number = number << 8 | static_cast<unsigned char>(bytes[first + count]);
    return number;
}

// Empty if the file does not have them.
std::string bytes_at(std::ifstream& file, std::uint64_t offset, std::uint64_t count) {
    const std::streamoff size = file.seekg(0, std::ios::end).tellg();
    if (size < 0 || offset > static_cast<std::uint64_t>(size) || count > size - offset) return "";
    std::string bytes(count, '\0');
    file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes));
    return file ? bytes : "";
}

// Empty if the heap is damaged.
TextLengths lengths_in_heap(std::ifstream& file, std::uint64_t address) {
    const std::string header = bytes_at(file, address, record_bytes);
    if (!header.starts_with("GCOL\1")) return {};
    const std::string heap = bytes_at(file, address, little_endian(header, 8, 8));
    TextLengths lengths;
    for (std::uint64_t at = record_bytes; at + record_bytes <= heap.size();) {
        const std::uint64_t number = little_endian(heap, at, 2);
        const std::uint64_t length = little_endian(heap, at + 8, 8);
        const std::uint64_t left = heap.size() - at;
        if (number == 0) return length == left ? lengths : TextLengths();  // The free space.
        if (length > left - record_bytes || !lengths.emplace(number, length).second) return {};
        at += record_bytes + (length + 7) / 8 * 8;
    }
    return lengths;
}

}  // namespace

bool has_sound_heaps(const std::string& path, hid_t dataset, Range rows) {
    const haddr_t start = H5Dget_offset(dataset);
    if (start == HADDR_UNDEF) return true;
    std::ifstream file(path, std::ios::binary);
    const std::string records =
        bytes_at(file, start + rows.first * record_bytes, rows.size() * record_bytes);
    std::map<std::uint64_t, TextLengths> heaps;
    for (std::size_t at = 0; at < records.size(); at += record_bytes) {
        const std::uint64_t address = little_endian(records, at + 4, 8);
        const auto [heap, is_new] = heaps.try_emplace(address);
        if (is_new) heap->second = lengths_in_heap(file, address);
        const auto text = heap->second.find(little_endian(records, at + 12, 4));
        if (text == heap->second.end() || text->second != little_endian(records, at, 4))
            return false;
    }
    return !records.empty();
}

}  // namespace ucmf::h5
