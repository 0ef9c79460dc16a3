#include "ucmf/hdf5/writer.hpp"

#include <zlib.h>

#include <cerrno>
#include <cstring>

#include "ucmf/core/error.hpp"
#include "ucmf/core/version.hpp"
#include "ucmf/hdf5/slabs.hpp"

namespace ucmf::h5 {
namespace {

// What HDF5 adds to a text of variable length, at most.
constexpr Index bytes_around_a_text = 40;

// From the 1.8 layout on, HDF5 keeps checksums of its metadata.
Handle access_for_writing() {
    Handle properties = file_access();
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
    return properties;
}

// As HDF5's filters would leave it: the values' first bytes, then their second and so on, deflated.
std::vector<Bytef> compressed_cycle(std::size_t count, Index period) {
    using Bytes = std::array<Bytef, sizeof(std::int32_t)>;
    std::vector<Bytef> shuffled(count * sizeof(Bytes));
    for (std::size_t at = 0; at < count; ++at) {
        const auto bytes = std::bit_cast<Bytes>(static_cast<std::int32_t>(at % period));
        for (std::size_t byte = 0; byte < bytes.size(); ++byte)
            shuffled[byte * count + at] = bytes[byte];
    }
    uLongf size = compressBound(shuffled.size());
    std::vector<Bytef> deflated(size);
    if (compress(deflated.data(), &size, shuffled.data(), shuffled.size()) != Z_OK)
        throw std::bad_alloc();
    deflated.resize(size);
    return deflated;
}

}  // namespace

Writer::Writer(const Communicator& comm, const std::string& path, const FileKind& kind)
    : comm_(comm), path_(path), link_properties_(H5Pcreate(H5P_LINK_CREATE)) {
    H5Pset_create_intermediate_group(link_properties_, 1);
    std::string staging_path;
    comm_.on_root([&] {
        staging_path = staged_.emplace(path).staging_path();
        const Handle properties = access_for_writing();
        // On NFS, all who share a file must take MPI-IO's locks.
        if (comm_.size() > 1) H5Pset_fapl_mpio(properties, MPI_COMM_SELF, MPI_INFO_NULL);
        errno = 0;
        file_ = Handle(checked(
            H5Fcreate(MpiFileName(staging_path).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, properties)));
        reserve(0);
    });
    comm_.broadcast(staging_path);
    comm_.together([&] {
        if (!comm_.is_root()) shared_.emplace(staging_path, path_);
    });
    set_attributes("/", {{"format", kind.format},
                         {"format_version", kind.version},
                         {"program_version", program_version()}});
}

void Writer::set_attributes(const std::string& group, const NamedValues& values) {
    alone_on_root([&] {
        const bool exists = group == "/" || H5Lexists(file_, group.c_str(), H5P_DEFAULT) > 0;
        errno = 0;
        const Handle owner(checked(
            exists ? H5Gopen2(file_, group.c_str(), H5P_DEFAULT)
                   : H5Gcreate2(file_, group.c_str(), link_properties_, H5P_DEFAULT, H5P_DEFAULT)));
        for (const auto& [name, value] : values) set_attribute(owner, name, value);
    });
}

void Writer::write_joined(const std::string& dataset, std::span<const std::string> texts) {
    constexpr Index harmless_bytes = 64 << 10;
    Index width = 1;
    Index length = 0;
    for (const std::string& text : texts) {
        width = std::max(width, std::ssize(text));
        length += std::ssize(text);
    }
    width = comm_.reduce(width, Reduce::max);
    const Index rows = comm_.sum(std::ssize(texts));
    const Index unpadded_bytes = comm_.sum(length) + rows * bytes_around_a_text;
    if (rows * width > 2 * unpadded_bytes + harmless_bytes) {
        const Index first = comm_.sum_before(std::ssize(texts));
        return together([&] {
            if (comm_.is_root()) reserve(unpadded_bytes);
            (sums_[dataset] = BlockSums(rows, unpadded_bytes)).add(first, texts);
            VariableTexts& kept = variable_texts_[dataset];
            kept = {rows, {first, first + std::ssize(texts)}};
            kept.characters.reserve(length + texts.size());
            for (const std::string& text : texts)
                kept.characters.append(text, 0, text.find('\0')).push_back('\0');
        });
    }
    const Index first_row = create_joined(dataset, text_type(width), std::ssize(texts), 0);
    alone([&] {
        for (const Range slab : slabs({0, std::ssize(texts)}, width)) {
            std::vector<char> characters(slab.size() * width, '\0');
            for (Index row = 0; row < slab.size(); ++row)
                std::ranges::copy(texts[slab.first + row], &characters[row * width]);
            write_mine(dataset, first_row + slab.first, std::as_bytes(std::span(characters)));
        }
    });
}

void Writer::write(const std::string& dataset, ConstView matrix) {
    alone_on_root([&] {
        std::vector<float> packed(matrix.rows * matrix.columns);
        pack(matrix, packed);
        write_whole(dataset, H5T_NATIVE_FLOAT, std::as_bytes(std::span(packed)), matrix.columns);
    });
}

void Writer::commit() {
    together([&] {
        if (shared_) shared_->sync();
        shared_.reset();
    });
    comm_.on_root([&] {
        if ((variable_texts_.empty() && cycles_.empty()) || comm_.size() == 1) return;
        close_file();  // To open it without MPI-IO.
        file_ = Handle(
            checked(H5Fopen(staged_->staging_path().c_str(), H5F_ACC_RDWR, access_for_writing())));
    });
    for (const auto& [dataset, texts] : variable_texts_) write_variable_texts(dataset, texts);
    write_checksums();
    comm_.on_root([&] {
        for (const auto& [dataset, cycle] : cycles_) write_compressed(dataset, cycle);
        close_file();
        staged_->commit();
    });
}

void Writer::alone(const std::function<void()>& work) {
    if (failure_) return;
    try {
        work();
    } catch (const std::exception&) {
        failure_ = std::current_exception();
    }
}

void Writer::alone_on_root(const std::function<void()>& work) {
    if (comm_.is_root()) alone(work);
}

void Writer::together(const std::function<void()>& work) {
    comm_.together([&] {
        if (failure_) std::rethrow_exception(failure_);
        work();
    });
}

void Writer::create_raw(const std::string& dataset, hid_t type, Index rows, Index columns) {
    Place& place = places_[dataset];
    together([&] {
        if (comm_.is_root()) lay_out(dataset, type, rows, columns, place);
    });
    comm_.broadcast_value(place);
    sums_[dataset] = BlockSums(place.rows, place.rows * place.row_bytes);
}

Index Writer::create_joined(const std::string& dataset, hid_t type, Index my_rows, Index columns) {
    const std::vector<Index> rows = comm_.all_gather(my_rows);
    create_raw(dataset, type, std::reduce(rows.begin(), rows.end()), columns);
    return std::reduce(rows.begin(), rows.begin() + comm_.rank());
}

void Writer::write_mine(const std::string& dataset, Index first_row,
                        std::span<const std::byte> bytes) {
    if (bytes.empty()) return;
    const Place& place = places_.at(dataset);
    const Range rows{first_row, first_row + std::ssize(bytes) / place.row_bytes};
    if (rows.first < 0 || rows.last > place.rows || std::ssize(bytes) % place.row_bytes != 0)
        throw std::logic_error("rows outside the dataset " + dataset);
    sums_.at(dataset).add(rows, bytes);
    if (shared_) return shared_->write_at(place.offset + first_row * place.row_bytes, bytes);

    errno = 0;
    write_and_close(Handle(checked(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT))), rows, bytes);
}

// Rank 0 takes them a slab at a time.
void Writer::write_variable_texts(const std::string& dataset, const VariableTexts& texts) {
    const Handle type = text_type(H5T_VARIABLE);
    Handle data;
    comm_.on_root([&] {
        const auto rows = static_cast<hsize_t>(texts.rows);
        const Handle space(H5Screate_simple(1, &rows, nullptr));
        errno = 0;
        data = Handle(checked(H5Dcreate2(file_, dataset.c_str(), type, space, link_properties_,
                                         H5P_DEFAULT, H5P_DEFAULT)));
    });
    const char* next = texts.characters.data();
    for (const Range slab : pieces_of({0, texts.rows}, variable_texts_a_slab)) {
        const char* first = next;
        for (Index row = std::max(slab.first, texts.mine.first);
             row < std::min(slab.last, texts.mine.last); ++row)
            next += std::strlen(next) + 1;
        const std::vector<char> characters = comm_.gather(std::span(first, next));
        comm_.on_root([&] {
            std::vector<const char*> starts;
            for (std::size_t at = 0; at < characters.size(); at += std::strlen(starts.back()) + 1)
                starts.push_back(&characters[at]);
            errno = 0;
            checked(transfer(H5Dwrite, data, type, slab, starts.data()));
        });
    }
    comm_.on_root([&] { checked(H5Dclose(data.release())); });
}

void Writer::write_checksums() {
    std::vector<std::uint64_t> all;
    for (auto& [dataset, sums] : sums_)
        all.insert(all.end(), sums.values().begin(), sums.values().end());
    comm_.reduce_each(std::span(all));
    comm_.on_root([&] {
        auto next = all.begin();
        for (auto& [dataset, sums] : sums_) {
            if (sums.values().empty()) continue;
            for (std::uint64_t& sum : sums.values()) sum = *next++;
            errno = 0;
            const Handle data(checked(H5Dopen2(file_, dataset.c_str(), H5P_DEFAULT)));
            set_attribute(data, checksums_attribute, sums.to_text());
        }
    });
}

Handle Writer::lay_out(const std::string& dataset, hid_t type, Index rows, Index columns,
                       Place& place) {
    place.rows = rows;
    place.row_bytes = std::max<Index>(columns, 1) * static_cast<Index>(H5Tget_size(type));
    reserve(rows * place.row_bytes);
    const std::array extent{static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)};
    const Handle space(H5Screate_simple(columns == 0 ? 1 : 2, extent.data(), nullptr));
    const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY);
    errno = 0;
    Handle data(checked(H5Dcreate2(file_, dataset.c_str(), type, space, link_properties_,
                                   properties, H5P_DEFAULT)));
    if (rows > 0) place.offset = checked(static_cast<Index>(H5Dget_offset(data)));
    return data;
}

void Writer::write_whole(const std::string& dataset, hid_t type, std::span<const std::byte> bytes,
                         Index columns) {
    const Index values = std::ssize(bytes) / static_cast<Index>(H5Tget_size(type));
    const Range rows{0, values / std::max<Index>(columns, 1)};
    Place place;
    Handle data = lay_out(dataset, type, rows.size(), columns, place);
    if (rows.size() == 0) return;
    BlockSums sums(rows.size(), std::ssize(bytes));
    sums.add(rows, bytes);
    set_attribute(data, checksums_attribute, sums.to_text());
    write_and_close(std::move(data), rows, bytes);
}

void Writer::write_and_close(Handle data, Range rows, std::span<const std::byte> bytes) const {
    const Index row_bytes = std::ssize(bytes) / rows.size();
    const Handle type(H5Dget_type(data));
    for (const Range slab : slabs(rows, row_bytes))
        checked(
            transfer(H5Dwrite, data, type, slab, &bytes[(slab.first - rows.first) * row_bytes]));
    checked(H5Dclose(data.release()));  // A small dataset is written only now.
}

void Writer::set_attribute(hid_t owner, const std::string& name, const Value& value) const {
    const auto set = [&](hid_t type, const void* bytes) {
        const Handle scalar(H5Screate(H5S_SCALAR));
        const Handle attribute(
            checked(H5Acreate2(owner, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT)));
        checked(H5Awrite(attribute, type, bytes));
    };
    if (const auto* text = std::get_if<std::string>(&value)) {
        set(text_type(text->size()), text->c_str());
    } else if (const auto* real = std::get_if<double>(&value)) {
        set(H5T_NATIVE_DOUBLE, real);
    } else {
        set(H5T_NATIVE_INT64, &std::get<std::int64_t>(value));
    }
}

// Every chunk holds whole cycles, so the same bytes serve for all.
void Writer::write_compressed(const std::string& dataset, Cycle cycle) {
    constexpr Index values_a_chunk = 1 << 18;
    const auto rows = static_cast<hsize_t>(cycle.rows);
    const hsize_t chunk =
        std::min(cycle.rows, divide_up(values_a_chunk, cycle.period) * cycle.period);
    const Handle space(H5Screate_simple(1, &rows, nullptr));
    const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_chunk(properties, 1, &chunk);
    H5Pset_shuffle(properties);
    H5Pset_deflate(properties, 6);
    errno = 0;
    Handle data(checked(H5Dcreate2(file_, dataset.c_str(), H5T_NATIVE_INT32, space,
                                   link_properties_, properties, H5P_DEFAULT)));
    set_attribute(data, "period", cycle.period);
    const std::vector<Bytef> bytes = compressed_cycle(chunk, cycle.period);
    for (hsize_t offset = 0; offset < rows; offset += chunk)
        checked(H5Dwrite_chunk(data, H5P_DEFAULT, 0, &offset, bytes.size(), bytes.data()));
    checked(H5Dclose(data.release()));
}

void Writer::close_file() {
    errno = 0;
    checked(H5Fflush(file_, H5F_SCOPE_GLOBAL));
    checked(H5Fclose(file_.release()));
}

// A full disk is met here, with a clear message, rather than inside MPI-IO.
void Writer::reserve(Index more_bytes) {
    constexpr Index metadata_allowance_bytes = 256 << 10;
    constexpr Index bytes_a_byte_of_checksums = 4096;
    data_bytes_ += more_bytes + more_bytes / bytes_a_byte_of_checksums;
    staged_->reserve(data_bytes_ + metadata_allowance_bytes);
}

// Of a failure in MPI-IO, errno says more than HDF5 does.
hid_t Writer::checked(hid_t status) const {
    if (status >= 0) return status;
    const int cause = errno;
    throw RunError("cannot write {}: {}", path_, cause != 0 ? std::strerror(cause) : last_reason());
}

}  // namespace ucmf::h5
