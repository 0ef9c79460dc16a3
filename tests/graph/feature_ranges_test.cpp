#include "ucmf/graph/feature_ranges.hpp"

#include "support/support.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf::test {
namespace {

// Degrees Celsius, a heavy-tailed income, a percentage, a flag, and the counts of 20 rare words.
Shard measurements(Range nodes, const std::function<float(Index, Index, float)>& changed = {}) {
    Shard shard;
    shard.info.features = 24;
    for (Index node = nodes.first; node < nodes.last; ++node) {
        const Random random = Random(node, Purpose::context_basis);
        std::vector<double> row{10 + 20 * random.unit(0), 1000 / (random.unit(1) + 1e-6),
                                100 * random.unit(2), std::floor(1.2 * random.unit(3))};
        for (Index word = 4; word < 24; ++word)
            row.push_back(std::floor(0.05 / (random.unit(word) + 1e-6)));
        for (std::int32_t column = 0; column < 24; ++column) {
            const auto value = static_cast<float>(row[column]);
            if (value == 0) continue;
            shard.features.arrays().columns.push_back(column);
            shard.features.arrays().values.push_back(changed ? changed(node, column, value)
                                                             : value);
        }
        shard.features.arrays().end_row();
    }
    return shard;
}

TEST_CASE("a column strays if it is shifted or scaled, but not by growing or by an outlier") {
    const std::vector<FeatureRange> seen = measure_ranges(alone(), measurements({0, 500}));
    const auto strays = [&](const Shard& shard) {
        return mapped(find_stray_features(alone(), shard, seen), &StrayFeature::column);
    };
    for (const Range nodes : {Range{0, 500}, Range{0, 5000}, Range{500, 530}, Range{600, 601}})
        CHECK(strays(measurements(nodes)).empty());
    CHECK(strays(measurements({0, 500}, [](Index node, Index, float value) {
              return node == 7 ? 1e6F * value : value;
          })).empty());

    const auto with = [](Index which, float factor, float shift = 0, Index first_node = 0) {
        return [=](Index node, Index column, float value) {
            return column == which && node >= first_node ? value * factor + shift : value;
        };
    };
    CHECK(strays(measurements({0, 1}, with(0, 1, 273))) == std::vector<Index>{0});
    CHECK(strays(measurements({0, 600}, with(0, 1, 273, 500))) == std::vector<Index>{0});
    CHECK(strays(measurements({0, 500}, with(1, 100))) == std::vector<Index>{1});
    CHECK(strays(measurements({0, 500}, with(2, 0.01F))) == std::vector<Index>{2});
}

TEST_CASE("ranges cover the earlier ones, and the zeros that are not stored") {
    const std::vector<FeatureRange> earlier = measure_ranges(alone(), measurements({0, 500}));
    const std::vector<FeatureRange> both = measure_ranges(
        alone(), measurements({0, 5}, [](Index, Index, float) { return 50.0F; }), earlier);
    CHECK(earlier[0].least >= 10);
    CHECK(earlier[3].least == 0);
    CHECK(both[0].least == earlier[0].least);
    CHECK(both[0].most == 50);
}

}  // namespace
}  // namespace ucmf::test
