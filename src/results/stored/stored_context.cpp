#include "ucmf/results/stored/stored_context.hpp"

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

}  // namespace

// The format knows the blocks of `ContextPlan::with_sizes` alone.
void write_context_fit(h5::Writer& file, const ContextFit& fit) {
    using enum ContextBlock::Source;
    file.set_attributes("/model/context", {{"feature_hops", fit.plan.reach(features)}});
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
                                           {"label_folds", fit.plan.folds},
                                           {"label_steps", fit.plan.reach(targets)}});
}

ContextFit read_context_fit(const h5::Reader& file, Index features) {
    ContextFit fit;
    if (file.has(in_context("projection"))) fit.basis = read_basis(file, features);
    const Index columns = fit.basis ? fit.basis->columns() : 0;
    const Index hops = read_passes(file, "feature_hops", 0);
    fit.plan = ContextPlan::with_sizes(columns, hops, 0, 0, 0);
    if (file.has(in_context("codes"))) {
        fit.labels = {file.read_matrix(in_context("codes")),
                      file.read_matrix(in_context("mean_code")),
                      file.attribute<double>("/model/context", "training_share")};
        file.expect_shape(in_context("mean_code"), {1, fit.labels->columns()});
        fit.plan = ContextPlan::with_sizes(columns, hops, fit.labels->columns(),
                                           read_passes(file, "label_folds", 2),
                                           read_passes(file, "label_steps", 2));
    }
    file.expect_shape(in_context("factors"), {fit.plan.columns()});
    fit.factors = file.read<float>(in_context("factors"));
    return fit;
}

}  // namespace ucmf
