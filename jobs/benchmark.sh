#!/bin/bash
# jobs/benchmark.sh DATA [PART...] [--torch-peer FILE] [--force2vec PROGRAM] [--repeats N]
#
# Measures this program beside its peers and the machine's limits. --help lists the parts, and
# docs/performance.md explains them. Run it on an idle machine.
set -euo pipefail
# shellcheck source=lib.sh
source "$(dirname "$(realpath "$0")")/lib.sh"

# The system's Python sees the distribution's NumPy and gensim. For a current PyTorch, set PYTHON to
# that of packaging/benchmarks.yml.
python=${PYTHON:-/usr/bin/python3}
UCMF=$ucmf exec "$python" -B "$jobs_dir/benchmarks/main.py" "$@"
