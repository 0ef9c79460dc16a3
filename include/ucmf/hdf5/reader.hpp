#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/hdf5/block_sums.hpp"
#include "ucmf/hdf5/handle.hpp"

namespace ucmf::h5 {

/// What a file of ours says it is, in its root attributes `format` and `format_version`.
struct FileKind {
    const char* format;
    std::int64_t version;     ///< The newest that this program knows.
    const char* description;  ///< For messages: "result file".
};

/// Known here so that a checkpoint given in place of another file gets advice.
inline constexpr const char* checkpoint_format = "ucmf-checkpoint";

/// Reads a file without communicating, so each rank can read its own rows at the same time.
/// Values are held to their checksums, if they have any. Every failure is an InputError that names
/// the file and the object. No other file is opened, whatever this one points to.
class Reader {
public:
    /// Refuses a file of another kind or of a newer version.
    Reader(std::string path, const FileKind& kind);

    /// For any HDF5 file.
    explicit Reader(std::string path);

    /// False, too, for a file that is missing or is not HDF5.
    static bool is_kind(const std::string& path, const FileKind& kind);

    const std::string& path() const { return path_; }
    bool has(const std::string& name) const;
    bool holds_text(const std::string& dataset) const;
    std::vector<Index> shape(const std::string& dataset) const;
    void expect_shape(const std::string& dataset, const std::vector<Index>& expected) const;
    Index rows(const std::string& dataset) const { return shape(dataset).front(); }

    NamedValues attributes(const std::string& object) const;
    /// T is std::int64_t, double or std::string.
    template <class T>
    T attribute(const std::string& object, const std::string& name) const {
        const NamedValues all = attributes(object);
        const auto found = all.find(name);
        if (found == all.end() || !std::holds_alternative<T>(found->second))
            fail(object, "attribute " + name + " is missing or has the wrong type");
        return std::get<T>(found->second);
    }

    /// Some rows or all, converted to T, in row-major order.
    template <class T>
    std::vector<T> read(const std::string& dataset, std::optional<Range> range = {}) const {
        const Range wanted = resolve(dataset, range);
        std::vector<T> values = large_vector<T>(wanted.size() * row_length(dataset));
        read_raw(dataset, wanted, native_type<T>(), values.data());
        return values;
    }
    std::vector<std::string> read_texts(const std::string& dataset,
                                        std::optional<Range> range = {}) const;
    Matrix read_matrix(const std::string& dataset, std::optional<Range> range = {}) const;

    /// Fails if these rows are damaged, as reading them would.
    void verify(const std::string& dataset, Range rows) const { verify(dataset, rows, {}); }

    /// Reports that `object` is not what it should be.
    [[noreturn]] void fail(const std::string& object, const std::string& reason) const;

private:
    struct Checks {
        std::optional<BlockSums> sums;
        std::vector<bool> passed;  ///< By block.
    };

    Handle open(const std::string& object) const;
    Range resolve(const std::string& dataset, std::optional<Range> range) const;
    Index row_length(const std::string& dataset) const;
    void read_raw(const std::string& dataset, Range range, hid_t type, void* values,
                  Index stride = 0) const;
    std::vector<std::string> read_variable_texts(const std::string& dataset, Range rows) const;
    Checks& checks_of(const std::string& dataset) const;
    /// `as_stored` has the rows if they are at hand, which spares reading them again.
    void verify(const std::string& dataset, Range rows, std::span<const std::byte> as_stored) const;
    [[noreturn]] void fail_checksum(const std::string& dataset, Range rows) const;

    std::string path_;
    Handle file_;
    Handle inner_links_;  // Access properties that follow no link to another file.
    mutable std::map<std::string, Checks> checks_;
};

}  // namespace ucmf::h5
