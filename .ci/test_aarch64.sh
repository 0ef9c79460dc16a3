#!/bin/bash
# Cross-compiles the kernels and their tests for AArch64, and runs them under qemu-user.
# Nothing else is built, so the only AArch64 library that it needs is Highway's.
set -euo pipefail
cd "$(dirname "$(realpath "$0")")/.."
build=$PWD/build-aarch64
mkdir -p "$build"/apt/partial

# With package lists of its own, so that the system gains no second architecture.
apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
    -o Dir::State::Lists="$build/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$build/apt")
if [[ ! -d $build/highway ]]; then
    "${apt[@]}" update
    (cd "$build" && "${apt[@]}" download libhwy1 && dpkg-deb --extract libhwy1_*.deb highway)
fi
libraries=$build/highway/usr/lib/aarch64-linux-gnu

# The fixtures that use MPI or graphs are declared, but never called: the linker drops them.
read -ra mpi_headers < <(mpicxx.openmpi --showme:compile)
compile=(aarch64-linux-gnu-g++ -std=c++20 -Wall -Wextra -Werror -Wno-restrict -ffunction-sections
    -Wno-missing-field-initializers -DFMT_HEADER_ONLY -DOMPI_SKIP_MPICXX -Iinclude -Isrc -Itests
    -isystem /usr/include/eigen3 -idirafter /usr/include "${mpi_headers[@]}" -c)
{
    echo '#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN'
    printf '#include "%s"\n' tests/kernels/*.cpp tests/support/fixtures.cpp \
        src/core/{huge_pages,matrix,memory,text}.cpp src/model/initialise.cpp
} >"$build/tests.cpp"
"${compile[@]}" -I. -O0 "$build/tests.cpp" -o "$build/tests.o" &
for kernel in src/kernels/*.cpp; do
    "${compile[@]}" -O2 "$kernel" -o "$build/$(basename "$kernel").o"
done
wait $!
aarch64-linux-gnu-g++ "$build"/*.o "$libraries"/libhwy.so.1 -Wl,--gc-sections -o "$build/tests"
qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH="$libraries" "$build/tests"
