#include "ucmf/hdf5/handle.hpp"

#include <cstdlib>

#include "ucmf/core/format.hpp"

namespace ucmf::h5 {

void start_library() {
    // For matio, too. Where it shares our HDF5, a file that both open must be locked alike.
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", /*overwrite=*/1);
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::string library_version() {
    unsigned major = 0;
    unsigned minor = 0;
    unsigned release = 0;
    H5get_libversion(&major, &minor, &release);
    return fmt::format("{}.{}.{}", major, minor, release);
}

std::string last_reason() {
    std::string reason = "unknown HDF5 error";
    const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* out) {
        if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
        return herr_t{0};
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &reason);
    // A failed system call comes wrapped in a dump of the driver's state.
    const std::string marker = "error message = '";
    const std::size_t found = reason.find(marker);
    if (found == std::string::npos) return reason;
    const std::size_t start = found + marker.size();
    return reason.substr(start, reason.find('\'', start) - start);
}

Handle file_access() {
    Handle properties(H5Pcreate(H5P_FILE_ACCESS));
    H5Pset_file_locking(properties, false, true);
    return properties;
}

Handle text_type(std::size_t width) {
    Handle type(H5Tcopy(H5T_C_S1));
    H5Tset_size(type, width == 0 ? 1 : width);
    if (width != H5T_VARIABLE) H5Tset_strpad(type, H5T_STR_NULLPAD);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

}  // namespace ucmf::h5
