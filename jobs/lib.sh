# shellcheck shell=bash
# Sourced by the job scripts, in the checkout or installed. It gives them:
#
#   $jobs_dir                  the folder of this file
#   $ucmf                      the program: $UCMF, else the checkout's, else the installed one
#   launch RANKS COMMAND...    runs COMMAND on RANKS ranks
#   die MESSAGE                ends the script with exit code 2
#
# $MPIEXEC names another launcher than mpirun, with its options if any: "srun --mpi=pmix".

jobs_dir=$(dirname "$(realpath "${BASH_SOURCE[0]}")")

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 2
}

# Where there is no program yet, this prints the path at which a build will leave it.
find_program() {
    local built=${jobs_dir%/*}/build/ucmf_mpi installed=${jobs_dir%/*/*/*}/bin/ucmf_mpi
    if [[ -x $built ]]; then
        echo "$built"
    elif [[ $jobs_dir == */ucmf_mpi/jobs && ! -e $jobs_dir/../CMakeLists.txt && -x $installed ]]; then
        echo "$installed"
    else
        command -v ucmf_mpi || echo "$built"
    fi
}

ucmf=${UCMF:-$(find_program)}
if [[ $ucmf == */* && $ucmf != /* ]]; then ucmf=$PWD/$ucmf; fi

launch() {
    local ranks=$1 launcher=("${MPIEXEC:-mpirun}")
    shift
    [[ $ranks =~ ^[1-9][0-9]*$ ]] || die "the rank count must be a positive integer, not '$ranks'"
    command -v "$1" >/dev/null || die "cannot run $1: build it with jobs/quickstart.sh, or set UCMF"
    if ((ranks == 1)); then
        "$@" </dev/null
        return
    fi
    command -v "${launcher[0]}" >/dev/null || read -ra launcher <<<"${launcher[0]}"
    command -v "${launcher[0]}" >/dev/null || die "cannot run ${launcher[0]}: load MPI, or set MPIEXEC"
    # Variables rather than flags, because other launchers ignore them. The last is for OpenMPI 5.
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
        PRTE_MCA_rmaps_default_mapping_policy=${PRTE_MCA_rmaps_default_mapping_policy:-:oversubscribe} \
        "${launcher[@]}" -n "$ranks" "$@" </dev/null
}
