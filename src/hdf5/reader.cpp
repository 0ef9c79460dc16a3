#include "ucmf/hdf5/reader.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "ucmf/core/error.hpp"
#include "ucmf/hdf5/slabs.hpp"

namespace ucmf::h5 {
namespace {

// Deflate shrinks data at most about 1000 times, so a dataset that claims more is a lie.
constexpr double largest_compression_ratio = 1100;

std::string without_padding(const char* text, std::size_t width) {
    return {text, strnlen(text, width)};
}

// Nothing for an attribute that is not one number or one text.
std::optional<Value> read_attribute(hid_t attribute) {
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) return {};
    const Handle type(H5Aget_type(attribute));
    const H5T_class_t kind = H5Tget_class(type);
    if (std::int64_t number = 0;
        kind == H5T_INTEGER && H5Aread(attribute, H5T_NATIVE_INT64, &number) >= 0)
        return number;
    if (double number = 0; kind == H5T_FLOAT && H5Aread(attribute, H5T_NATIVE_DOUBLE, &number) >= 0)
        return number;
    if (kind != H5T_STRING) return {};
    if (H5Tis_variable_str(type) > 0) {  // As h5py writes them.
        char* characters = nullptr;
        if (H5Aread(attribute, type, &characters) < 0 || characters == nullptr) return {};
        std::string text = characters;
        H5free_memory(characters);
        return text;
    }
    std::string text(H5Tget_size(type), '\0');
    if (H5Aread(attribute, type, text.data()) < 0) return {};
    return without_padding(text.data(), text.size());
}

bool says_format(const NamedValues& root, const char* format) {
    const auto found = root.find("format");
    return found != root.end() && found->second == Value(format);
}

}  // namespace

Reader::Reader(std::string path) : path_(std::move(path)) {
    if (access(path_.c_str(), R_OK) != 0)
        throw InputError("cannot read {}: {}", path_, std::strerror(errno));
    const Handle properties = file_access();
    file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, properties));
    if (file_ < 0) throw InputError("{} is damaged or is not HDF5: {}", path_, last_reason());
}

Reader::Reader(std::string path, const FileKind& kind) : Reader(std::move(path)) {
    if (const NamedValues root = attributes("/"); !says_format(root, kind.format)) {
        if (says_format(root, checkpoint_format))
            throw InputError(
                "{} is a checkpoint, not a {}; to get its result, run the train command that saved "
                "it again with --output FILE, and let it finish",
                path_, kind.description);
        throw InputError("{} is not a ucmf_mpi {}", path_, kind.description);
    }
    const auto version = attribute<std::int64_t>("/", "format_version");
    if (version > kind.version)
        throw InputError(
            "{} has format version {}, newer than the {} that this program reads; "
            "upgrade ucmf_mpi",
            path_, version, kind.version);
}

bool Reader::is_kind(const std::string& path, const FileKind& kind) {
    try {
        return says_format(Reader(path).attributes("/"), kind.format);
    } catch (const InputError&) {
        return false;
    }
}

bool Reader::has(const std::string& name) const {
    return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

bool Reader::holds_text(const std::string& dataset) const {
    return H5Tget_class(Handle(H5Dget_type(open(dataset)))) == H5T_STRING;
}

std::vector<Index> Reader::shape(const std::string& dataset) const {
    const Handle data = open(dataset);
    const Handle space(H5Dget_space(data));
    const int dimensions = H5Sget_simple_extent_ndims(space);
    if (dimensions != 1 && dimensions != 2) fail(dataset, "it should have 1 or 2 dimensions");
    std::array<hsize_t, 2> extent{1, 1};
    H5Sget_simple_extent_dims(space, extent.data(), nullptr);
    hsize_t file_bytes = 0;
    H5Fget_filesize(file_, &file_bytes);
    const double bytes = static_cast<double>(extent[0]) * static_cast<double>(extent[1]) *
                         static_cast<double>(H5Tget_size(Handle(H5Dget_type(data))));
    if (bytes > largest_compression_ratio * static_cast<double>(file_bytes))
        fail(dataset, "it claims more values than the file can hold");
    return {extent.begin(), extent.begin() + dimensions};
}

void Reader::expect_shape(const std::string& dataset, const std::vector<Index>& expected) const {
    if (const std::vector<Index> found = shape(dataset); found != expected)
        fail(dataset,
             fmt::format("it is {}, not {}", fmt::join(found, " × "), fmt::join(expected, " × ")));
}

NamedValues Reader::attributes(const std::string& object) const {
    const auto collect = [](hid_t owner, const char* name, const H5A_info_t*, void* out) {
        if (const auto value = read_attribute(Handle(H5Aopen(owner, name, H5P_DEFAULT))))
            static_cast<NamedValues*>(out)->emplace(name, *value);
        return herr_t{0};
    };
    NamedValues values;
    const Handle owner = open(object);
    if (H5Aiterate2(owner, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &values) < 0)
        fail(object, last_reason());
    return values;
}

std::vector<std::string> Reader::read_texts(const std::string& dataset,
                                            std::optional<Range> range) const {
    const Range wanted = resolve(dataset, range);
    const Handle type(H5Dget_type(open(dataset)));
    if (!holds_text(dataset) || H5Tis_variable_str(type) > 0 || row_length(dataset) != 1)
        fail(dataset, "it should be a list of fixed-length texts");
    const std::size_t width = H5Tget_size(type);
    std::vector<std::string> texts;
    texts.reserve(wanted.size());
    for (const Range slab : slabs(wanted, static_cast<Index>(width))) {
        std::vector<char> characters(slab.size() * width);
        read_raw(dataset, slab, type, characters.data());
        for (Index row = 0; row < slab.size(); ++row)
            texts.push_back(without_padding(&characters[row * width], width));
    }
    return texts;
}

Matrix Reader::read_matrix(const std::string& dataset, std::optional<Range> range) const {
    const Range wanted = resolve(dataset, range);
    Matrix matrix(wanted.size(), row_length(dataset));
    read_raw(dataset, wanted, H5T_NATIVE_FLOAT, matrix.view().data, matrix.view().stride());
    return matrix;
}

void Reader::fail(const std::string& object, const std::string& reason) const {
    throw InputError("{} is damaged at {}: {}", path_, object, reason);
}

Handle Reader::open(const std::string& object) const {
    Handle handle(H5Oopen(file_, object.c_str(), H5P_DEFAULT));
    if (handle < 0) fail(object, last_reason());
    return handle;
}

Range Reader::resolve(const std::string& dataset, std::optional<Range> range) const {
    const Range all{0, rows(dataset)};
    const Range wanted = range.value_or(all);
    if (wanted.first < 0 || wanted.last < wanted.first || wanted.last > all.last)
        fail(dataset, fmt::format("rows {} to {} are needed, but it has {}", wanted.first,
                                  wanted.last, all.last));
    return wanted;
}

Index Reader::row_length(const std::string& dataset) const {
    const std::vector<Index> extent = shape(dataset);
    return extent.size() == 2 ? extent[1] : 1;
}

void Reader::read_raw(const std::string& dataset, Range range, hid_t type, void* values,
                      Index stride) const {
    const Index columns = row_length(dataset);
    if (range.size() == 0 || columns == 0) return;
    stride = std::max(stride, columns);
    const Index row_bytes = stride * static_cast<Index>(H5Tget_size(type));
    const Handle data = open(dataset);
    for (const Range slab : slabs(range, row_bytes)) {
        void* first = static_cast<char*>(values) + (slab.first - range.first) * row_bytes;
        if (transfer(H5Dread, data, type, slab, first, stride) < 0) fail(dataset, last_reason());
    }
}

}  // namespace ucmf::h5
