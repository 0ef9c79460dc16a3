#!/usr/bin/env bash
# Downloads the paper's five graphs from their authors' repositories, and checks every file.
set -euo pipefail
# shellcheck source=lib.sh
source "$(dirname "$(realpath "$0")")/lib.sh"

usage="Usage: ${0##*/} DATA [BASE_URL]

Downloads Cora, Citeseer and Pubmed into DATA/planetoid, and BlogCatalog and Flickr into DATA/lane.
Files that are there and correct are kept. BASE_URL is a mirror of
https://raw.githubusercontent.com, which serves OWNER/REPOSITORY/COMMIT/PATH."

if [[ ${1-} == --help || ${1-} == -h ]]; then
    echo "$usage"
    exit
fi
[[ ($# -eq 1 || $# -eq 2) && -n $1 && $1 != -* ]] || die "expected DATA [BASE_URL]; see --help"
data=$1
base_url=${2:-https://raw.githubusercontent.com}
[[ $base_url == *://* ]] || die "the base URL should look like https://HOST, not '$base_url'"

download() {
    if command -v curl >/dev/null; then
        curl --fail --silent --show-error --location --connect-timeout 30 --output "$2" --url "$1"
    elif command -v wget >/dev/null; then
        wget --no-verbose --tries=2 --timeout=30 --output-document="$2" -- "$1"
    else
        die "curl or wget is needed"
    fi
}

# What `git hash-object` prints, so that the list can be checked against the repositories.
blob_id() {
    { printf 'blob %d\0' "$(wc -c <"$1")"; cat -- "$1"; } | sha1sum | cut -d ' ' -f 1
}

partial=
trap 'rm -f -- "$partial"' EXIT
wrong=0
while read -r expected name address; do
    file=$data/$name
    if [[ -f $file ]]; then
        [[ $(blob_id "$file") != "$expected" ]] || continue
        echo "$file is not the authors' file; remove it and run this again" >&2
        wrong=$((wrong + 1))
        continue
    fi
    mkdir -p -- "${file%/*}" || die "cannot make the folder ${file%/*}"
    echo "Fetching $name" >&2
    partial=$file.partial
    if ! download "${base_url%/}/$address" "$partial" </dev/null; then
        echo "${0##*/}: cannot download ${base_url%/}/$address; run this again to go on" >&2
        exit 1
    fi
    if [[ $(blob_id "$partial") == "$expected" ]]; then
        mv -- "$partial" "$file"
    else
        echo "$name arrived with other content than the authors' file, and was discarded" >&2
        rm -- "$partial"
        wrong=$((wrong + 1))
    fi
done < <(grep -v '^#' "$jobs_dir/paper/datasets.txt")

if ((wrong > 0)); then
    echo "${0##*/}: $wrong of the files failed the check" >&2
    exit 1
fi
echo "The five graphs are in $data, and checked. Next: $jobs_dir/reproduce_paper.sh $(printf %q "$data")"
