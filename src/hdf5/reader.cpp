#include "ucmf/hdf5/reader.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "ucmf/core/error.hpp"
#include "ucmf/core/pulse.hpp"
#include "ucmf/hdf5/slabs.hpp"
#include "ucmf/hdf5/text_heap.hpp"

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
    inner_links_ = Handle(H5Pcreate(H5P_LINK_ACCESS));
    const auto refuse = [](const char*, const char*, const char*, const char*, unsigned*, hid_t,
                           void*) { return herr_t{-1}; };
    H5Pset_elink_cb(inner_links_, refuse, nullptr);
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

// Group by group, since HDF5 reports a missing group and a damaged one alike.
bool Reader::has(const std::string& name) const {
    for (std::size_t end = 0; end != std::string::npos;) {
        end = name.find('/', end + 1);
        const htri_t exists = H5Lexists(file_, name.substr(0, end).c_str(), inner_links_);
        if (exists < 0) fail(name, last_reason());
        if (exists == 0) return false;
    }
    return true;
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
    if (!holds_text(dataset) || row_length(dataset) != 1)
        fail(dataset, "it should be a list of texts");
    if (H5Tis_variable_str(type) > 0) {
        verify(dataset, wanted);
        return read_variable_texts(dataset, wanted);
    }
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
    Handle handle(H5Oopen(file_, object.c_str(), inner_links_));
    if (handle < 0) fail(object, last_reason());
    if (H5Iget_type(handle) != H5I_DATASET) return handle;
    const Handle storage(H5Dget_create_plist(handle));
    if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
        fail(object, "its values lie in other files, which are never opened");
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
    const bool as_stored = stride == columns && H5Tequal(type, Handle(H5Dget_type(data))) > 0;
    for (const Range slab : slabs(range, row_bytes)) {
        if (slab.first > range.first) lone_pulse(slab.first - range.first, range.size());
        std::byte* first = static_cast<std::byte*>(values) + (slab.first - range.first) * row_bytes;
        if (transfer(H5Dread, data, type, slab, first, stride) < 0) fail(dataset, last_reason());
        verify(dataset, slab, std::span(first, as_stored ? slab.size() * row_bytes : 0));
    }
}

std::vector<std::string> Reader::read_variable_texts(const std::string& dataset, Range rows) const {
    const Handle data = open(dataset);
    const Handle type(H5Dget_type(data));
    std::vector<std::string> texts;
    texts.reserve(rows.size());
    for (const Range slab : pieces_of(rows, variable_texts_a_slab)) {
        std::vector<char*> read(slab.size());
        if (transfer(H5Dread, data, type, slab, read.data()) < 0) fail(dataset, last_reason());
        for (char* text : read) {
            texts.emplace_back(text == nullptr ? "" : text);
            H5free_memory(text);
        }
    }
    return texts;
}

Reader::Checks& Reader::checks_of(const std::string& dataset) const {
    if (const auto known = checks_.find(dataset); known != checks_.end()) return known->second;
    const htri_t has_sums = H5Aexists(open(dataset), checksums_attribute);
    if (has_sums < 0) fail(dataset, last_reason());
    if (has_sums == 0) return checks_[dataset];
    std::optional<BlockSums> sums =
        BlockSums::from_text(rows(dataset), attribute<std::string>(dataset, checksums_attribute));
    if (!sums) fail(dataset, "its checksums cannot be read");
    std::vector<bool> passed(sums->values().size());
    return checks_[dataset] = {std::move(sums), std::move(passed)};
}

void Reader::verify(const std::string& dataset, Range rows,
                    std::span<const std::byte> as_stored) const {
    auto& [sums, passed] = checks_of(dataset);
    if (!sums) return;
    const Range blocks = sums->blocks_of(resolve(dataset, rows));
    const Handle data = open(dataset);
    const Handle type(H5Dget_type(data));
    const Index row_bytes = row_length(dataset) * static_cast<Index>(H5Tget_size(type));
    std::vector<std::byte> bytes;
    for (Index block = blocks.first; block < blocks.last; ++block) {
        if (passed[block]) continue;
        const Range whole = sums->rows_of(block);
        if (H5Tis_variable_str(type) > 0) {
            passed[block] = row_length(dataset) == 1 && has_sound_heaps(path_, data, whole) &&
                            sums->matches(block, read_variable_texts(dataset, whole));
        } else if (!as_stored.empty() && rows.has(whole.first) && whole.last <= rows.last) {
            passed[block] =
                sums->matches(block, as_stored.subspan((whole.first - rows.first) * row_bytes,
                                                       whole.size() * row_bytes));
        } else {
            bytes.resize(whole.size() * row_bytes);
            if (transfer(H5Dread, data, type, whole, bytes.data()) < 0)
                fail(dataset, last_reason());
            passed[block] = sums->matches(block, bytes);
        }
        if (!passed[block]) fail_checksum(dataset, whole);
    }
}

void Reader::fail_checksum(const std::string& dataset, Range rows) const {
    fail(dataset, fmt::format("rows {} to {} do not match their checksum; copy or write the file "
                              "again, or if you changed them on purpose, say in h5py: del "
                              "file['{}'].attrs['{}']",
                              rows.first, rows.last - 1, dataset, checksums_attribute));
}

}  // namespace ucmf::h5
