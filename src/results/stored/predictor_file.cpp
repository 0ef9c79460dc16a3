// The layout of a result's /model, which docs/files.md describes.
#include <bit>

#include "ucmf/core/error.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/experiment/tensor_io.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/results/stored/stored_model.hpp"

namespace ucmf {
namespace {

std::vector<float> read_if_present(const h5::Reader& file, const std::string& dataset,
                                   Index length) {
    if (!file.has(dataset)) return {};
    file.expect_shape(dataset, {length});
    return file.read<float>(dataset);
}

using NumberFields = std::array<double, sizeof(NumberFit) / sizeof(double)>;

NumberFit read_number_fit(const h5::Reader& file) {
    NumberFields fields{};
    file.expect_shape("/model/numbers", {std::ssize(fields)});
    std::ranges::copy(file.read<double>("/model/numbers"), fields.begin());
    return std::bit_cast<NumberFit>(fields);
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
    if (model.graph.has_numbers()) {
        const auto fields = std::bit_cast<NumberFields>(model.calibration.numbers);
        file.write("/model/numbers", std::vector(fields.begin(), fields.end()));
        file.set_attributes("/model", {{"target", model.graph.class_names[0]}});
    }
    if (model.spreads_labels() || model.settings.encoder == EncoderKind::both)
        write_landmarks(file, shard);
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
    if (file.has("/model/numbers")) {
        graph.target = Target::number;
        graph.class_names = {file.attribute<std::string>("/model", "target")};
        model.calibration.numbers = read_number_fit(file);
    }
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
        model.context = std::make_shared<ContextFit>(
            read_context_fit(file, graph.features, model.calibration.numbers.scale));
    if (file.has("/model/class_offsets"))
        model.calibration = {file.attribute<double>("/model", "sharpness"),
                             read_if_present(file, "/model/class_offsets", graph.classes()),
                             read_if_present(file, "/model/class_favours", graph.classes())};
    return model;
}

}  // namespace ucmf
