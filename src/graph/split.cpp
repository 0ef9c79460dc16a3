#include "ucmf/graph/split.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/core/value.hpp"

namespace ucmf {

std::array<double, 3> parse_split_ratio(std::string_view text) {
    std::array<double, 3> ratio{};
    std::string_view rest = text;
    for (std::size_t part = 0; part < ratio.size(); ++part) {
        const std::size_t end = rest.find_first_of("/,:");
        if ((end == std::string_view::npos) != (part == ratio.size() - 1))
            throw InputError("--split-ratio needs three numbers such as 10/20/70, not '{}'", text);
        ratio[part] = parse_real("split-ratio", rest.substr(0, end), 0, 1e9);
        rest.remove_prefix(end == std::string_view::npos ? rest.size() : end + 1);
    }
    if (ratio[0] == 0) throw InputError("--split-ratio {} leaves no training nodes", text);
    return ratio;
}

std::vector<NodeId> Split::rows_with(Role role) const {
    std::vector<NodeId> rows;
    for (NodeId row = 0; row < std::ssize(roles); ++row)
        if (roles[row] == role) rows.push_back(row);
    return rows;
}

Split split_from_roles(const Communicator& comm, const Shard& shard, std::vector<Role> roles) {
    Split split{std::move(roles)};
    split.training_by_class = split.known_by_class = std::vector<Index>(shard.info.classes(), 0);
    for (Index row = 0; row < std::ssize(split.roles); ++row) {
        const Role role = split.roles[row];
        for (const std::int32_t label : shard.labels.columns_of(row)) {
            split.training_by_class[label] += role == Role::train;
            split.known_by_class[label] += role == Role::train || role == Role::validation;
        }
    }
    comm.reduce_each<Index>(split.training_by_class);
    comm.reduce_each<Index>(split.known_by_class);
    split.training_count = comm.sum<Index>(std::ranges::count(split.roles, Role::train));
    split.validation_count = comm.sum<Index>(std::ranges::count(split.roles, Role::validation));
    split.test_count = comm.sum<Index>(std::ranges::count(split.roles, Role::test));
    return split;
}

Split given_split(const Communicator& comm, const Shard& shard, Index seed) {
    const Index splits = shard.info.splits;
    std::vector<Role> roles(shard.rows(), Role::none);
    for (Index row = 0; row < shard.rows(); ++row)
        if (shard.label(row) >= 0) roles[row] = shard.roles[row * splits + seed % splits];
    return split_from_roles(comm, shard, std::move(roles));
}

}  // namespace ucmf
