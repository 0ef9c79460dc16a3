#!/bin/bash
# sbatch [SBATCH OPTION...] report.sbatch PAGE.html RESULT.h5...
#
# Sets results side by side, in the job's log and on a page.
#
#SBATCH --job-name=ucmf-report
#SBATCH --ntasks=1
#SBATCH --time=00:10:00
set -euo pipefail
script=$(squeue --noheader --format=%o --jobs="${SLURM_JOB_ID:?submit this script with sbatch}")
# shellcheck source=job.sh
source "$(dirname "${script%%.sbatch*}")/job.sh"

[[ $# -ge 2 ]] || die "usage: report.sbatch PAGE.html RESULT.h5..."
page=$1
shift
launch 1 "$ucmf" report "$@"
launch 1 "$ucmf" report "$@" --output "$page" --overwrite
