#include "ucmf/core/version.hpp"

namespace ucmf {

const char* program_version() {
    return UCMF_VERSION;
}

}  // namespace ucmf
