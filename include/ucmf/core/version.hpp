#pragma once

namespace ucmf {

const char* program_version();

}  // namespace ucmf
