// The layout of a result's /model, which docs/files.md describes.
#include <bit>

#include "ucmf/core/error.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/experiment/tensor_io.hpp"
#include "ucmf/formats/native_file.hpp"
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

constexpr Index block_fields = 4;

// Collective.
void write_context_fit(h5::Writer& file, const ContextFit& fit) {
    std::vector<Index> blocks;
    for (const ContextBlock& block : fit.plan.blocks)
        blocks.insert(blocks.end(), {static_cast<Index>(block.source), block.columns, block.hops,
                                     static_cast<Index>(block.reducer)});
    file.write(in_context("blocks"), blocks, block_fields);
    file.set_attributes("/model/context",
                        {{"halves", Index{fit.plan.precision == Precision::half}}});
    file.write(in_context("factors"), fit.factors);
    if (fit.basis) {
        file.write(in_context("projection"), fit.basis->projection.view());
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

ContextFit read_context_fit(const h5::Reader& file, Index features) {
    ContextFit fit;
    if (file.has(in_context("projection"))) fit.basis = read_basis(file, features);
    if (file.has(in_context("codes"))) {
        fit.labels = {file.read_matrix(in_context("codes")),
                      file.read_matrix(in_context("mean_code")),
                      file.attribute<double>("/model/context", "training_share")};
        file.expect_shape(in_context("mean_code"), {1, fit.labels->columns()});
    }
    fit.plan =
        file.has(in_context("blocks")) ? read_blocks(file, fit, features) : read_sizes(file, fit);
    if (fit.labels) fit.plan.folds = read_passes(file, "label_folds", 2);
    file.expect_shape(in_context("factors"), {fit.plan.columns()});
    fit.factors = file.read<float>(in_context("factors"));
    return fit;
}

std::vector<float> read_if_present(const h5::Reader& file, const std::string& dataset,
                                   Index length) {
    if (!file.has(dataset)) return {};
    file.expect_shape(dataset, {length});
    return file.read<float>(dataset);
}

constexpr const char* ranges_dataset = "/model/feature_ranges";
using RangeRow = std::array<float, 6>;

// Collective.
void write_ranges(h5::Writer& file, const std::vector<FeatureRange>& ranges) {
    std::vector<float> values;
    for (const FeatureRange& range : ranges)
        for (const float value : std::bit_cast<RangeRow>(range)) values.push_back(value);
    if (!ranges.empty()) file.write(ranges_dataset, values, std::tuple_size_v<RangeRow>);
}

std::vector<FeatureRange> read_ranges(const h5::Reader& file, Index features) {
    if (!file.has(ranges_dataset)) return {};
    RangeRow row{};
    file.expect_shape(ranges_dataset, {features, std::ssize(row)});
    const std::vector<float> values = file.read<float>(ranges_dataset);
    return tabulate(features, [&](Index feature) {
        std::copy_n(&values[feature * row.size()], row.size(), row.begin());
        return std::bit_cast<FeatureRange>(row);
    });
}

}  // namespace

void write_predictor(h5::Writer& file, const Shard& shard, const Predictor& model,
                     const Tensors& weights) {
    const auto write_if_any = [&](const char* dataset, const std::vector<float>& values) {
        if (!values.empty()) file.write(dataset, values);
    };
    file.set_attributes("/model", {{"features", model.graph.features},
                                   {"multi_label", Index{model.graph.target == Target::label_set}},
                                   {"feature_scaling", name_of(model.scaling.kind)},
                                   {"caps_weights", Index{model.caps_weights}},
                                   {"sharpness", model.calibration.sharpness}});
    write_if_any("/model/feature_shifts", model.scaling.shifts);
    write_if_any("/model/feature_factors", model.scaling.factors);
    write_if_any("/model/feature_knees", model.scaling.knees);
    write_ranges(file, model.scaling.ranges);
    write_feature_names(file, model.graph.feature_names);
    write_if_any("/model/class_offsets", model.calibration.offsets);
    write_if_any("/model/class_favours", model.calibration.favours);
    write_reading(file, "/model/reading", model.graph.reading);
    write_tensors(file, shard, "/model", weights);
    if (model.context) write_context_fit(file, *model.context);
    if (model.context || model.settings.encoder == EncoderKind::both) write_landmarks(file, shard);
}

GivenSettings read_stored_config(const h5::Reader& file) {
    GivenSettings config;
    for (const auto& [name, value] : file.attributes("/config")) config[name] = to_text(value);
    return config;
}

Predictor read_predictor(const h5::Reader& file) {
    if (!file.has("/model"))
        throw InputError("{} holds no model; give a result of train", file.path());
    Predictor model{overridden({}, read_stored_config(file))};
    GraphInfo& graph = model.graph;
    graph.edges = file.attribute<Index>("/", "edges");
    graph.features = file.attribute<Index>("/model", "features");
    if (file.attribute<Index>("/model", "multi_label") != 0) graph.target = Target::label_set;
    graph.class_names = file.read_texts("/classes");
    graph.feature_names = read_feature_names(file, graph.features);
    graph.reading = read_reading(file, "/model/reading");
    const auto scaling = file.attribute<std::string>("/model", "feature_scaling");
    model.scaling = {static_cast<Scaling>(parse_choice("feature-scaling", scaling, scaling_names)),
                     read_if_present(file, "/model/feature_shifts", graph.features),
                     read_if_present(file, "/model/feature_factors", graph.features),
                     read_if_present(file, "/model/feature_knees", graph.features),
                     read_ranges(file, graph.features)};
    if (model.scaling.shifts.size() > model.scaling.factors.size())
        file.fail("/model/feature_factors", "it is missing");
    model.caps_weights = file.attributes("/model")["caps_weights"] == Value(Index{1});
    if (model.settings.has_context())
        model.context = std::make_shared<ContextFit>(read_context_fit(file, graph.features));
    if (file.has("/model/class_offsets"))
        model.calibration = {file.attribute<double>("/model", "sharpness"),
                             read_if_present(file, "/model/class_offsets", graph.classes()),
                             read_if_present(file, "/model/class_favours", graph.classes())};
    return model;
}

}  // namespace ucmf
