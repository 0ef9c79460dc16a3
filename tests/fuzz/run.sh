#!/usr/bin/env bash
# Fuzzes the readers under AddressSanitizer and UndefinedBehaviorSanitizer, one target at a time.
# Usage: tests/fuzz/run.sh [PROCESSOR_SECONDS [TARGET...]]
# Needs clang with libFuzzer (CXX), pkg-config, NumPy and SciPy. Its files stay in build/fuzz.
set -euo pipefail

cd "$(dirname "$0")/../.."
seconds=${1:-600}
shift || true
work=build/fuzz
compiler=${CXX:-clang++-16}
read -ra mpi_flags <<<"$(pkg-config --cflags mpi-c)"
read -ra mpi_libraries <<<"$(pkg-config --libs mpi-c)"
flags=(-std=c++20 -O1 -gline-tables-only -Iinclude -Itests -D_GLIBCXX_ASSERTIONS
       "${mpi_flags[@]}" -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX
       "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)

mkdir -p "$work"
# The sources of each folder are compiled as one unit, which takes a fraction of the time.
objects=()
compile() {
  local unit=$work/$1 source
  for source in "${@:2}"; do
    # These parse nothing themselves, and need HDF5, matio or a configured build.
    case ${source##*/} in input.cpp | load_graph.cpp | native_file.cpp | mat.cpp | h5ad.cpp | version.cpp) continue ;; esac
    echo "#include \"$source\""
  done >"$unit.cpp"
  objects+=("$unit.o")
  ${CMAKE_CXX_COMPILER_LAUNCHER:-} "$compiler" "${flags[@]}" -I. -c "$unit.cpp" -o "$unit.o"
}
compile targets tests/fuzz/fuzz_readers.cpp src/graph/{adjacency,builder,features,ownership,relations}.cpp \
  src/formats/{parallel/plain_rows,parallel/slices,schema_file/schema_json}.cpp \
  src/partition/partition_file.cpp src/results/stored/vector_text.cpp
for folder in src/{core,comm,text,formats} src/formats/{arrays,edges,exports,layouts,nodes}; do
  compile "$(basename "$folder")" "$folder"/*.cpp
done
"$compiler" "${flags[@]}" "${objects[@]}" "${mpi_libraries[@]}" \
  -lfmt -lz -lzip -lzstd -llzma -lbz2 -lpugixml -lutf8proc -o "$work/fuzz_readers"

"${PYTHON:-/usr/bin/python3}" tests/fuzz/make_seeds.py "$work/inputs"
if (($# == 0)); then set -- "$work"/inputs/*; fi
export ASAN_OPTIONS=${ASAN_OPTIONS:-quarantine_size_mb=32:malloc_context_size=4}
out_of_time=$((128 + $(kill -l XCPU)))
for target in "${@##*/}"; do
  # libFuzzer's own limit goes by the clock, of which a busy machine gives a target only a share.
  status=$(
    ulimit -c 0 && ulimit -S -t "$seconds"
    UCMF_FUZZ_TARGET=$target "$work/fuzz_readers" "$work/inputs/$target" -max_len=4096 -entropic=0 \
      -timeout=120 -malloc_limit_mb=512 -artifact_prefix="$work/$target-" 2>"$work/$target.log" || echo $?
  )
  if ((status != out_of_time)); then
    tail -n 40 "$work/$target.log"
    exit 1
  fi
  echo "$target: $(tail -n 1 "$work/$target.log")"
done
