#!/bin/bash
# jobs/test.sh [DATA]
#
# Installs what is missing, builds, and runs the tests. Those on real graphs read them from the
# folder DATA. They skip without it, as do those that need Chromium, or SLURM and root.
set -euo pipefail
# shellcheck source=setup.sh
source "$(dirname "$(realpath "$0")")/setup.sh"
[[ $# -le 1 && ${1:-} != -* ]] || die "usage: jobs/test.sh [FOLDER OF REAL GRAPHS]"
[[ $# -eq 0 || -d $1 ]] || die "$1 is not a folder"
data=${1:+$(realpath "$1")}

install_for_testing
build all -DBUILD_TESTING=ON -DUCMF_TEST_DATA="$data"
ctest --test-dir "$build_dir" --output-on-failure --no-tests=error --parallel "$(nproc)"
