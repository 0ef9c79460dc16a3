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

# srun would inherit sbatch's --export=NONE, the default at some sites, and lose those modules.
export SLURM_EXPORT_ENV=ALL

# When one rank has ended, srun gives the others this many seconds, so a dead rank hangs no job.
# --kill-on-bad-exit would also kill ranks that are just leaving, and hide their exit code.
export SLURM_WAIT=${SLURM_WAIT:-30}

# No script has "#SBATCH --ntasks", which would overrule -N and --ntasks-per-node on the command
# line. So the job has the ranks that were asked for in either way, or else one for each CPU.
ranks_by_node=()
for entry in ${SLURM_TASKS_PER_NODE//,/ }; do # As in "64(x3),32".
    [[ $entry =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] || die "cannot read SLURM_TASKS_PER_NODE"
    for ((copy = 0; copy < ${BASH_REMATCH[3]:-1}; ++copy)); do
        ranks_by_node+=("${BASH_REMATCH[1]}")
    done
done
# shellcheck disable=SC2034
job_ranks=$(IFS=+ && echo "$((${ranks_by_node[*]}))")
unset SLURM_NTASKS_PER_NODE # It would contradict a smaller step.

# fewest_nodes RANKS: left to itself, srun spreads a small step over all of the job's nodes.
fewest_nodes() {
    local nodes=0 left=$1 room
    for room in "${ranks_by_node[@]}"; do
        if ((left > 0)); then nodes=$((nodes + 1)) left=$((left - room)); fi
    done
    echo "$nodes"
}

# train_resumably RANKS GRAPH RESULT [OPTION...]
#
# Trains with a checkpoint beside RESULT. On the warning the ranks save and exit with 75; the job
# is then requeued, and starts its script again.
train_resumably() {
    local ranks=$1 graph=$2 result=$3 status
    shift 3
    if $warned; then requeue; fi
    # In the background, since a shell runs no trap while a command is in the foreground.
    srun --nodes="$(fewest_nodes "$ranks")" --ntasks="$ranks" \
        "$ucmf" train --input "$graph" --output "$result" --checkpoint "$result.checkpoint" "$@" &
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
