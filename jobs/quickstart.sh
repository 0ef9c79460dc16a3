#!/bin/bash
# Installs what is missing, builds build/ucmf_mpi, and trains the demo graph on 2 ranks.
set -euo pipefail
# shellcheck source=setup.sh
source "$(dirname "$(realpath "$0")")/setup.sh"
(($# == 0)) || die "usage: jobs/quickstart.sh"

install_for_building
build ucmf_mpi
launch 2 "$ucmf" train --input demo --output "$build_dir/demo.h5" --overwrite
