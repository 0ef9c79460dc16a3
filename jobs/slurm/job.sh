# shellcheck shell=bash
# Sourced by the batch scripts. It loads the site's settings and ../lib.sh, and makes `launch` use
# srun. sbatch runs a copy of a script, so each one asks squeue where the original is.

# With --signal=B:USR1@SECONDS, the warning of the time limit comes to this shell, which hands it
# on. Sent straight to the ranks, it would be lost between two steps of a script.
warned=false step=
trap 'warned=true; kill -USR1 $step 2>/dev/null || true' USR1

slurm_dir=$(dirname "$(realpath "${BASH_SOURCE[0]}")")

set +u  # Module systems read unset variables.
# shellcheck source=site.sh
source "$slurm_dir/site.sh"
# shellcheck source=/dev/null
if [[ $UCMF_SITE ]]; then source "$UCMF_SITE"; fi
set -u

# shellcheck source=../lib.sh
source "$slurm_dir/../lib.sh"
export MPIEXEC=srun
BASH_ARGV0=$SLURM_JOB_NAME # For messages: the copy is called slurm_script.

# When one rank has ended, srun gives the others this many seconds, so a dead rank hangs no job.
# --kill-on-bad-exit would also kill ranks that are just leaving, and hide their exit code.
export SLURM_WAIT=${SLURM_WAIT:-30}

# train_resumably RANKS GRAPH RESULT [OPTION...]
#
# Trains with a checkpoint beside RESULT. On the warning the ranks save and exit with 75; the job
# is then requeued, and starts its script again.
train_resumably() {
    local ranks=$1 graph=$2 result=$3 status
    shift 3
    if $warned; then requeue; fi
    # In the background, since a shell runs no trap while a command is in the foreground.
    srun --ntasks="$ranks" "$ucmf" train --input "$graph" --output "$result" \
        --checkpoint "$result.checkpoint" "$@" &
    step=$!
    while true; do
        wait "$step" && status=0 || status=$?
        kill -0 "$step" 2>/dev/null || break # The trap ends a wait, too.
    done
    step=
    # Ranks that are still starting die of the signal, with no work to lose.
    if ((status == 75 || status == 128 + $(kill -l USR1))); then requeue; fi
    return "$status"
}

requeue() {
    if ((${SLURM_RESTART_COUNT:-0} < UCMF_MAX_REQUEUES)); then
        echo "Requeueing, to go on from the checkpoint"
        scontrol requeue "$(this_job)" && exit 75
    fi
    echo "Not requeued: submit the same command to go on from the checkpoint"
    exit 75
}

# One task of an array has the array's own id, which alone would stand for all its tasks.
this_job() {
    if [[ -v SLURM_ARRAY_TASK_ID ]]; then
        echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
        echo "$SLURM_JOB_ID"
    fi
}

# after_array SCRIPT [ARGUMENT...]
#
# Submits a one-rank job that starts when every task of this array has succeeded.
after_array() {
    sbatch --dependency="afterok:$SLURM_ARRAY_JOB_ID" --kill-on-invalid-dep=yes \
        --nodes=1 --ntasks=1 --partition="$SLURM_JOB_PARTITION" \
        ${SLURM_JOB_ACCOUNT:+--account="$SLURM_JOB_ACCOUNT"} "$@"
}
