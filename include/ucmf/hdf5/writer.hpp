#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/hdf5/reader.hpp"

namespace ucmf::h5 {

/// Writes one file from all ranks; it appears under its name at `commit`. Groups are made as
/// needed. Every function is collective, and a failure on any rank is thrown on all.
///
/// Each rank writes long runs of consecutive rows, so independent transfers lose nothing to
/// collective ones, and a rank whose write fails leaves nobody waiting inside HDF5.
class Writer {
public:
    Writer(const Communicator& comm, const std::string& path, const FileKind& kind);
    Writer(Writer&&) = delete;
    ~Writer();

    const Communicator& comm() const { return comm_; }

    /// All ranks pass the same values.
    void set_attributes(const std::string& group, const NamedValues& values);

    /// A dataset that `write_rows` fills. With 0 columns it has one dimension.
    template <class T>
    void create(const std::string& dataset, Index rows, Index columns = 0) {
        create_raw(dataset, native_type<T>(), rows, columns);
    }
    /// Each rank passes its own whole rows, or none.
    template <class T>
    void write_rows(const std::string& dataset, Index first_row, std::span<const T> values) {
        write_raw(dataset, native_type<T>(), first_row, std::ssize(values), values.data());
    }

    /// A dataset of every rank's rows, joined in rank order.
    template <class T>
    void write_joined(const std::string& dataset, std::span<const T> values, Index columns = 0) {
        join_raw(dataset, native_type<T>(), std::ssize(values), columns, values.data());
    }
    void write_joined(const std::string& dataset, std::span<const std::string> texts);

    /// A dataset of rank 0's values.
    template <class T>
    void write(const std::string& dataset, const std::vector<T>& values, Index columns = 0) {
        write_joined(dataset, from_root(values), columns);
    }
    void write(const std::string& dataset, const std::vector<std::string>& texts) {
        write_joined(dataset, from_root(texts));
    }
    void write(const std::string& dataset, ConstView matrix);

    void commit();

private:
    template <class T>
    std::span<const T> from_root(const std::vector<T>& values) const {
        return comm_.is_root() ? std::span(values) : std::span<const T>();
    }
    void create_raw(const std::string& dataset, hid_t type, Index rows, Index columns);
    void write_raw(const std::string& dataset, hid_t type, Index first_row, Index count,
                   const void* values);
    void join_raw(const std::string& dataset, hid_t type, Index count, Index columns,
                  const void* values);
    void reserve(Index more_bytes);
    hid_t checked(hid_t status) const;

    const Communicator& comm_;
    std::string path_;
    std::optional<StagedFile> staged_;  // On rank 0.
    Index data_bytes_ = 0;
    Handle link_properties_;
    Handle file_;
};

}  // namespace ucmf::h5
