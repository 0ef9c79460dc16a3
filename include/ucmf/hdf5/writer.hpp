// Rank 0 alone lays the file out, through HDF5. Every dataset is contiguous, so the other ranks
// need only its offset to write their rows in parallel, through MPI-IO.
//
// Thus no call into a library is collective. HDF5's and MPI-IO's collective calls part ways when a
// system call fails on one rank, and the job hangs. Nothing is lost, since each rank writes long
// runs of consecutive rows.
//
// The exception is a list of texts that padding to the longest would bloat. Its texts get variable
// lengths, which parallel HDF5 cannot write, so rank 0 adds it once the others have left the file.
// So it does with a compressed dataset.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/comm/shared_file.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/hdf5/reader.hpp"

namespace ucmf::h5 {

/// Writes one file from all ranks; it appears under its name at `commit`. Groups are made as
/// needed, and every dataset gets checksums. Every function is collective. Ranks wait for each
/// other only to create a joint dataset and to commit, so a failure on any rank is thrown there, on
/// all.
class Writer {
public:
    Writer(const Communicator& comm, const std::string& path, const FileKind& kind);
    Writer(Writer&&) = delete;

    const Communicator& comm() const { return comm_; }

    /// Rank 0's values are stored.
    void set_attributes(const std::string& group, const NamedValues& values);

    /// A dataset that `write_rows` fills, each row once. With 0 columns it has one dimension.
    template <class T>
    void create(const std::string& dataset, Index rows, Index columns = 0) {
        create_raw(dataset, native_type<T>(), rows, columns);
    }
    /// Each rank passes its own whole rows, or none.
    template <class T>
    void write_rows(const std::string& dataset, Index first_row, std::span<const T> values) {
        alone([&] { write_mine(dataset, first_row, std::as_bytes(values)); });
    }

    /// A dataset of every rank's rows, joined in rank order.
    template <class T>
    void write_joined(const std::string& dataset, std::span<const T> values, Index columns = 0) {
        const Index rows = std::ssize(values) / std::max<Index>(columns, 1);
        write_rows(dataset, create_joined(dataset, native_type<T>(), rows, columns), values);
    }
    void write_joined(const std::string& dataset, std::span<const std::string> texts);

    /// A dataset of rank 0's values.
    template <class T>
    void write(const std::string& dataset, const std::vector<T>& values, Index columns = 0) {
        alone_on_root([&] {
            write_whole(dataset, native_type<T>(), std::as_bytes(std::span(values)), columns);
        });
    }
    void write(const std::string& dataset, const std::vector<std::string>& texts) {
        write_joined(dataset, std::span(texts).first(comm_.is_root() ? texts.size() : 0));
    }
    void write(const std::string& dataset, ConstView matrix);

    /// `rows` integers that count up to `period` again and again. They are compressed to almost
    /// nothing, and have the attribute `period` in place of checksums.
    void write_cycle(const std::string& dataset, Index rows, Index period) {
        cycles_[dataset] = {rows, period};
    }

    void commit();

private:
    struct VariableTexts {
        Index rows = 0;
        Range mine;
        std::string characters;  ///< Of this rank's texts, with a zero byte after each.
    };

    struct Cycle {
        Index rows;
        Index period;
    };

    struct Place {
        Index offset = 0;
        Index rows = 0;
        Index row_bytes = 0;
    };

    /// Not collective. A failure is kept for `together`, and the rank does no more until then.
    void alone(const std::function<void()>& work);
    void alone_on_root(const std::function<void()>& work);
    void together(const std::function<void()>& work);

    void create_raw(const std::string& dataset, hid_t type, Index rows, Index columns);
    /// Returns where this rank's rows start.
    Index create_joined(const std::string& dataset, hid_t type, Index my_rows, Index columns);
    /// Not collective.
    void write_mine(const std::string& dataset, Index first_row, std::span<const std::byte> bytes);
    void write_variable_texts(const std::string& dataset, const VariableTexts& texts);
    void write_checksums();
    /// On rank 0, as are those that follow.
    Handle lay_out(const std::string& dataset, hid_t type, Index rows, Index columns, Place& place);
    void write_whole(const std::string& dataset, hid_t type, std::span<const std::byte> bytes,
                     Index columns);
    void write_and_close(Handle data, Range rows, std::span<const std::byte> bytes) const;
    void set_attribute(hid_t owner, const std::string& name, const Value& value) const;
    void write_compressed(const std::string& dataset, Cycle cycle);
    void close_file();
    void reserve(Index more_bytes);
    hid_t checked(hid_t status) const;

    const Communicator& comm_;
    std::string path_;
    std::exception_ptr failure_;
    std::map<std::string, Place> places_;
    std::map<std::string, BlockSums> sums_;  // Of the rows that this rank wrote.
    std::map<std::string, VariableTexts> variable_texts_;
    std::map<std::string, Cycle> cycles_;
    // On rank 0:
    std::optional<StagedFile> staged_;
    Index data_bytes_ = 0;
    Handle link_properties_;
    Handle file_;
    // On the others:
    std::optional<SharedFile> shared_;
};

}  // namespace ucmf::h5
