// JSON as a stream of values with their paths, so that no tree is built.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf::text {

/// Where a value stands in its object or list.
struct JsonStep {
    std::string key;
    Index position = -1;
    bool in_list = false;
};

using JsonPath = std::span<const JsonStep>;

struct JsonValue {
    enum class Kind { object, list, text, number, truth, null };

    Kind kind;
    std::string_view text;  ///< As written, but for quotes. Empty for null, an object or a list.

    bool is_single() const { return kind != Kind::object && kind != Kind::list; }
};

using JsonVisit = std::function<void(JsonPath, const JsonValue&)>;

/// Visits each value in order, an object or a list before its members.
void walk_strict_json(std::string_view text, const JsonVisit& visit);
/// The same, but Python's NaN is null.
void walk_json(std::string_view text, const JsonVisit& visit);

}  // namespace ucmf::text
