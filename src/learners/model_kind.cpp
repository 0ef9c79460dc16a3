#include "ucmf/learners/model_kind.hpp"

namespace ucmf {

std::span<const ModelKind> model_kinds() {
    static const std::vector<ModelKind> kinds = [] {
        std::vector<ModelKind> all;
        for (const auto add : {add_ucmf_kinds, add_convolution_kinds, add_sgc_kind,
                               add_skip_gram_kinds, add_planetoid_kind})
            add(all);
        return all;
    }();
    return kinds;
}

const ModelKind& model_named(std::string_view name) {
    return model_kinds()[parse_choice("model", name, mapped(model_kinds(), &ModelKind::name))];
}

const ModelKind& model_of(const GivenSettings& given) {
    return model_named(given.contains("model") ? given.at("model") : Settings().model);
}

std::vector<std::string> unused_settings(const GivenSettings& given) {
    std::vector<std::string> unused;
    for (const SettingOption& option : setting_options())
        if (given.contains(option.name) && !model_of(given).has(option.part))
            unused.push_back(option.name);
    return unused;
}

std::unique_ptr<Learner> make_learner(const Task& task) {
    return model_named(task.settings.model).make(task);
}

}  // namespace ucmf
