// NumPy's .npy is a magic string, a version, a Python dict literal, and the array's bytes.
// Its .npz is a zip archive of such arrays. A sparse matrix is several members with one prefix,
// such as adj_data or adj_matrix.data. SciPy's save_npz uses no prefix.
#include <zip.h>

#include "ucmf/formats/arrays/array.hpp"

namespace ucmf::formats {
namespace {

// The rest of the header, from the value of `key` on.
std::string_view value_of(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    const std::size_t value = colon == npos ? npos : header.find_first_not_of(' ', colon + 1);
    if (value == npos) throw InputError("its .npy header lacks '{}'", key);
    return header.substr(value);
}

std::vector<Index> parse_shape(std::string_view text) {
    if (!text.starts_with('(') || text.find(')') == npos)
        throw InputError("its .npy header has no valid shape");
    text = text.substr(1, text.find(')'));
    constexpr std::string_view between = " ,L)";  // Python 2 ended long integers with L.
    std::vector<Index> shape;
    for (std::size_t start = 0; (start = text.find_first_not_of(between, start)) != npos;) {
        const std::size_t end = text.find_first_of(between, start);
        const std::optional<Index> size = plain_integer(text.substr(start, end - start));
        if (!size) throw InputError("its .npy header has no valid shape");
        shape.push_back(*size);
        start = end;
    }
    return shape;
}

class Archive {
public:
    explicit Archive(std::string_view bytes) : size_(bytes.size()) {
        zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
        if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
        if (!zip_) {
            zip_source_free(source);
            throw InputError("it is not a whole .npz archive; is it truncated?");
        }
        for (Index at = 0; at < zip_get_num_entries(zip_.get(), 0); ++at) {
            const char* stored = zip_get_name(zip_.get(), at, 0);
            const std::string name = stored == nullptr ? "" : stored;
            if (name.ends_with(".npy")) members[name.substr(0, name.size() - 4)] = at;
        }
        if (members.empty())
            throw InputError(
                "it is a zip archive without .npy arrays; unpack it, or save a "
                "spreadsheet as CSV");
    }

    Array array(const std::string& name) const {
        const auto member = members.find(name);
        if (member == members.end()) throw InputError("the member {} is missing", in_quotes(name));
        zip_stat_t declared;
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
            zip_fopen_index(zip_.get(), member->second, 0), zip_fclose);
        if (!file || zip_stat_index(zip_.get(), member->second, 0, &declared) != 0)
            throw InputError("cannot unpack it: {}", zip_strerror(zip_.get()));
        if (declared.size / most_compression > size_)
            throw InputError("it declares {} bytes, more than the file can hold", declared.size);
        // Arrays of zeros shrink far more than text does, so the smaller ones are let through.
        if (declared.size > 3 * free_unpacked_bytes)
            check_expansion(static_cast<Index>(size_), static_cast<Index>(declared.size));
        // Asking for one byte more makes libzip reach the end, where it checks the CRC.
        std::string bytes(declared.size + 1, '\0');
        char* start = bytes.data();
        if (zip_fread(file.get(), start, declared.size) != std::ssize(bytes) - 1 ||
            zip_fread(file.get(), start + declared.size, 1) != 0)
            throw InputError("its data is damaged or truncated");
        bytes.pop_back();
        return parse_npy(std::move(bytes));
    }

    std::map<std::string, Index> members;

private:
    std::uint64_t size_;
    std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

SparseMatrix read_sparse(const Archive& archive, const std::string& prefix) {
    const auto has = [&](const char* part) { return archive.members.contains(prefix + part); };
    const auto array = [&](const char* part) { return archive.array(prefix + part); };
    const std::vector<Index> shape = array("shape").integers();
    if (shape.size() != 2) throw InputError("expected a shape of two numbers");
    std::vector<std::string> form{has("indptr") ? "csr" : "coo"};
    if (has("format")) form = array("format").texts();
    if (form.size() != 1 || !is_one_of(form[0], {"csr", "csc", "coo"}))
        throw InputError("expected a sparse matrix in CSR, CSC or COO form");
    if (form[0] != "coo")
        return compressed_matrix(shape[0], shape[1], form[0] == "csc", array("indptr"),
                                 array("indices"), array("data"));
    const std::vector<float> values = array("data").floats();
    const std::vector<std::int32_t> rows = array("row").indices(shape[0]);
    const std::vector<std::int32_t> columns = array("col").indices(shape[1]);
    if (rows.size() != values.size() || columns.size() != values.size() || shape[1] < 0)
        throw InputError("its rows, columns and values do not fit each other");
    check_declared_rows(shape[0], std::ssize(values));
    return {group_by_row(shape[0], rows, columns, values), shape[1]};
}

}  // namespace

NpyHeader parse_npy_header(std::string_view bytes) {
    constexpr std::size_t length_at = 8;
    if (!bytes.starts_with("\x93NUMPY") || bytes.size() < length_at + 4)
        throw InputError("it is not a .npy array, or is truncated");
    const std::size_t length_bytes = bytes[6] == 1 ? 2 : 4;
    const std::size_t length = little_endian(bytes.substr(length_at, length_bytes));
    const std::size_t data_at = length_at + length_bytes + length;
    if (data_at > bytes.size()) throw InputError("its .npy header is truncated");
    const std::string_view header = bytes.substr(length_at + length_bytes, length);

    std::string_view type = value_of(header, "descr");
    if (type.starts_with('[')) throw InputError("expected a plain array, found a record array");
    type = type.substr(1, type.find(type[0], 1) - 1);
    return {std::string(type), parse_shape(value_of(header, "shape")),
            value_of(header, "fortran_order").starts_with("True"), static_cast<Index>(data_at)};
}

Array parse_npy(std::string bytes) {
    const NpyHeader header = parse_npy_header(bytes);
    bytes.erase(0, header.bytes);
    return {header.type, header.shape, header.column_major, std::move(bytes)};
}

Variables open_npz(std::string_view bytes) {
    const auto archive = std::make_shared<const Archive>(bytes);
    std::map<std::string, Index> dense = archive->members;
    std::map<std::string, std::string> prefixes;
    for (const auto& member : archive->members) {
        if (!member.first.ends_with("data")) continue;
        const std::string prefix = member.first.substr(0, member.first.size() - 4);
        if (!dense.contains(prefix + "shape") && !dense.contains(prefix + "indptr")) continue;
        const std::string name = prefix.substr(0, prefix.find_last_not_of("._") + 1);
        prefixes[name.empty() ? "matrix" : name] = prefix;
        for (const char* part :
             {"data", "indices", "indptr", "row", "col", "shape", "format", "_is_array"})
            dense.erase(prefix + part);
    }
    Variables file;
    for (const auto& sparse : prefixes) file.names.push_back(sparse.first);
    for (const auto& member : dense) file.names.push_back(member.first);
    file.load = [archive, prefixes](const std::string& name) -> Variable {
        if (prefixes.contains(name)) return read_sparse(*archive, prefixes.at(name));
        return archive->array(name);
    };
    return file;
}

extern const Format npy_format{
    "npy", [](std::string_view bytes, const Reading&) { return bytes.starts_with("\x93NUMPY"); },
    [](FileBytes& file, Reading& reading) {
        read_variables({{"array"}, [&](auto&) { return parse_npy(std::move(file.bytes)); }},
                       reading);
    },
    Serves::any};

extern const Format npz_format{
    "npz",
    [](std::string_view bytes, const Reading&) {
        return is_one_of(bytes.substr(0, 4), {"PK\3\4", "PK\5\6"});
    },
    [](FileBytes& file, Reading& reading) { read_variables(open_npz(file.bytes), reading); },
    Serves::any};

}  // namespace ucmf::formats
