#include "ucmf/objective/objective.hpp"

#include "ucmf/objective/classes.hpp"

namespace ucmf {

const Objective& objective_of(Target target) {
    switch (target) {
        case Target::one_class:
            break;
        case Target::label_set:
            return label_set_objective();
    }
    return one_class_objective();
}

Outputs Outputs::of(std::vector<NodeId> rows, ConstView all) {
    Matrix outputs(std::ssize(rows), all.columns);
    kernels::gather_rows(all, rows, outputs);
    return {std::move(rows), std::move(outputs)};
}

}  // namespace ucmf
