#!/usr/bin/env bash
# Run a survey through a real one-node Slurm, and compare its numbers with a local run's.
#   sudo tests/slurm_check.sh CONFIG
# Needs Debian's slurm-wlm, munge and iproute2, and `microzone` with the `slurm` extra on PATH.
# The cluster lives in namespaces of its own: it has only loopback, and ends with this script.
set -euo pipefail
config=$(realpath "$1")
if [ -z "${INSIDE_NAMESPACES:-}" ]; then
    INSIDE_NAMESPACES=1 exec unshare --net --uts --mount --pid --fork --mount-proc --kill-child "$0" "$config"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, getaddrinfo tells Slurm there is no IPv4

state=$(mktemp -d)
chmod 755 "$state"
mkdir "$state/controller" "$state/node"
# Seen only in these namespaces. SLURM_CONF would not do: the executor drops it from jobs.
mount -t tmpfs none /etc/slurm
trap 'scontrol shutdown || true; sleep 1; rm -rf "$state"' EXIT
cat > /etc/slurm/slurm.conf <<CONF
ClusterName=microzone
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
JobCompType=jobcomp/filetxt
JobCompLoc=$state/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc --all) RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mungekey --create --keyfile "$state/munge.key"
munged --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --log-file "$state/munge.log" --seed-file "$state/munge.seed"
slurmctld
slurmd
for _ in $(seq 15); do
    [ "$(timeout 3 sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
    sleep 1
done
sinfo | grep idle || { cat "$state"/*.log; exit 1; }

# This cluster keeps no accounts, so job states come from squeue rather than sacct.
microzone run "$config" --output "$state/cluster" -- --profile slurm \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 3 \
    || { find "$state/cluster" -name '*.log' -exec tail -n 25 {} +; exit 1; }
microzone run "$config" --output "$state/local" >/dev/null 2>&1
for name in stations.csv validation.csv rasters; do
    diff -r "$state/cluster/$name" "$state/local/$name"
done
completed=$(grep -c JobState=COMPLETED "$state/jobs.txt")
echo "$(sinfo --version) completed $completed jobs; tables and rasters equal a local run's."
