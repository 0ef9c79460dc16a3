#!/bin/bash
# with_slurm.sh COMMAND...: runs COMMAND beside a real, private SLURM of one node.
set -euo pipefail
# shellcheck source=isolate.sh
source "$(dirname "$0")/isolate.sh"
need munged mungekey slurmctld slurmd sbatch
isolate "$@"

# SLURM resolves no name unless there is an address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
export OMPI_MCA_oob_tcp_if_include=lo

home=/run/slurm
mkdir -p $home/state $home/spool /run/munge
export SLURM_CONF=$home/slurm.conf
echo CgroupPlugin=cgroup/v1 >$home/cgroup.conf # Without it, slurmd needs a mounted cgroup.
cat >$SLURM_CONF <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
MailProg=/bin/true
KillWait=10
MinJobAge=3600
TmpFS=$TMPDIR
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldLogFile=$home/slurmctld.log
SlurmdLogFile=$home/slurmd.log
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=main Nodes=ALL Default=YES
CONF

mungekey --create --keyfile=$home/munge.key
munged --key-file=$home/munge.key --log-file=$home/munge.log --seed-file=$home/munge.seed
slurmctld -c
slurmd -N localhost

show_logs() {
    tail -n 30 $home/slurm*.log
    exit 1
}

until [[ $(sinfo --noheader --format=%t) == idle ]]; do
    ((SECONDS < 60)) || show_logs
    sleep 0.2
done
"$@" || show_logs
