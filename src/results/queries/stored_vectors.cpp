#include "ucmf/results/queries/stored_vectors.hpp"

#include <unordered_map>

#include "ucmf/core/checksum.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/results/node_rows.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

constexpr Index values_per_id = 16;  // As much room as a fairly long text takes.

// Covers `rows` with few reads: visit(run, places) gets a run of consecutive rows, and the places
// in `rows` that fall within it. Reading across a short gap is cheaper than another read.
void for_each_run(std::span<const Index> rows, Index longest_run, const auto& visit) {
    const Index widest_gap = divide_up(longest_run, 8);
    std::vector<Index> places = consecutive<Index>({0, std::ssize(rows)});
    std::ranges::sort(places, {}, [&](Index place) { return rows[place]; });
    for (std::size_t first = 0, last = 0; first < places.size(); first = last) {
        Range run{rows[places[first]], rows[places[first]]};
        for (; last < places.size(); ++last) {
            const Index row = rows[places[last]];
            if (row - run.first >= longest_run || row - run.last >= widest_gap) break;
            run.last = row + 1;
        }
        visit(run, std::span(places).subspan(first, last - first));
    }
}

// Sets the row of each wanted id that is among `ids`, which start at row `first`.
template <class Id>
void note_rows(const std::vector<Id>& ids, Index first, std::unordered_map<Id, Index>& wanted) {
    for (Index at = 0; at < std::ssize(ids); ++at)
        if (const auto found = wanted.find(ids[at]); found != wanted.end())
            found->second = first + at;
}

}  // namespace

StoredVectors::StoredVectors(const std::string& path)
    : file_(path, result_file),
      nodes_(file_.rows("/nodes/id")),
      dim_(node_columns(file_, "/embeddings")) {
    if (nodes_ == 0) file_.fail("/nodes/id", "it lists no node");
    if (file_.has("/nodes/blank")) file_.expect_shape("/nodes/blank", {nodes_});
}

std::vector<Range> StoredVectors::blocks() const {
    return node_blocks(file_, padded(dim_));
}

UnitRows StoredVectors::read(Range rows) const {
    UnitRows unit{file_.read_matrix("/embeddings", rows),
                  file_.has("/nodes/blank") ? file_.read<std::uint8_t>("/nodes/blank", rows)
                                            : std::vector<std::uint8_t>(rows.size())};
    std::vector<float> inverse_norms(rows.size());
    kernels::finish_rows({.unitise = true}, unit.vectors, inverse_norms.data());
    for (Index row = 0; row < rows.size(); ++row) {
        if (!std::isfinite(inverse_norms[row]))
            file_.fail("/embeddings", fmt::format("row {} is not finite", rows.first + row));
        unit.blank[row] = unit.blank[row] != 0 || inverse_norms[row] == 0;
    }
    return unit;
}

UnitRows StoredVectors::gather(std::span<const Index> rows) const {
    UnitRows all{Matrix(std::ssize(rows), dim_), std::vector<std::uint8_t>(rows.size())};
    for_each_run(rows, rows_per_block(padded(dim_)), [&](Range run, std::span<const Index> places) {
        const UnitRows some = read(run);
        for (const Index place : places) {
            std::ranges::copy(some.vectors.row(rows[place] - run.first), all.vectors[place]);
            all.blank[place] = some.blank[rows[place] - run.first];
        }
    });
    return all;
}

std::vector<bool> StoredVectors::are_of_kind(const std::string& kind, Range rows) const {
    if (file_.has("/kinds")) {
        const std::vector<std::string> names = file_.read_texts("/kinds");
        const Index wanted = std::ranges::find(names, kind) - names.begin();
        if (wanted == std::ssize(names))
            throw InputError("{} has no kind {}, but {}", path(), text::in_quotes(kind),
                             text::quoted_list(names));
        file_.expect_shape("/nodes/kind", {nodes_});
        return mapped(file_.read<std::int32_t>("/nodes/kind", rows),
                      [&](Index code) { return code == wanted; });
    }
    // Before version 3, only the ids told the sides.
    if (!text::is_one_of(kind, {"left", "right"}) ||
        !read_node_names(file_, Range{0, 1})[0].starts_with("left:"))
        throw InputError("{} has no kind {}; its nodes are of one kind, or left and right", path(),
                         text::in_quotes(kind));
    return mapped(file_.read_texts("/nodes/id", rows),
                  [&](const std::string& id) { return id.starts_with(kind + ":"); });
}

std::vector<std::string> StoredVectors::ids_of(std::span<const Index> rows) const {
    std::vector<std::string> ids(rows.size());
    for_each_run(rows, rows_per_block(values_per_id),
                 [&](Range run, std::span<const Index> places) {
                     const NodeNames names = read_node_names(file_, run);
                     for (const Index place : places) ids[place] = names[rows[place] - run.first];
                 });
    return ids;
}

std::vector<Index> StoredVectors::rows_of(std::span<const std::string> ids) const {
    // Among numbers, 3.0 is the node 3, as it is in an edge list. Texts must match exactly.
    const bool numbered = !file_.holds_text("/nodes/id");
    std::unordered_map<std::int64_t, Index> numbers;
    std::unordered_map<std::string, Index> texts;
    std::vector<const Index*> slots;
    for (const std::string& id : ids) {
        const std::optional<Index> number = numbered ? text::whole_number(id) : std::nullopt;
        slots.push_back(number ? &(numbers[*number] = unknown) : &(texts[id] = unknown));
    }
    for (const Range block : node_blocks(file_, values_per_id)) {
        const NodeNames names = read_node_names(file_, block);
        note_rows(names.numbers, block.first, numbers);
        note_rows(names.texts, block.first, texts);
    }
    return mapped(slots, [](const Index* slot) { return *slot; });
}

text::KnownIds StoredVectors::known_texts() const {
    if (!file_.holds_text("/nodes/id")) return {};
    const auto sums = std::make_shared<std::vector<std::uint64_t>>();
    for (const Range block : node_blocks(file_, values_per_id)) {
        for (const std::string& id : file_.read_texts("/nodes/id", block)) {
            sums->push_back(checksum_of(0, id));
            if (id.starts_with("left:") || id.starts_with("right:"))
                sums->push_back(checksum_of(0, id.substr(id.find(':') + 1)));
        }
    }
    std::ranges::sort(*sums);
    return [sums](std::string_view id) {
        return std::ranges::binary_search(*sums, checksum_of(0, id));
    };
}

std::string StoredVectors::describe_unknown(const std::string& id) const {
    return fmt::format("{} has no node '{}'; its ids look like '{}'", path(), printable(id),
                       printable(read_node_names(file_, Range{0, 1})[0]));
}

}  // namespace ucmf
