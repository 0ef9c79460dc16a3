#include "ucmf/results/node_rows.hpp"

namespace ucmf {
namespace {

constexpr Index values_per_block = 1 << 18;

const char* class_dataset(StoredClasses::Kind kind, bool as_flags) {
    if (kind == StoredClasses::Kind::known) return as_flags ? "/nodes/labels" : "/nodes/label";
    return as_flags ? "/predicted_labels" : "/predictions";
}

}  // namespace

Index node_columns(const h5::Reader& file, const std::string& dataset) {
    const std::vector<Index> shape = file.shape(dataset);
    if (shape.front() != file.rows("/nodes/id") || (shape.size() == 2 && shape.back() == 0))
        file.fail(dataset, "it should have a row for each node");
    return shape.size() == 2 ? shape.back() : 1;
}

Index rows_per_block(Index values_per_row) {
    return divide_up(values_per_block, std::max<Index>(values_per_row, 1));
}

std::vector<Range> node_blocks(const h5::Reader& file, Index values_per_row) {
    return pieces_of({0, file.rows("/nodes/id")}, rows_per_block(values_per_row));
}

bool StoredClasses::exist(const h5::Reader& file, Kind kind) {
    return (file.has(class_dataset(kind, /*as_flags=*/false)) ||
            file.has(class_dataset(kind, /*as_flags=*/true))) &&
           file.has("/classes") && file.rows("/classes") > 0;
}

StoredClasses::StoredClasses(const h5::Reader& file, Kind kind)
    : file_(file),
      as_flags_(file.has(class_dataset(kind, /*as_flags=*/true))),
      dataset_(class_dataset(kind, as_flags_)),
      classes_(file.rows("/classes")) {
    if (node_columns(file, dataset_) != values_per_row())
        file.fail(dataset_, "it does not match /classes");
}

SparseRows StoredClasses::read(Range nodes) const {
    const auto values = file_.read<std::int32_t>(dataset_, nodes);
    SparseRows classes;
    for (Index row = 0; row < nodes.size(); ++row) {
        if (as_flags_) {
            for (std::int32_t label = 0; label < classes_; ++label)
                if (values[row * classes_ + label] != 0) classes.columns.push_back(label);
        } else if (values[row] >= classes_) {
            file_.fail(dataset_, "it names a class that /classes lacks");
        } else if (values[row] >= 0) {
            classes.columns.push_back(values[row]);
        }
        classes.end_row();
    }
    return classes;
}

std::vector<Role> read_stored_roles(const h5::Reader& file, Range nodes) {
    if (node_columns(file, "/nodes/split") != 1) file.fail("/nodes/split", "it should be a list");
    std::vector<Role> roles = file.read<Role>("/nodes/split", nodes);
    if (std::ranges::any_of(roles, [](Role role) { return role > Role::test; }))
        file.fail("/nodes/split", "its values should be 0 to 3");
    return roles;
}

}  // namespace ucmf
