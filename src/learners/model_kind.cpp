#include "ucmf/learners/model_kind.hpp"

#include <algorithm>

namespace ucmf {

SettingNames with_structure_settings(SettingNames others) {
    for (const char* name : {"batch-size", "structure-batches", "negatives", "shared-negatives",
                             "negative-sets", "negative-weight", "negative-power", "score-scale",
                             "walk-length", "walk-p", "walk-q", "epochs"})
        others.emplace_back(name);
    return others;
}

SettingNames with_input_settings(SettingNames others) {
    for (const char* name : {"context", "context-dropout", "encoder", "refinement"})
        others.emplace_back(name);
    return others;
}

bool ModelKind::uses(std::string_view setting) const {
    return std::ranges::find(unused_settings, setting) == unused_settings.end();
}

}  // namespace ucmf
