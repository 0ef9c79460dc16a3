#include "ucmf/context/shape.hpp"

namespace ucmf {
namespace {

namespace summary {
enum Place { mean, largest, least, deviation, count };
}

// One kind of neighbour: all of them, or those at one end of the edges.
class Neighbours {
public:
    Neighbours(const Shard& shard, Way way) : edges_(shard.usable_edges()) {
        if (way == Way::both) return;
        along_ = ContextPlan().tags_along({{0, way}}, shard.info.relations)[0];
    }

    void for_each(Index row, auto visit) const {
        for (Index at = edges_.offsets[row]; at < edges_.offsets[row + 1]; ++at)
            if (along_.empty() || along_[edges_.tags[at]] != 0) visit(edges_.columns[at]);
    }

    float log_count(Index row) const {
        float count = 0;
        for_each(row, [&](NodeId) { ++count; });
        return std::log1p(count);
    }

    /// `values` has one for each node. All are 0 without neighbours.
    std::array<float, summary::count> summarise(Index row, std::span<const float> values) const {
        double count = 0;
        double sum = 0;
        double squares = 0;
        std::array<float, summary::count> found{0, -HUGE_VALF, HUGE_VALF};
        for_each(row, [&](NodeId node) {
            const float value = values[node];
            ++count;
            sum += value;
            squares += double{value} * value;
            found[summary::largest] = std::max(found[summary::largest], value);
            found[summary::least] = std::min(found[summary::least], value);
        });
        if (count == 0) return {};
        found[summary::mean] = static_cast<float>(sum / count);
        found[summary::deviation] = static_cast<float>(
            std::sqrt(std::max(0.0, squares / count - std::pow(sum / count, 2))));
        return found;
    }

private:
    const SparseRows& edges_;
    std::vector<std::uint8_t> along_;
};

Index kinds_of_neighbour(Shape shape) {
    return shape == Shape::by_direction ? 2 : 1;
}

}  // namespace

Index shape_columns(Shape shape) {
    const Index kinds = kinds_of_neighbour(shape);
    return shape == Shape::none ? 0 : (kinds + 1) * (1 + kinds * (summary::count + 1));
}

Matrix measure_shape(const Communicator& comm, const Shard& shard, Shape shape) {
    const std::vector<Neighbours> kinds =
        shape == Shape::plain
            ? std::vector{Neighbours(shard, Way::both)}
            : std::vector{Neighbours(shard, Way::out), Neighbours(shard, Way::in)};
    const Index rows = shard.rows();
    std::vector<std::vector<float>> own = mapped(kinds, [&](const Neighbours& kind) {
        return tabulate(rows, [&](Index row) { return kind.log_count(row); });
    });
    own.push_back(tabulate(rows, [&](Index row) {
        return std::log1p(static_cast<float>(shard.features.length(row)));
    }));

    Matrix columns(rows, shape_columns(shape));
    Index next = 0;
    for (const std::vector<float>& values : own) {
        for (Index row = 0; row < rows; ++row) columns[row][next] = values[row];
        ++next;
        const std::vector<float> of_all = replicate<float>(comm, shard, values);
        for (const Neighbours& kind : kinds) {
            for (Index row = 0; row < rows; ++row)
                std::ranges::copy(kind.summarise(row, of_all), &columns[row][next]);
            const std::vector<float> means = replicate<float>(
                comm, shard,
                tabulate(rows, [&](Index row) { return columns[row][next + summary::mean]; }));
            next += summary::count;
            for (Index row = 0; row < rows; ++row)
                columns[row][next] = kind.summarise(row, means)[summary::mean];
            ++next;
        }
    }
    return columns;
}

}  // namespace ucmf
