#include "ucmf/hdf5/writer.hpp"

#include <array>
#include <numeric>

#include "ucmf/core/error.hpp"
#include "ucmf/core/version.hpp"

namespace ucmf::h5 {
namespace {

constexpr Index metadata_allowance_bytes = 256 << 10;

using Extent = std::array<hsize_t, 2>;

}  // namespace

Writer::Writer(const Communicator& comm, const std::string& path, const FileKind& kind)
    : comm_(comm), path_(path), link_properties_(H5Pcreate(H5P_LINK_CREATE)) {
    H5Pset_create_intermediate_group(link_properties_, 1);
    comm_.on_root([&] { staged_.emplace(path); });
    const Handle properties = file_access();
    // From the 1.8 layout on, HDF5 keeps checksums of its metadata.
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
    if (comm_.size() > 1) H5Pset_fapl_mpio(properties, comm_.handle(), MPI_INFO_NULL);
    const std::string staging_path = StagedFile::staging_path(path);
    const hid_t file = H5Fcreate(staging_path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties);
    comm_.together([&] { checked(file); });
    reserve(0);
    file_ = Handle(file);
    set_attributes("/", {{"format", kind.format},
                         {"format_version", kind.version},
                         {"program_version", program_version()}});
}

// Closing is collective, and other ranks may not be unwinding: an uncommitted file stays open.
Writer::~Writer() {
    if (comm_.size() > 1) file_.release();
}

void Writer::set_attributes(const std::string& group, const NamedValues& values) {
    const bool exists = group == "/" || H5Lexists(file_, group.c_str(), H5P_DEFAULT) > 0;
    const Handle owner(checked(
        exists ? H5Gopen2(file_, group.c_str(), H5P_DEFAULT)
               : H5Gcreate2(file_, group.c_str(), link_properties_, H5P_DEFAULT, H5P_DEFAULT)));
    const Handle scalar(H5Screate(H5S_SCALAR));
    const auto set = [&](const std::string& name, hid_t type, const void* value) {
        const Handle attribute(
            checked(H5Acreate2(owner, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT)));
        checked(H5Awrite(attribute, type, value));
    };
    for (const auto& [name, value] : values) {
        if (const auto* text = std::get_if<std::string>(&value)) {
            set(name, text_type(text->size()), text->c_str());
        } else if (const auto* real = std::get_if<double>(&value)) {
            set(name, H5T_NATIVE_DOUBLE, real);
        } else {
            set(name, H5T_NATIVE_INT64, &std::get<std::int64_t>(value));
        }
    }
}

void Writer::write_joined(const std::string& dataset, std::span<const std::string> texts) {
    Index width = 1;
    for (const std::string& text : texts) width = std::max(width, std::ssize(text));
    width = comm_.reduce(width, Reduce::max);
    std::vector<char> characters(texts.size() * width);
    for (Index row = 0; row < std::ssize(texts); ++row)
        std::ranges::copy(texts[row], &characters[row * width]);
    join_raw(dataset, text_type(width), std::ssize(texts), 0, characters.data());
}

void Writer::write(const std::string& dataset, ConstView matrix) {
    if (!comm_.is_root()) matrix.rows = 0;
    std::vector<float> packed(matrix.rows * matrix.columns);
    pack(matrix, packed);
    write(dataset, packed, matrix.columns);
}

void Writer::commit() {
    // Under MPI-IO a flush makes every rank sync its own writes.
    const herr_t flushed = H5Fflush(file_, H5F_SCOPE_GLOBAL);
    comm_.together([&] { checked(flushed); });
    const herr_t closed = H5Fclose(file_.release());
    comm_.together([&] { checked(closed); });
    comm_.on_root([&] { staged_->commit(); });
}

void Writer::create_raw(const std::string& dataset, hid_t type, Index rows, Index columns) {
    reserve(rows * std::max<Index>(columns, 1) * static_cast<Index>(H5Tget_size(type)));
    const Extent extent{static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)};
    const Handle space(H5Screate_simple(columns == 0 ? 1 : 2, extent.data(), nullptr));
    const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    const Handle data(checked(H5Dcreate2(file_, dataset.c_str(), type, space, link_properties_,
                                         properties, H5P_DEFAULT)));
}

void Writer::write_raw(const std::string& dataset, hid_t type, Index first_row, Index count,
                       const void* values) {
    const Handle data(checked(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT)));
    comm_.together([&] {
        if (count == 0) return;
        const Handle in_file(H5Dget_space(data));
        Extent extent{0, 1};
        const int dimensions = H5Sget_simple_extent_dims(in_file, extent.data(), nullptr);
        extent[0] = count / extent[1];
        const Extent start{static_cast<hsize_t>(first_row), 0};
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr);
        const Handle in_memory(H5Screate_simple(dimensions, extent.data(), nullptr));
        checked(H5Dwrite(data, type, in_memory, in_file, H5P_DEFAULT, values));
    });
}

void Writer::join_raw(const std::string& dataset, hid_t type, Index count, Index columns,
                      const void* values) {
    const std::vector<Index> rows = comm_.all_gather(count / std::max<Index>(columns, 1));
    create_raw(dataset, type, std::reduce(rows.begin(), rows.end()), columns);
    write_raw(dataset, type, std::reduce(rows.begin(), rows.begin() + comm_.rank()), count, values);
}

// Some MPI-IO layers only print a failed write, so a full disk must be met beforehand.
void Writer::reserve(Index more_bytes) {
    data_bytes_ += more_bytes;
    comm_.on_root([&] { staged_->reserve(data_bytes_ + metadata_allowance_bytes); });
}

hid_t Writer::checked(hid_t status) const {
    if (status < 0) throw RunError("cannot write {}: {}", path_, last_reason());
    return status;
}

}  // namespace ucmf::h5
