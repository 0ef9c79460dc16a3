#!/usr/bin/env bash
# Runs the paper's experiments on this machine, and leaves a page with our figures beside its own.
set -euo pipefail
# shellcheck source=lib.sh
source "$(dirname "$(realpath "$0")")/lib.sh"
# shellcheck source=paper/cells.sh
source "$jobs_dir/paper/cells.sh"

usage="Usage: ${0##*/} DATA [OPTION...]

Runs Tables 1 to 4 and Figures 1 and 2 on the graphs that get_datasets.sh left in DATA, and writes
FOLDER/paper.html. Finished cells are skipped, so the same command goes on after an interruption.

  --output FOLDER   where the results go (default paper-results, or paper-quick)
  --runs R          runs a cell (default 10)
  --only PATTERN    only the cells that match; may be repeated. For example table2, 'cora-*',
                    deepwalk, flickr-figure2 or pubmed-gcn
  --cores C         run cells side by side on C cores (default all)
  --quick           Cora alone, with 2 runs of 5 cycles: a check that everything works
  --list            list the cells and their state, and run nothing

Example, with 3 runs for two slow baselines and 10 for the rest:
  ${0##*/} data --only deepwalk --only node2vec --runs 3
  ${0##*/} data"

if [[ " $* " == *" --help "* || ${1-} == -h ]]; then
    echo "$usage"
    exit
fi
parse_selection "$@"
cores=$(nproc) list=false
set -- "${unknown[@]}"
while (($# > 0)); do
    case $1 in
    --list) list=true ;;
    --cores=*) cores=${1#*=} ;;
    --cores) cores=${2-} && (($# > 1)) && shift ;;
    *) die "unknown option '$1'; see --help" ;;
    esac
    shift
done
[[ $cores =~ ^[1-9][0-9]*$ ]] || die "--cores must be a positive integer, not '$cores'"

if $list; then
    for line in "${cells[@]}"; do
        describe_cell "$line"
        if [[ -e $cell_result ]]; then state=finished; else state=pending; fi
        printf '%-32s %-9s %-15s -n %s %s\n' "$cell" "$state" "$cell_shown_in" "$cell_ranks" "${cell_options[*]}"
    done
    exit
fi

run_cell() {
    local log=$folder/$cell.log
    SECONDS=0
    if (launch "$cell_ranks" "$ucmf" train --input "$(find_graph "$cell_graph")" \
        --output "$cell_result" "${cell_options[@]}") >"$log" 2>&1; then
        echo "$cell: done in $SECONDS s" >&2
    else
        echo "$cell: FAILED, see $log. $(grep -m 1 '^ucmf_mpi: ' "$log")" >&2
    fi
}

# Waits until RANKS more ranks fit on the cores, or nothing else runs.
declare -A ranks_of
wait_for_room() {
    local busy job
    while true; do
        busy=0
        for job in $(jobs -rp); do busy=$((busy + ranks_of[$job])); done
        ((busy > 0 && busy + $1 > cores)) || return 0
        wait -n || true
    done
}

# Each cell is a process group, so that this can end its launcher and ranks too.
stop_cells() {
    local job
    for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done
    wait
    exit 1
}

launch 1 "$ucmf" --help >/dev/null
prepare_folder
# Launchers that do not know of each other would all bind to the first cores.
export OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
trap stop_cells INT TERM HUP
for line in "${cells[@]}"; do
    describe_cell "$line"
    [[ ! -e $cell_result ]] || continue
    wait_for_room "$cell_ranks"
    set -m
    run_cell &
    set +m
    ranks_of[$!]=$cell_ranks
done
wait

failed=0
for line in "${cells[@]}"; do
    describe_cell "$line"
    [[ -e $cell_result ]] || failed=$((failed + 1))
done
if ((failed < ${#cells[@]})); then
    launch 1 "$ucmf" report --paper "$folder" --output "$folder/paper.html" --overwrite
fi
if ((failed > 0)); then
    echo "${0##*/}: $failed of ${#cells[@]} cells failed; the same command tries them again" >&2
    exit 1
fi
