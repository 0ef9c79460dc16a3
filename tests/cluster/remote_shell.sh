#!/bin/bash
# remote_shell.sh HOST COMMAND...: as ssh would, for a host that is a network namespace. MPI tells
# hosts apart by name, so the command gets its own.
set -euo pipefail
while [[ $1 == -* ]]; do shift; done
host=$1
shift
exec ip netns exec "$host" unshare --uts bash -c "hostname $host; $*"
