#include "ucmf/core/error.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf {

std::vector<Index> rows_of_ends(
    const PairList& pairs, const RowsOf& rows_of,
    const std::function<std::string(const std::string&)>& describe_unknown,
    std::string_view header_flag) {
    constexpr std::array side_prefixes{"left:", "right:"};
    const std::vector<Index> as_written = rows_of(pairs.ids);
    std::array rows_by_side{as_written, as_written};
    if (std::ranges::count(as_written, StoredVectors::unknown) > 0) {
        for (std::size_t side = 0; side < side_prefixes.size(); ++side) {
            std::vector<std::string> prefixed = pairs.ids;
            for (std::size_t id = 0; id < prefixed.size(); ++id)
                if (as_written[id] == StoredVectors::unknown)
                    prefixed[id].insert(0, side_prefixes[side]);
            rows_by_side[side] = rows_of(prefixed);
        }
    }
    std::vector<Index> rows(pairs.ends.size());
    for (std::size_t end = 0; end < rows.size(); ++end) {
        rows[end] = rows_by_side[(end + std::size_t{pairs.starts_on_right}) % 2][pairs.ends[end]];
        if (rows[end] == StoredVectors::unknown)
            throw InputError(
                "pair {}: {}{}", end / 2 + 1, describe_unknown(pairs.ids[pairs.ends[end]]),
                end < 2 ? fmt::format("; if that line is a header, say {} input", header_flag)
                        : "");
    }
    return rows;
}

Answered write_pair_scores(const StoredVectors& stored, const PairList& pairs,
                           const AnswerSink& sink) {
    constexpr Index values_per_pair_batch = 1 << 24;
    const std::vector<Index> rows =
        rows_of_ends(pairs, std::bind_front(&StoredVectors::rows_of, &stored),
                     std::bind_front(&StoredVectors::describe_unknown, &stored), "--header");
    const Index count = std::ssize(rows) / 2;
    const Index per_batch = divide_up(values_per_pair_batch, 2 * padded(stored.dim()));
    CsvFields field{sink.verbatim};
    Index blank_pairs = 0;
    sink.write("source,target,score\n");
    for (Index first = 0; first < count; first += per_batch) {
        const Index size = std::min(per_batch, count - first);
        const UnitRows ends = stored.gather(std::span(rows).subspan(2 * first, 2 * size));
        const auto places = tabulate(size, [](int pair) {
            return kernels::RowPair{2 * pair, 2 * pair + 1};
        });
        std::vector<float> cosines(size);
        kernels::dot_pairs(ends.vectors, places, cosines.data());

        const auto id_at = [&](Index place) {
            return field(pairs.ids[pairs.ends[2 * first + place]]);
        };
        std::string lines;
        for (Index pair = 0; pair < size; ++pair) {
            const auto [source, target] = places[pair];
            const bool blank = ends.blank[source] || ends.blank[target];
            blank_pairs += blank;
            lines +=
                fmt::format("{},{},{}\n", id_at(source), id_at(target),
                            blank ? "" : fmt::to_string(std::clamp(cosines[pair], -1.0F, 1.0F)));
        }
        sink.write(lines);
    }
    return {count, blank_pairs, field.guarded};
}

}  // namespace ucmf
