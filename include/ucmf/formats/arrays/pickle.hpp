// Python pickles as inert data. A class or function stays a name, and a call stays a record of
// its arguments, so nothing is ever imported or run.
#pragma once

#include "ucmf/formats/arrays/array.hpp"

namespace ucmf::formats {

struct PickleValue {
    enum class Kind { none, integer, text, sequence, name, call };

    Kind kind = Kind::none;
    Index integer = 0;
    std::string_view text;  ///< A string or bytes; for a name, the part after the module.
    /// The elements of a list or tuple, or the keys and values of a dict in turn.
    std::vector<const PickleValue*> items;
    const PickleValue* callee = nullptr;
    const PickleValue* arguments = nullptr;
    const PickleValue* state = nullptr;

    /// These throw InputError if the value is of another kind.
    Index as_integer() const;
    const PickleValue& operator[](std::size_t item) const;
    /// A NumPy array or a SciPy matrix.
    Variable as_variable() const;
};

/// Reads protocols 2 to 5. `bytes` must outlive it.
class Pickle {
public:
    explicit Pickle(std::string_view bytes);
    Pickle(Pickle&&) = delete;

    const PickleValue& root() const { return *root_; }

private:
    // Values refer to each other and may form cycles, so none owns another.
    std::deque<PickleValue> values_;
    const PickleValue* root_;
};

}  // namespace ucmf::formats
