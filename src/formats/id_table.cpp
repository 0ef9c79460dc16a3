#include "ucmf/formats/id_table.hpp"

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/formats/limits.hpp"

namespace ucmf::formats {
namespace {

template <class Visit>
void for_each_key(const KeyLists& lists, Visit visit) {
    for (const std::span<Key> list : lists)
        for (Key& key : list) visit(key);
}

std::uint32_t hash_of(std::string_view id) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(id));
}

void check_count(const std::vector<Key>& distinct) {
    if (std::ssize(distinct) > most_nodes) throw InputError("more than {} nodes", most_nodes);
}

// Both of these replace each key by its position among the distinct keys that they return.
std::vector<Key> number_by_table(const KeyLists& lists, Key least, Index span) {
    std::vector<bool> used(span + 1);
    for_each_key(lists, [&](Key key) { used[key - least] = true; });
    std::vector<Key> distinct;
    std::vector<NodeId> places = large_vector<NodeId>(span + 1);
    for (Index offset = 0; offset <= span; ++offset) {
        places[offset] = static_cast<NodeId>(distinct.size());
        if (used[offset]) distinct.push_back(least + offset);
    }
    check_count(distinct);
    const bool gapless = std::ssize(distinct) == span + 1;
    for_each_key(lists, [&](Key& key) { key = gapless ? key - least : places[key - least]; });
    return distinct;
}

// Open addressing: a node-based map would take several times as long as parsing the file.
std::vector<Key> number_by_hash(const KeyLists& lists) {
    struct Slot {
        Key key = 0;
        Index place = -1;
    };
    constexpr std::size_t ahead = 16;
    int bits = 4;
    std::vector<Slot> slots(1 << bits);
    const auto home_of = [&](Key key) {
        const std::uint64_t hash = static_cast<std::uint64_t>(key) * 0x9e3779b97f4a7c15;
        return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> (64 - bits);
    };
    const auto slot_of = [&](Key key) -> Slot& {
        std::uint64_t at = home_of(key);
        while (slots[at].place >= 0 && slots[at].key != key) at = (at + 1) & (slots.size() - 1);
        return slots[at];
    };
    std::vector<Key> distinct;
    for (const std::span<Key> list : lists) {
        for (std::size_t at = 0; at < list.size(); ++at) {
            if (2 * distinct.size() >= slots.size()) {
                slots = large_vector<Slot>(std::size_t{1} << ++bits);
                for (Index place = 0; place < std::ssize(distinct); ++place)
                    slot_of(distinct[place]) = {distinct[place], place};
            }
            if (at + ahead < list.size()) __builtin_prefetch(&slots[home_of(list[at + ahead])]);
            Slot& slot = slot_of(list[at]);
            if (slot.place < 0) {
                slot = {list[at], std::ssize(distinct)};
                distinct.push_back(slot.key);
            }
            list[at] = slot.place;
        }
    }
    check_count(distinct);
    return distinct;
}

std::vector<Key> number_distinct(const KeyLists& lists) {
    Key least = std::numeric_limits<Key>::max();
    Key most = std::numeric_limits<Key>::min();
    std::uint64_t count = 0;
    for_each_key(lists, [&](Key key) {
        least = std::min(least, key);
        most = std::max(most, key);
        ++count;
    });
    if (count == 0) return {};
    const std::uint64_t span = static_cast<std::uint64_t>(most) - static_cast<std::uint64_t>(least);
    return span < 2 * count ? number_by_table(lists, least, static_cast<Index>(span))
                            : number_by_hash(lists);
}

// Sorts `ids`, and updates the positions in `lists` to match.
template <class Id>
std::vector<Id> sorted(std::vector<Id> ids, const KeyLists& lists) {
    if (std::is_sorted(ids.begin(), ids.end())) return ids;
    std::vector<std::pair<Id, NodeId>> order;
    order.reserve(ids.size());
    for (Id& id : ids) order.emplace_back(std::move(id), order.size());
    std::sort(order.begin(), order.end());
    std::vector<NodeId> places = large_vector<NodeId>(ids.size());
    for (NodeId place = 0; place < std::ssize(order); ++place) {
        ids[place] = std::move(order[place].first);
        places[order[place].second] = place;
    }
    for_each_key(lists, [&](Key& key) { key = places[key]; });
    return ids;
}

}  // namespace

std::size_t IdTable::slot_for(std::string_view id, std::uint32_t hash) const {
    for (std::size_t at = hash;; ++at) {
        at &= slots_.size() - 1;
        const Slot slot = slots_[at];
        if (slot.place < 0 || (slot.hash == hash && texts_[slot.place] == id)) return at;
    }
}

Index IdTable::place_of(std::string_view id) const {
    return slots_[slot_for(id, hash_of(id))].place;
}

Key IdTable::text_key(std::string_view id) {
    if (const Index place = place_of(id); place >= 0) return first_text + place;
    if (std::ssize(id) > most_id_bytes)
        throw InputError("the name {} is over the limit of {} bytes", in_quotes(id), most_id_bytes);
    // Spreadsheets show a number of twelve or more digits with six of them, and save it that way.
    if (id.size() <= 11 && id.find("E+") != npos && real_number(id).value_or(0) >= 1e11)
        throw InputError("{} is a long id that a spreadsheet has rounded; save the column as text",
                         in_quotes(id));
    if (std::ssize(texts_) == most_nodes) throw InputError("more than {} names", most_nodes);
    if (2 * texts_.size() >= slots_.size())
        for (const Slot slot : std::exchange(slots_, large_vector<Slot>(2 * slots_.size())))
            if (slot.place >= 0) slots_[slot_for(texts_[slot.place], slot.hash)] = slot;
    const Slot added{hash_of(id), static_cast<NodeId>(texts_.size())};
    slots_[slot_for(id, added.hash)] = added;
    texts_.emplace_back(id);
    return first_text + added.place;
}

void IdTable::merge_spellings(const KeyLists& lists) const {
    if (texts_.empty()) return;
    std::vector<Key> numbers;
    for (const std::string& id : texts_) {
        const std::optional<Index> number = whole_number(id);
        if (!number || is_text(*number)) return;
        numbers.push_back(*number);
    }
    for_each_key(lists, [&](Key& key) {
        if (is_text(key)) key = numbers[key - first_text];
    });
}

std::vector<Key> number_keys(const KeyLists& lists) {
    return sorted(number_distinct(lists), lists);
}

NodeNames IdTable::number(const KeyLists& lists) const {
    std::vector<Key> distinct = number_distinct(lists);
    if (std::ranges::none_of(distinct, is_text)) return {sorted(std::move(distinct), lists), {}};
    return {{}, sorted(mapped(distinct, [&](Key key) { return text(key); }), lists)};
}

}  // namespace ucmf::formats
