// The layout of a result's /model/context, which docs/files.md describes.
#include "ucmf/context/shape.hpp"
#include "ucmf/results/stored/stored_model.hpp"

namespace ucmf {
namespace {

constexpr Index most_stored_passes = 1000;

std::string in_context(const char* name) {
    return std::string("/model/context/") + name;
}

Index read_passes(const h5::Reader& file, const char* name, Index least) {
    const auto passes = file.attribute<Index>("/model/context", name);
    if (passes < least || passes > most_stored_passes)
        file.fail("/model/context", std::string(name) + " is out of range");
    return passes;
}

FeatureBasis read_basis(const h5::Reader& file, Index features) {
    FeatureBasis basis{
        {}, file.read_matrix(in_context("projection")), file.read_matrix(in_context("mean"))};
    file.expect_shape(in_context("projection"), {features, basis.columns()});
    file.expect_shape(in_context("mean"), {1, basis.columns()});
    if (!file.has(in_context("rarities"))) return basis;
    file.expect_shape(in_context("rarities"), {1, features});
    basis.rarities = file.read_matrix(in_context("rarities"));
    return basis;
}

FeatureBasis read_ramps(const h5::Reader& file, Index features) {
    FeatureBasis basis{.mean = file.read_matrix(in_context("mean")),
                       .knots = file.read_matrix(in_context("knots"))};
    file.expect_shape(in_context("knots"), {features, basis.knots.columns()});
    file.expect_shape(in_context("mean"), {1, features * (basis.knots.columns() - 1)});
    return basis;
}

constexpr Index block_fields = 4;

// Before version 3 every plan had the same blocks, and only their sizes were stored.
ContextPlan read_sizes(const h5::Reader& file, const ContextFit& fit) {
    return ContextPlan::with_sizes(fit.basis ? fit.basis->columns() : 0,
                                   read_passes(file, "feature_hops", 0),
                                   fit.labels ? fit.labels->columns() : 0, 0,
                                   fit.labels ? read_passes(file, "label_steps", 2) : 0);
}

ContextPlan read_blocks(const h5::Reader& file, const ContextFit& fit, Index features) {
    using Source = ContextBlock::Source;
    using Reducer = ContextBlock::Reducer;
    const std::string dataset = in_context("blocks");
    file.expect_shape(dataset, {file.rows(dataset), block_fields});
    const std::vector<Index> fields = file.read<Index>(dataset);
    const std::array<Index, 3> widths{fit.basis ? fit.basis->columns() : features, 1,
                                      fit.labels ? fit.labels->columns() + 1 : 0};
    ContextPlan plan;
    for (auto field = fields.begin(); field != fields.end(); field += block_fields) {
        const auto [source, columns, hops, reducer] =
            std::tie(field[0], field[1], field[2], field[3]);
        if (!Range{0, std::ssize(widths)}.has(source) || columns != widths[source] ||
            !Range{0, most_stored_passes + 1}.has(hops) ||
            !Range{0, static_cast<Index>(Reducer::mean_of_others) + 1}.has(reducer))
            file.fail(dataset, "a block does not suit the model");
        plan.blocks.push_back(
            {static_cast<Source>(source), columns, hops, static_cast<Reducer>(reducer)});
    }
    if (plan.width(Source::degrees) == 0) file.fail(dataset, "it lacks the degrees");
    if (file.attribute<Index>("/model/context", "halves") != 0) plan.precision = Precision::half;
    return plan;
}

// A row for each: its source, and the tag of each of its channels or -1.
constexpr Index path_fields = 5;

// Collective.
void write_paths(h5::Writer& file, const ContextPlan& plan) {
    if (plan.paths.empty()) return;
    std::vector<Index> fields;
    for (const PathBlock& block : plan.paths) {
        fields.push_back(static_cast<Index>(block.source));
        for (const Channel channel : block.path) fields.push_back(tag_of(channel));
        fields.resize(divide_up(std::ssize(fields), path_fields) * path_fields, -1);
    }
    file.write(in_context("paths"), fields, path_fields);
    file.write(in_context("path_strengths"), mapped(plan.paths, &PathBlock::strength));
    file.write(in_context("relations"), plan.relation_names);
}

void read_paths(const h5::Reader& file, ContextPlan& plan) {
    const std::string dataset = in_context("paths");
    if (!file.has(dataset)) return;
    const std::vector<double> strengths = file.read<double>(in_context("path_strengths"));
    file.expect_shape(dataset, {std::ssize(strengths), path_fields});
    const std::vector<Index> fields = file.read<Index>(dataset);
    plan.relation_names = file.read_texts(in_context("relations"));
    const Range tags{0, 3 * std::max<Index>(1, std::ssize(plan.relation_names))};
    for (std::size_t at = 0; at < strengths.size(); ++at) {
        const std::span row = std::span(fields).subspan(at * path_fields, path_fields);
        PathBlock block{static_cast<ContextBlock::Source>(row[0]), {}, strengths[at]};
        for (const Index tag : row.subspan(1))
            if (tags.has(tag)) block.path.push_back(channel_of(tag));
        if (!Range{0, 3}.has(row[0]) || block.path.empty() || plan.width(block) == 0)
            file.fail(dataset, "a path does not suit the model");
        plan.paths.push_back(std::move(block));
    }
}

ContextFit read_shape(const h5::Reader& file) {
    ContextFit fit{.shape_mean = file.read_matrix(in_context("shape_mean"))};
    fit.plan.shape = fit.shape_mean.columns() == shape_columns(Shape::plain) ? Shape::plain
                                                                             : Shape::by_direction;
    file.expect_shape(in_context("shape_mean"), {1, fit.plan.columns()});
    return fit;
}

ContextFit read_averages(const h5::Reader& file, Index features, const TargetScale& scale) {
    ContextFit fit;
    if (file.has(in_context("projection"))) fit.basis = read_basis(file, features);
    if (file.has(in_context("knots"))) fit.basis = read_ramps(file, features);
    if (file.has(in_context("codes"))) {
        fit.labels = {file.read_matrix(in_context("codes")),
                      file.read_matrix(in_context("mean_code")),
                      file.attribute<double>("/model/context", "training_share"), scale};
        file.expect_shape(in_context("mean_code"), {1, fit.labels->columns()});
    }
    fit.plan =
        file.has(in_context("blocks")) ? read_blocks(file, fit, features) : read_sizes(file, fit);
    if (fit.labels) fit.plan.folds = read_passes(file, "label_folds", 2);
    if (file.attributes("/model/context")["ignores_weights"] == Value(Index{1}))
        fit.plan.weights = EdgeWeights::ignore;
    read_paths(file, fit.plan);
    return fit;
}

}  // namespace

void write_context_fit(h5::Writer& file, const ContextFit& fit) {
    file.write(in_context("factors"), fit.factors);
    if (fit.plan.shape != Shape::none)
        return file.write(in_context("shape_mean"), fit.shape_mean.view());
    std::vector<Index> blocks;
    for (const ContextBlock& block : fit.plan.blocks)
        blocks.insert(blocks.end(), {static_cast<Index>(block.source), block.columns, block.hops,
                                     static_cast<Index>(block.reducer)});
    file.write(in_context("blocks"), blocks, block_fields);
    file.set_attributes("/model/context",
                        {{"halves", Index{fit.plan.precision == Precision::half}},
                         {"ignores_weights", Index{fit.plan.weights == EdgeWeights::ignore}}});
    write_paths(file, fit.plan);
    if (fit.basis) {
        const bool has_ramps = fit.basis->knots.rows() > 0;
        file.write(in_context(has_ramps ? "knots" : "projection"),
                   (has_ramps ? fit.basis->knots : fit.basis->projection).view());
        file.write(in_context("mean"), fit.basis->mean.view());
        if (fit.basis->rarities.rows() > 0)
            file.write(in_context("rarities"), fit.basis->rarities.view());
    }
    if (!fit.labels) return;
    file.write(in_context("codes"), fit.labels->codes.view());
    file.write(in_context("mean_code"), fit.labels->mean_code.view());
    file.set_attributes("/model/context", {{"training_share", fit.labels->training_share},
                                           {"label_folds", fit.plan.folds}});
}

ContextFit read_context_fit(const h5::Reader& file, Index features, const TargetScale& scale) {
    ContextFit fit = file.has(in_context("shape_mean")) ? read_shape(file)
                                                        : read_averages(file, features, scale);
    file.expect_shape(in_context("factors"), {fit.plan.columns()});
    fit.factors = file.read<float>(in_context("factors"));
    return fit;
}

}  // namespace ucmf
