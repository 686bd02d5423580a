#!/bin/bash
# Runs a command beside a Slurm cluster of this machine alone, which listens on loopback only.
set -euo pipefail
cluster=$(mktemp -d)
chmod 755 "$cluster"
trap 'jobs -p | xargs -r kill; wait; rm -rf "$cluster"' EXIT
node=$(hostname -s)
export SLURM_CONF=$cluster/slurm.conf
printf '%s\n' > "$SLURM_CONF" \
  ClusterName=test "SlurmctldHost=$node(127.0.0.1)" "SlurmUser=$(id -un)" "SlurmdUser=$(id -un)" \
  CommunicationParameters=NoCtldInAddrAny,NoInAddrAny "AuthInfo=socket=$cluster/munge" \
  "StateSaveLocation=$cluster" "SlurmdSpoolDir=$cluster" "SlurmctldPidFile=$cluster/slurmctld.pid" "SlurmdPidFile=$cluster/slurmd.pid" \
  ProctrackType=proctrack/linuxproc SelectType=select/cons_tres SlurmdParameters=config_overrides \
  SchedulerParameters=batch_sched_delay=0,sched_min_interval=0 \
  "NodeName=$node NodeAddr=127.0.0.1 CPUs=8" "PartitionName=test Nodes=ALL Default=YES"
install -m 600 <(head -c 128 /dev/urandom) "$cluster/key"
munged --foreground --force --key-file "$cluster/key" --socket "$cluster/munge" \
  --pid-file "$cluster/munged.pid" --seed-file "$cluster/seed" &> /dev/null &
for _ in {1..100}; do [ -S "$cluster/munge" ] || sleep 0.1; done
for daemon in slurmctld slurmd; do $daemon -D &> /dev/null & done
for _ in {1..60}; do [ "$(sinfo --noheader --format %t 2> /dev/null)" = idle ] || sleep 0.5; done
timeout 200 "$@"
