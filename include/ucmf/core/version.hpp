#pragma once

namespace ucmf {

const char* program_version();

/// The commit that was built, with "-dirty" if files had changed since; or "unknown".
const char* program_commit();

}  // namespace ucmf
