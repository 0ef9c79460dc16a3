#include "ucmf/job/preparation.hpp"

#include <fmt/format.h>

#include "ucmf/core/checksum.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {
namespace {

constexpr const char* attribute = "job_fingerprint";

Value fingerprint_of(const NamedValues& identity) {
    std::uint64_t state = 0;
    for (const auto& [name, value] : identity)
        state = checksum_of(checksum_of(state, name), to_text(value));
    return fmt::format("{:016x}", state);
}

// Collective. All ranks have the same names.
void broadcast_values(const Communicator& comm, NamedValues& values) {
    for (auto& [name, value] : values) {
        std::size_t kind = value.index();
        comm.broadcast_value(kind);
        if (kind != value.index()) value = std::array<Value, 3>{Index{}, 0.0, ""}[kind];
        if (auto* text = std::get_if<std::string>(&value)) comm.broadcast(*text);
        if (auto* real = std::get_if<double>(&value)) comm.broadcast_value(*real);
        if (auto* integer = std::get_if<Index>(&value)) comm.broadcast_value(*integer);
    }
}

}  // namespace

NamedValues identity_of(const Groups& groups, const TrainRequest& request, const TrainingData& data,
                        const Race& race, const WarmStart* init) {
    NamedValues identity = to_values(race.candidates.front().settings);
    identity.merge(request.config(data.scaling.kind));
    for (const char* name :
         {"split-ratio", "train-per-class", "communities", "hold-out-edges", "positive-class"})
        identity.emplace(name, "unset");
    identity["candidates"] = std::ssize(race.candidates);
    identity["init"] = init != nullptr ? init->fingerprint() : "unset";
    const GraphInfo& graph = data.shard.info;
    identity["graph"] = fmt::format(
        "{}-{:016x}", data.fingerprint,
        checksum_of(graph.features, fmt::format("{} {}", graph.target == Target::label_set,
                                                fmt::join(graph.class_names, "\n"))));
    if (request.recipe->knows_numbers)
        identity["relations"] =
            fmt::format("{:016x}", fingerprint_of_relations(groups.own(), data.shard));
    const std::uint64_t parts = groups.own().sum(checksum_of(0, data.shard.nodes));
    identity["dropped-cut"] = request.drop_cut_edges ? fmt::format("{:016x}", parts) : "none";
    if (groups.count() > 1) broadcast_values(groups.world(), identity);
    return identity;
}

void write_job_fingerprint(h5::Writer& file, const NamedValues& identity) {
    file.set_attributes("/", {{attribute, fingerprint_of(identity)}});
}

bool holds_result_of(const Communicator& comm, const std::string& path,
                     const NamedValues& identity) {
    bool holds = false;
    comm.on_root([&] {
        holds =
            h5::Reader::is_kind(path, result_file) &&
            h5::Reader(path, result_file).attributes("/")[attribute] == fingerprint_of(identity);
    });
    return comm.any(holds);
}

}  // namespace ucmf
