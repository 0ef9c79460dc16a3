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
    /// The ids that are no integers, in the order of their keys.
    const std::deque<std::string>& texts() const { return texts_; }
    static Index place_of_text(Key key) { return key - first_text; }
    bool has_text(std::string_view id) const { return place_of(id) >= 0; }
    /// The same, but blind to later ids, so that a table reads alike each time.
    KnownIds texts_so_far() const {
        return [this, known = Range{0, std::ssize(texts_)}](std::string_view id) {
            return known.has(place_of(id));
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

    struct Slot {
        std::uint32_t hash = 0;
        NodeId place = -1;
    };

    Key text_key(std::string_view id);
    /// Among the texts, or -1.
    Index place_of(std::string_view id) const;
    /// The one that has `id`, or else the free one for it.
    std::size_t slot_for(std::string_view id, std::uint32_t hash) const;

    std::deque<std::string> texts_;
    // Open addressing: the cache misses of a node-based map took most of the time of reading.
    std::vector<Slot> slots_ = std::vector<Slot>(16);
};

/// Replaces each key by its place among the distinct ones, which it returns, rising.
std::vector<Key> number_keys(const KeyLists& lists);

}  // namespace ucmf::formats
