#define DOCTEST_CONFIG_IMPLEMENT
#include "support/support.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "ucmf/comm/session.hpp"
#include "ucmf/hdf5/handle.hpp"

namespace ucmf::test {
namespace {

const Session* session = nullptr;
const Communicator* this_process = nullptr;

}  // namespace

const Communicator& world() {
    return session->world();
}

const Communicator& alone() {
    return *this_process;
}

Scratch::Scratch() : folder_(std::filesystem::temp_directory_path() / "ucmf-test-XXXXXX") {
    world().on_root([&] {
        if (mkdtemp(folder_.data()) == nullptr) throw RunError("cannot make {}", folder_);
    });
    world().broadcast(folder_);
}

Scratch::~Scratch() {
    world().any(false);  // Waits until no rank needs the folder.
    std::error_code ignored;
    if (world().is_root()) std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view content) const {
    world().on_root([&] { std::ofstream(path(name), std::ios::binary) << content; });
    return path(name);
}

std::string error_of(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

}  // namespace ucmf::test

int main(int argc, char** argv) {
    ucmf::h5::start_library();
    const ucmf::Session session;
    ucmf::test::session = &session;
    const ucmf::Communicator self = ucmf::Communicator::self();
    ucmf::test::this_process = &self;
    doctest::Context context(argc, argv);
    context.setOption("minimal", !session.world().is_root());
    return context.run();
}
