// The user's ids as integers. A plain integer is its own key, so the usual file costs no look-up
// while it is parsed; any other id gets a key from the bottom of the 64-bit range.
#pragma once

#include "ucmf/graph/graph.hpp"
#include "ucmf/text/tokenizer.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::formats {

using namespace text;

using Key = Index;
using KeyLists = std::vector<std::span<Key>>;

class IdTable {
public:
    IdTable() = default;
    IdTable(IdTable&&) = default;
    IdTable& operator=(IdTable&&) = default;

    static bool is_text(Key key) { return key < first_text + (Index{1} << 32); }

    Key key(std::string_view id) {
        const std::optional<Index> number = plain_integer(id);
        return number && !is_text(*number) ? *number : text_key(id);
    }
    bool has_text(std::string_view id) const { return keys_.contains(id); }
    /// The same, but blind to later ids, so that a table reads alike each time.
    KnownIds texts_so_far() const {
        return [this, end = first_text + std::ssize(texts_)](std::string_view id) {
            const auto found = keys_.find(id);
            return found != keys_.end() && found->second < end;
        };
    }
    std::string text(Key key) const {
        return is_text(key) ? texts_[key - first_text] : std::to_string(key);
    }

    /// If every id is a whole number, gives 3.0 the key of 3. Otherwise ids stay as written.
    void merge_spellings(const KeyLists& lists) const;

    /// Replaces each key by its place among the distinct ids, which it returns: in numeric order
    /// if all are integers, else in byte order.
    NodeNames number(const KeyLists& lists) const;

private:
    static constexpr Key first_text = std::numeric_limits<Key>::min();

    Key text_key(std::string_view id);

    std::deque<std::string> texts_;  // Its elements never move, so `keys_` can view them.
    std::unordered_map<std::string_view, Key> keys_;
};

}  // namespace ucmf::formats
