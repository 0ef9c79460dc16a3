#include "support/made_up_result.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf::test {
namespace {

MadeUpResult classified(const std::vector<Index>& known, const std::vector<Index>& predicted,
                        const std::vector<Index>& split) {
    return {.ids = numbered_names(std::ssize(known)),
            .integers = {
                {"/nodes/label", known}, {"/predictions", predicted}, {"/nodes/split", split}}};
}

TEST_CASE("validation nodes stand in for test nodes, and training nodes do not") {
    const Scratch scratch;
    const auto quality_with = [&](const std::vector<Index>& split) {
        return read_class_quality(classified({0, 1, 2}, {0, 1, 1}, split).write(scratch));
    };
    CHECK(quality_with({1, 2, 3}).value().scored_on == "test");
    const ClassQuality quality = quality_with({1, 2, 2}).value();
    CHECK(quality.scored_on == "validation");
    CHECK(quality.nodes == 2);
    CHECK(!quality_with({1, 1, 1}));
}

TEST_CASE("the matrix of many classes counts every node") {
    constexpr Index nodes = 1000;
    constexpr Index classes = 130;
    MadeUpResult result = classified(tabulate(nodes, [](Index at) { return at % classes; }),
                                     tabulate(nodes, [](Index at) { return at * at % classes; }),
                                     std::vector<Index>(nodes, 3));
    result.classes = numbered_names(classes);
    const Scratch scratch;
    const Comparison comparison = Comparison::read({result.write(scratch)});

    const Table matrix = confusion_matrices(comparison).at(0);
    const std::string page = to_html({.blocks = {matrix, class_tables(comparison).at(0)}});
    const std::string tip = R"(<td title=")";
    Index total = 0;
    for (auto at = page.find(tip); at != std::string::npos; at = page.find(tip, at + 1))
        total += std::stoi(page.substr(at + tip.size(), 5));
    CHECK(total == nodes);
    CHECK(contains(page, "<td>the rest</td>"));
    CHECK(contains(page, "--json has all 130"));
}

TEST_CASE("a damaged split or prediction is named") {
    const Scratch scratch;
    const auto error = [&](const std::vector<Index>& predicted, const std::vector<Index>& split) {
        return error_of([&] {
            read_class_quality(classified({0, 1}, predicted, split).write(scratch));
        });
    };
    CHECK(contains(error({0, 1}, {4, 4}), "damaged at /nodes/split"));
    CHECK(contains(error({0, 1}, {3}), "damaged at /nodes/split"));
    CHECK(contains(error({3, 3}, {3, 3}), "damaged at /predictions"));
}

}  // namespace
}  // namespace ucmf::test
