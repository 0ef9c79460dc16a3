#include "ucmf/core/version.hpp"

#include "version_strings.hpp"

namespace ucmf {

const char* program_version() {
    return UCMF_VERSION;
}

const char* program_commit() {
    return UCMF_COMMIT;
}

}  // namespace ucmf
