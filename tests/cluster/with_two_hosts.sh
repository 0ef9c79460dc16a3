#!/bin/bash
# with_two_hosts.sh COMMAND...: runs COMMAND on the first of two private hosts that share a link.
# It gets their addresses in $HOSTS, and a stand-in for ssh in $REMOTE_SHELL.
set -euo pipefail
# shellcheck source=isolate.sh
source "$(dirname "$0")/isolate.sh"
isolate "$@"

first=10.77.0.1 second=10.77.0.2
ip netns add $second || skip "a second network namespace cannot be made"
ip link add wire type veth peer name wire netns $second || skip "the kernel has no veth"
ip address add $first/24 dev wire
ip link set wire up
ip -n $second address add $second/24 dev wire
ip -n $second link set wire up
ip -n $second link set lo up

hostname $first
export HOSTS=$first,$second REMOTE_SHELL
REMOTE_SHELL=$(dirname "$(realpath "$0")")/remote_shell.sh
"$@" || exit
