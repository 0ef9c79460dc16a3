#include "ucmf/cli/commands.hpp"

int main(int argc, char** argv) {
    return ucmf::cli::run(argc, argv);
}
