// Arrays as NumPy and MATLAB store them, and the parts of a graph that they stand for.
#pragma once

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {

/// A dense array of up to two dimensions. Every accessor returns row-major order.
class Array {
public:
    /// `type` is as NumPy writes it: "<f4", "|b1", "<U7". Checks it and the shape against `bytes`.
    Array(std::string_view type, std::vector<Index> shape, bool column_major, std::string bytes);
    static Array of_texts(const std::vector<std::string>& texts);

    Index size() const { return rows_ * columns_; }
    Index rows() const { return rows_; }
    Index columns() const { return columns_; }
    bool is_list() const { return rows_ == 1 || columns_ == 1; }
    bool holds_text() const { return kind_ == 'U' || kind_ == 'S'; }
    bool holds_truth_values() const { return kind_ == 'b'; }

    std::vector<float> floats() const;
    std::vector<Index> integers() const;
    /// Each value must be from 0 to `bound` - 1.
    std::vector<std::int32_t> indices(Index bound) const;
    /// UTF-8. Numbers are spelled out.
    std::vector<std::string> texts() const;

private:
    /// What `convert` gives for each number.
    template <class T>
    std::vector<T> converted(auto convert) const;

    char kind_ = 0;
    Index item_bytes_ = 0;
    Index rows_ = 1;
    Index columns_ = 1;
    std::string bytes_;  // Row-major, in this machine's byte order.
};

/// The number that up to 8 bytes spell, the lowest first.
inline std::uint64_t little_endian(std::string_view bytes) {
    std::uint64_t value = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at)
        value |= std::uint64_t{static_cast<unsigned char>(bytes[at])} << (8 * at);
    return value;
}

/// One named thing in a .npz or MAT file.
using Variable = std::variant<Array, SparseMatrix>;

/// From the three arrays of the CSR form, or of the CSC form if `by_column`.
SparseMatrix compressed_matrix(Index rows, Index columns, bool by_column, const Array& offsets,
                               const Array& indices, const Array& values);

SparseMatrix to_sparse(Variable variable);
SparseMatrix transposed(const SparseMatrix& matrix);

/// From one class a node, with a negative number or NaN for none; or from a nodes × classes
/// matrix of 0 and 1. What `target_type` takes for numbers keeps its negative ones.
LabelRows to_labels(Variable variable, std::string_view target_type = "class");

/// An open file of named arrays. Only the variables that are loaded are ever parsed.
struct Variables {
    std::vector<std::string> names;
    std::function<Variable(const std::string& name)> load;
    Index first_index = 0;  ///< What the file's language counts from.
};

/// Finds by their usual names the graph, or the features, labels or split, that `reading` is for.
void read_variables(const Variables& file, Reading& reading);

/// `bytes` must outlive the result. The arrays of a SciPy matrix appear as one variable.
Variables open_npz(std::string_view bytes);

struct NpyHeader {
    std::string type;
    std::vector<Index> shape;
    bool column_major;
    Index bytes;  ///< The values come right after it.
};
/// From the start of a file.
NpyHeader parse_npy_header(std::string_view bytes);
Array parse_npy(std::string bytes);

}  // namespace ucmf::formats
