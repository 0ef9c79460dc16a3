#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>

namespace ucmf::h5 {

/// Call once, before MPI starts. It silences HDF5's own error printing and keeps HDF5 from
/// closing files at exit, which would be a collective call that a failed job cannot make.
void start_library();

std::string library_version();

/// Owns an HDF5 identifier of any kind.
class Handle {
public:
    Handle() = default;
    explicit Handle(hid_t id) : id_(id) {}
    Handle(Handle&& other) noexcept : id_(other.release()) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Handle() {
        if (id_ >= 0) H5Idec_ref(id_);
    }

    operator hid_t() const { return id_; }
    hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

private:
    hid_t id_ = H5I_INVALID_HID;
};

/// HDF5's most specific reason for the call that just failed.
std::string last_reason();

/// Access properties without file locks, which many cluster file systems lack.
Handle file_access();

/// Fixed-length UTF-8, padded with zero bytes; or of variable length, for H5T_VARIABLE.
Handle text_type(std::size_t width);

template <class T>
hid_t native_type() {
    if constexpr (std::is_enum_v<T>) return native_type<std::underlying_type_t<T>>();
    if constexpr (std::is_same_v<T, float>) return H5T_NATIVE_FLOAT;
    if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
    if constexpr (std::is_same_v<T, std::uint8_t>) return H5T_NATIVE_UINT8;
    if constexpr (std::is_same_v<T, std::uint16_t>) return H5T_NATIVE_UINT16;
    if constexpr (std::is_same_v<T, std::int32_t>) return H5T_NATIVE_INT32;
    if constexpr (std::is_same_v<T, std::int64_t>) return H5T_NATIVE_INT64;
    if constexpr (std::is_same_v<T, std::uint64_t>) return H5T_NATIVE_UINT64;
}

}  // namespace ucmf::h5
