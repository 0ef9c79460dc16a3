#include "ucmf/report/class_quality.hpp"

#include "ucmf/results/node_rows.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {
namespace {

// Takes any number of nodes in bounded memory. It is exact up to a million of them; beyond that,
// probabilities that differ only in their last bits may count as tied.
class RankingTally {
public:
    void add(float probability, bool positive) {
        constexpr std::size_t most_levels = 1 << 20;
        ++(positive ? positives_ : negatives_);
        levels_.push_back({std::bit_cast<std::uint32_t>(std::abs(probability)), positive, 1});
        if (levels_.size() < most_levels) return;
        for (merge_ties(); levels_.size() > most_levels / 2; merge_ties()) ++ignored_bits_;
    }

    // Nothing unless there were nodes of both kinds.
    std::optional<RankingQuality> finish() {
        constexpr double recall_between_points = 1.0 / 300;
        if (positives_ == 0 || negatives_ == 0) return {};
        merge_ties();
        RankingQuality quality;
        double found = 0;
        double flagged = 0;
        for (const Level& level : levels_) {
            const double share_of_negatives = (level.nodes - level.positives) / negatives_;
            quality.auc += share_of_negatives * (found + level.positives / 2.0) / positives_;
            found += level.positives;
            flagged += level.nodes;
            if (level.positives == 0) continue;
            quality.average_precision += level.positives / positives_ * found / flagged;
            const double recall = found / positives_;
            if (quality.recall.empty() || found == positives_ ||
                recall >= quality.recall.back() + recall_between_points) {
                quality.recall.push_back(recall);
                quality.precision.push_back(found / flagged);
            }
        }
        return quality;
    }

private:
    struct Level {
        std::uint32_t bits;  // Those of a float that is not negative rise with its value.
        Index positives;
        Index nodes;
    };

    // Leaves the likeliest first.
    void merge_ties() {
        std::ranges::sort(levels_, std::greater(), &Level::bits);
        std::size_t kept = 0;
        for (const Level level : levels_) {
            if (kept > 0 &&
                levels_[kept - 1].bits >> ignored_bits_ == level.bits >> ignored_bits_) {
                levels_[kept - 1].positives += level.positives;
                levels_[kept - 1].nodes += level.nodes;
            } else {
                levels_[kept++] = level;
            }
        }
        levels_.resize(kept);
    }

    std::vector<Level> levels_;
    int ignored_bits_ = 0;
    double positives_ = 0;
    double negatives_ = 0;
};

void count_node(std::span<const std::int32_t> known, std::span<const std::int32_t> predicted,
                ClassQuality& quality) {
    ++quality.nodes;
    for (const std::int32_t label : predicted) ++quality.classes[label].predicted;
    for (const std::int32_t label : known) {
        ClassScore& score = quality.classes[label];
        ++score.nodes;
        if (std::ranges::binary_search(predicted, label))
            ++score.hits;
        else if (quality.has_confusion && !predicted.empty())
            ++score.mistaken_for[predicted.front()];
    }
}

ClassQuality count_classes(const h5::Reader& file, const StoredClasses& known, Role role) {
    const StoredClasses predicted(file, StoredClasses::Kind::predicted);
    ClassQuality quality{.scored_on = role == Role::test ? "test" : "validation",
                         .has_confusion = !known.as_flags()};
    for (const std::string& name : file.read_texts("/classes")) quality.classes.push_back({name});
    for (const Range block : node_blocks(file, known.values_per_row())) {
        const std::vector<Role> roles = read_stored_roles(file, block);
        const SparseRows truth = known.read(block);
        const SparseRows answers = predicted.read(block);
        for (Index row = 0; row < block.size(); ++row)
            if (roles[row] == role && truth.length(row) > 0)
                count_node(truth.columns_of(row), answers.columns_of(row), quality);
    }
    return quality;
}

// The one that training scored as positive, or the rarer where the file does not say.
Index positive_of_two(const h5::Reader& file, const StoredClasses& known) {
    if (file.has("/metrics") && file.attributes("/metrics").contains("positive_class")) {
        const auto stored = file.attribute<Index>("/metrics", "positive_class");
        if (stored != 0 && stored != 1) file.fail("/metrics", "positive_class should be 0 or 1");
        return stored;
    }
    std::array<Index, 2> sizes{};
    for (const Range block : node_blocks(file, known.values_per_row())) {
        const SparseRows truth = known.read(block);
        for (const std::int32_t label : truth.columns) ++sizes[label];
    }
    return sizes[0] < sizes[1] ? 0 : 1;
}

std::optional<RankingQuality> rank_positives(const h5::Reader& file, const StoredClasses& known,
                                             Role role, Index positive) {
    constexpr Index classes = 2;
    if (node_columns(file, "/probabilities") != classes)
        file.fail("/probabilities", "it does not match /classes");
    RankingTally tally;
    for (const Range block : node_blocks(file, classes)) {
        const std::vector<Role> roles = read_stored_roles(file, block);
        const SparseRows truth = known.read(block);
        const auto probabilities = file.read<float>("/probabilities", block);
        for (Index row = 0; row < block.size(); ++row)
            if (roles[row] == role && truth.length(row) > 0)
                tally.add(probabilities[row * classes + positive],
                          truth.columns_of(row).front() == positive);
    }
    return tally.finish();
}

}  // namespace

std::optional<ClassQuality> read_class_quality(const std::string& path) {
    const h5::Reader file(path, result_file);
    if (!file.has("/nodes/split") || !StoredClasses::exist(file, StoredClasses::Kind::known) ||
        !StoredClasses::exist(file, StoredClasses::Kind::predicted))
        return {};
    const StoredClasses known(file, StoredClasses::Kind::known);
    for (const Role role : {Role::test, Role::validation}) {
        ClassQuality quality = count_classes(file, known, role);
        if (quality.nodes == 0) continue;
        if (quality.classes.size() == 2 && quality.has_confusion && file.has("/probabilities")) {
            quality.positive_class = positive_of_two(file, known);
            quality.ranking = rank_positives(file, known, role, quality.positive_class);
        }
        return quality;
    }
    return {};
}

}  // namespace ucmf
