#!/usr/bin/env bash
# Starts a one-node Slurm in a network namespace of its own, runs deploy/slurm.sh with one task
# requeued, and compares the merged result with an unsharded run.
# It needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    # With its own process ids too, every daemon ends when this script does.
    exec unshare --net --pid --fork --mount-proc --kill-child "$0" --inside
fi
root=$(cd "$(dirname "$0")/.." && pwd)
export SSZDIFF=${SSZDIFF:-$root/target/release/sszdiff}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

ip link set lo up
# Slurm resolves addresses only where an interface other than loopback has one.
ip link add inner type veth peer name outer
ip address add 192.0.2.1/32 dev inner
ip link set inner up

head -c 1024 /dev/urandom >munge.key
chmod 400 munge.key
munged --force --key-file="$work/munge.key" --socket="$work/munge.sock" --pid-file="$work/munge.pid" \
    --log-file="$work/munge.log" --seed-file="$work/munge.seed"
node=$(hostname -s)
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=$node(127.0.0.1)
AuthInfo=socket=$work/munge.sock,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MpiDefault=none
NodeName=$node NodeAddr=127.0.0.1 CPUs=3
PartitionName=all Nodes=ALL Default=YES
END
mkdir state spool
slurmctld
slurmd

wait_until() {
    for _ in $(seq 1500); do
        if "$@"; then return; fi
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    tail slurmctld.log slurmd.log campaign/logs/* >&2
    exit 1
}
has_progress() { grep -qs '"iterations": [1-9]' campaign/shard-1/runs/*.json && grep -qs 'inputs, ' campaign/logs/shard-1.log; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

flags=(--types 'shape.*' --known none --seed 7 --iterations 2000000 --stats-every 2500ms)
read -r _ array _ _ < <("$root/deploy/slurm.sh" 3 campaign "${flags[@]}")
wait_until has_progress
scontrol requeue "${array}_1"
wait_until queue_is_empty
grep 'resuming after [1-9]' campaign/logs/shard-1.log

"$SSZDIFF" run "${flags[@]}" --report-dir whole --json >whole.json 2>/dev/null || [[ $? == 1 ]]
"$SSZDIFF" report campaign/merged --json >merged.json
PYTHONPATH=$root/scripts python3 -B - <<'END'
import json
from common import Tally, outcome

tally = Tally()
tally.compare("the merged shards", *(outcome(json.load(open(name))) for name in ("merged.json", "whole.json")))
tally.finish("slurm")
END
