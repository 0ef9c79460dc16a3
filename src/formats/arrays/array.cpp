#include "ucmf/formats/arrays/array.hpp"

#include <cstring>

#include "ucmf/formats/assemble.hpp"

namespace ucmf::formats {
namespace {

bool is_supported(char kind, Index size) {
    if (kind == 'U' || kind == 'S') return size > 0 && size <= most_line_bytes;
    if (kind == 'b') return size == 1;
    if (kind == 'f') return size == 2 || size == 4 || size == 8;
    return (kind == 'i' || kind == 'u') && (size == 1 || size == 2 || size == 4 || size == 8);
}

float from_half(std::uint16_t bits) {
    const int exponent = bits >> 10 & 0x1f;
    const auto fraction = static_cast<float>(bits & 0x3ff);
    float size =
        exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
    if (exponent == 0x1f) size = fraction == 0 ? INFINITY : NAN;
    return bits >> 15 != 0 ? -size : size;
}

template <class T, class Item>
std::vector<T> convert_items(const std::string& bytes, auto convert) {
    std::vector<T> values(bytes.size() / sizeof(Item));
    for (std::size_t at = 0; at < values.size(); ++at) {
        Item item;
        std::memcpy(&item, bytes.data() + at * sizeof item, sizeof item);
        values[at] = convert(item);
    }
    return values;
}

template <class T>
Index to_integer(T value) {
    if constexpr (std::is_floating_point_v<T>) {
        if (!(std::abs(value) < 0x1p63) || value != std::floor(value))
            throw InputError("expected whole numbers, found {}", value);
    } else if (!std::in_range<Index>(value)) {
        throw InputError("{} is too large", value);
    }
    return static_cast<Index>(value);
}

LabelRows labels_from_list(const Array& list, std::string_view target_type) {
    const std::vector<std::string> names = list.texts();
    if (target_type != "class") {
        LabelCollector all;
        for (const std::string& name : names) {
            all.add_field(name, false);
            all.end_row();
        }
        if (LabelRows labels = all.finish(); holds_numbers(labels, target_type)) return labels;
    }
    // -1 marks an unlabelled node, except where the two classes are -1 and 1.
    const bool signs =
        std::ranges::all_of(names, [](const auto& name) { return name == "-1" || name == "1"; });
    LabelCollector collector;
    for (const std::string& name : names) {
        const bool negative = !list.holds_text() && name.starts_with('-') && !signs;
        if (!negative && !is_missing(name)) {
            if (!list.holds_text() && !plain_integer(name))
                throw InputError(
                    "expected classes, found the value {}; if numbers are to be predicted, say "
                    "--target-type number",
                    name);
            collector.add(name);
        }
        collector.end_row();
    }
    return collector.finish();
}

}  // namespace

Array::Array(std::string_view type, std::vector<Index> shape, bool column_major, std::string bytes)
    : bytes_(std::move(bytes)) {
    const char foreign_order = std::endian::native == std::endian::little ? '>' : '<';
    const bool swapped = type.starts_with(foreign_order);
    if (type.find_first_of("<>|=") == 0) type.remove_prefix(1);
    if (type.starts_with('O'))
        throw InputError(
            "it holds Python objects, which are never loaded; save numbers or strings");
    if (!type.empty()) {
        kind_ = type[0];
        item_bytes_ = plain_integer(type.substr(1)).value_or(0);
    }
    if (!is_supported(kind_, item_bytes_))
        throw InputError("expected real numbers or strings, found the type {}", in_quotes(type));
    const Index word_bytes = kind_ == 'U' ? 4 : kind_ == 'S' ? 1 : item_bytes_;
    if (kind_ == 'U') item_bytes_ *= word_bytes;

    if (shape.size() > 2) std::erase(shape, 1);
    if (shape.size() > 2) throw InputError("expected 1 or 2 dimensions, found {}", shape.size());
    shape.resize(2, 1);
    rows_ = shape[0];
    columns_ = shape[1];
    const Index held = std::ssize(bytes_) / item_bytes_;
    if (rows_ < 0 || columns_ < 0 || static_cast<__int128_t>(rows_) * columns_ > held)
        throw InputError("it declares {} × {} values but holds {}; is it truncated?", rows_,
                         columns_, held);
    if (size() == 0) check_declared_rows(std::max(rows_, columns_), 0);
    bytes_.resize(size() * item_bytes_);

    if (swapped)
        for (auto word = bytes_.begin(); word != bytes_.end(); word += word_bytes)
            std::reverse(word, word + word_bytes);
    if (!column_major || is_list()) return;
    std::string by_row(bytes_.size(), '\0');
    for (Index row = 0; row < rows_; ++row)
        for (Index column = 0; column < columns_; ++column)
            std::memcpy(&by_row[(row * columns_ + column) * item_bytes_],
                        &bytes_[(column * rows_ + row) * item_bytes_], item_bytes_);
    bytes_ = std::move(by_row);
}

Array Array::of_texts(const std::vector<std::string>& texts) {
    std::size_t width = 1;
    for (const std::string& text : texts) width = std::max(width, text.size());
    if (width > most_id_bytes)
        throw InputError("a name is over the limit of {} bytes", most_id_bytes);
    std::string bytes;
    for (const std::string& text : texts) bytes.append(text).append(width - text.size(), '\0');
    return {fmt::format("S{}", width), {std::ssize(texts)}, false, std::move(bytes)};
}

template <class T>
std::vector<T> Array::converted(auto convert) const {
    if (holds_text()) throw InputError("expected numbers, found text");
    const auto as = [&](auto item) { return convert_items<T, decltype(item)>(bytes_, convert); };
    const auto convert_half = [&](std::uint16_t bits) { return convert(from_half(bits)); };
    if (kind_ == 'f' && item_bytes_ == 2)
        return convert_items<T, std::uint16_t>(bytes_, convert_half);
    if (kind_ == 'f') return item_bytes_ == 4 ? as(float{}) : as(double{});
    const bool sign = kind_ == 'i';
    if (item_bytes_ == 1) return sign ? as(std::int8_t{}) : as(std::uint8_t{});
    if (item_bytes_ == 2) return sign ? as(std::int16_t{}) : as(std::uint16_t{});
    if (item_bytes_ == 4) return sign ? as(std::int32_t{}) : as(std::uint32_t{});
    return sign ? as(std::int64_t{}) : as(std::uint64_t{});
}

std::vector<float> Array::floats() const {
    return converted<float>([](auto value) { return static_cast<float>(value); });
}

std::vector<Index> Array::integers() const {
    return converted<Index>([](auto value) { return to_integer(value); });
}

std::vector<std::int32_t> Array::indices(Index bound) const {
    bound = std::min(bound, most_nodes);
    return converted<std::int32_t>([&](auto value) {
        const Index index = to_integer(value);
        if (index < 0 || index >= bound)
            throw InputError("expected indices from 0 to {}, found {}", bound - 1, index);
        return static_cast<std::int32_t>(index);
    });
}

std::vector<std::string> Array::texts() const {
    if (!holds_text())
        return converted<std::string>([](auto value) { return fmt::format("{}", +value); });
    const char* wide = std::endian::native == std::endian::little ? "UTF-32LE" : "UTF-32BE";
    return tabulate(size(), [&](Index at) {
        std::string text = bytes_.substr(at * item_bytes_, item_bytes_);
        if (kind_ == 'U' || !is_utf8(text))
            text = to_utf8(text, kind_ == 'U' ? wide : "WINDOWS-1252");
        return text.substr(0, text.find('\0'));  // Up to the padding.
    });
}

SparseMatrix compressed_matrix(Index rows, Index columns, bool by_column, const Array& offsets,
                               const Array& indices, const Array& values) {
    if (by_column) std::swap(rows, columns);
    if (rows < 0 || columns < 0) throw InputError("its shape is negative");
    SparseMatrix matrix{{offsets.integers(), indices.indices(columns), values.floats()}, columns};
    if (matrix.rows() != rows || matrix.offsets[0] != 0 ||
        !std::ranges::is_sorted(matrix.offsets) ||
        matrix.entries() > std::min(indices.size(), values.size()))
        throw InputError("the offsets of its sparse form do not fit its shape and its entries");
    matrix.columns.resize(matrix.entries());
    matrix.values.resize(matrix.entries());
    if (by_column) return transposed(matrix);
    return matrix;
}

SparseMatrix to_sparse(Variable variable) {
    if (auto* sparse = std::get_if<SparseMatrix>(&variable)) return std::move(*sparse);
    const Array& dense = std::get<Array>(variable);
    check_declared_rows(dense.columns(), dense.size());
    SparseMatrix matrix{{.values = dense.floats()}, dense.columns()};
    for (Index row = 0; row < dense.rows(); ++row) {
        for (Index column = 0; column < matrix.width; ++column) {
            const float value = matrix.values[row * matrix.width + column];
            if (value == 0) continue;
            matrix.values[matrix.columns.size()] = value;
            matrix.columns.push_back(static_cast<std::int32_t>(column));
        }
        matrix.end_row();
    }
    matrix.values.resize(matrix.entries());
    matrix.values.shrink_to_fit();
    return matrix;
}

SparseMatrix transposed(const SparseMatrix& matrix) {
    check_declared_rows(matrix.width, matrix.entries());
    return {ucmf::transposed(matrix, matrix.width), matrix.rows()};
}

LabelRows to_labels(Variable variable, std::string_view target_type) {
    if (const auto* dense = std::get_if<Array>(&variable); dense != nullptr && dense->is_list())
        return labels_from_list(*dense, target_type);
    SparseMatrix matrix = to_sparse(std::move(variable));
    sort_and_merge(matrix);
    if (matrix.width == 1) {
        std::string list(matrix.rows() * sizeof(float), '\0');
        for (Index row = 0; row < matrix.rows(); ++row)
            for (const float value : matrix.values_of(row))
                std::memcpy(&list[row * sizeof value], &value, sizeof value);
        return labels_from_list({"f4", {matrix.rows()}, false, std::move(list)}, target_type);
    }
    for (const float value : matrix.values)
        if (value != 1)
            throw InputError("expected only 0 and 1 in a matrix of labels, found {}", value);
    check_declared_rows(matrix.width, matrix.entries());
    return labels_from_indicators(std::move(matrix));
}

}  // namespace ucmf::formats
