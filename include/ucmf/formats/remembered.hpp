// The choices made in reading a graph that later files for the same model must share. They are
// stored as JSON, in `GraphInfo::reading`.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf::formats {

/// How one column of a node table becomes features. They come in the order of these fields.
struct ColumnRule {
    enum class Kind { left_out, number, category };

    std::string name;  ///< Empty without a header.
    Kind kind = Kind::left_out;
    float fill = 0;                   ///< For a number's empty cells.
    std::vector<std::string> values;  ///< Of a category, sorted. Each is a feature.
    bool pools_rest = false;          ///< One feature stands for all other values.
    bool marks_missing = false;       ///< One says that the cell was empty.

    /// Of a number: "kg", "%", or empty for none. Unknown if the cells were all 0 or missing, and
    /// in the files of earlier versions.
    std::optional<std::string> unit;
    bool omits_unit = false;  ///< Some cells lack it, as sums of money may.

    /// If not 0, a number becomes asinh((number - fill) / spread).
    float spread = 0;

    Index features() const {
        return Index{kind == Kind::number} + std::ssize(values) + Index{pools_rest} +
               Index{marks_missing};
    }
};

struct Remembered {
    /// The names of the two end columns, if they number different things.
    std::optional<std::array<std::string, 2>> sides;
    bool has_kinds_in_ids = false;  ///< An edge list's ids became KIND:ID.
    /// If there were labels, the value of --unlabelled; empty for the usual names.
    std::optional<std::string> unlabelled;
    std::string class_column;                   ///< Its name, if it stood among the features.
    std::vector<ColumnRule> columns;            ///< Of a node table, without its ids and classes.
    std::vector<std::string> vocabulary;        ///< The features of a table in long form, if named.
    std::map<std::string, std::string> tables;  ///< Of a schema with several: each one's, as text.

    static Remembered from_text(const std::string& text);
    /// Empty if there is nothing to remember.
    std::string to_text() const;
};

/// Throws an InputError if a column has another unit than it had for the model called `model`. The
/// first two are the model's `GraphInfo::reading` and the graph's.
void refuse_changed_units(const std::string& earlier, const std::string& now,
                          const std::string& model);

}  // namespace ucmf::formats
