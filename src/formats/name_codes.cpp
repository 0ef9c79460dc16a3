#include "ucmf/formats/name_codes.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/graph/relations.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::formats {
namespace {

auto order_of(const std::string& name) {
    return std::pair(text::plain_integer(name).value_or(std::numeric_limits<Index>::max()),
                     std::string_view(name));
}

}  // namespace

std::uint16_t NameCodes::code(std::string_view name, std::string_view what) {
    if (const auto found = codes_.find(name); found != codes_.end()) return found->second;
    if (size() == Relations::most)
        throw InputError("there are more than {} {}, such as {}", Relations::most, what,
                         text::in_quotes(name));
    return codes_.emplace(name, static_cast<std::uint16_t>(size())).first->second;
}

const std::string& NameCodes::name_of(std::uint16_t code) const {
    return std::ranges::find(codes_, code, [](const auto& entry) { return entry.second; })->first;
}

std::vector<std::string> NameCodes::sorted_names() const {
    std::vector<std::string> names;
    names.reserve(codes_.size());
    for (const auto& [name, code] : codes_) names.push_back(name);
    sort_names(names);
    return names;
}

void NameCodes::renumber(std::span<std::uint16_t> codes,
                         const std::vector<std::string>& sorted) const {
    std::vector<std::uint16_t> places(codes_.size());
    for (const auto& [name, code] : codes_)
        places[code] = static_cast<std::uint16_t>(
            std::ranges::lower_bound(sorted, order_of(name), {}, order_of) - sorted.begin());
    for (std::uint16_t& code : codes) code = places[code];
}

std::vector<std::string> NameCodes::finish(std::vector<std::uint16_t>& codes) const {
    if (size() < 2) {
        codes = {};
        return {};
    }
    std::vector<std::string> names = sorted_names();
    renumber(codes, names);
    return names;
}

void sort_names(std::vector<std::string>& names) {
    std::ranges::sort(names, {}, order_of);
    names.erase(std::unique(names.begin(), names.end()), names.end());
}

}  // namespace ucmf::formats
