#pragma once

#include <doctest/doctest.h>

#include <functional>
#include <string>
#include <string_view>

#include "ucmf/comm/communicator.hpp"

namespace ucmf::test {

/// All the ranks that run this test program. Between collectives use CHECK, not REQUIRE, which
/// would strand the other ranks.
const Communicator& world();

/// This process alone: the oracle for distributed tests.
const Communicator& alone();

/// Collective. A new folder that all ranks share, removed with this object.
class Scratch {
public:
    Scratch();
    Scratch(Scratch&&) = delete;
    ~Scratch();

    std::string path(const std::string& name) const { return folder_ + "/" + name; }
    /// Collective. Returns the file's path.
    std::string write(const std::string& name, std::string_view content) const;

private:
    std::string folder_;
};

/// The message of the Error that `work` throws, or "" if it throws none.
std::string error_of(const std::function<void()>& work);

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

}  // namespace ucmf::test
