#pragma once

#include "ucmf/core/lists.hpp"

namespace ucmf::formats {

/// Numbers the names of relations, or of kinds, as they come.
class NameCodes {
public:
    /// Throws InputError if there are too many. `what` is their plural.
    std::uint16_t code(std::string_view name, std::string_view what);
    Index size() const { return std::ssize(codes_); }
    /// Slow.
    const std::string& name_of(std::uint16_t code) const;
    std::vector<std::string> sorted_names() const;
    /// Makes each of `codes` the place of its name in `sorted`, which has all of them.
    void renumber(std::span<std::uint16_t> codes, const std::vector<std::string>& sorted) const;
    /// Both of those. With just one name there is nothing to tell apart, and neither is left.
    std::vector<std::string> finish(std::vector<std::uint16_t>& codes) const;

private:
    std::map<std::string, std::uint16_t, std::less<>> codes_;
};

/// Without repeats. Numbers come first, by their value.
void sort_names(std::vector<std::string>& names);

}  // namespace ucmf::formats
