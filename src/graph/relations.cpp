#include "ucmf/graph/relations.hpp"

namespace ucmf {

std::vector<Channel> Relations::channels() const {
    std::vector<Channel> all;
    for (std::int32_t relation = 0; relation < std::ssize(directed); ++relation)
        for (const Way way : {Way::out, Way::in, Way::both})
            if ((way == Way::both) == (directed[relation] == 0)) all.push_back({relation, way});
    return all;
}

std::vector<std::uint8_t> Relations::tags_along(Channel channel) const {
    std::vector<std::uint8_t> along(tags(), 0);
    for (Index tag = 0; tag < tags(); ++tag)
        for_each_in(static_cast<EdgeTag>(tag), [&](Channel listed) {
            if (channel.includes(listed)) along[tag] = 1;
        });
    return along;
}

}  // namespace ucmf
