#!/usr/bin/env bash
# Submits a campaign as a Slurm array, and a job that merges its shards once all have ended.
#
#   deploy/slurm.sh SHARDS FOLDER --seed 1 --duration 2days [more flags of `sszdiff run`]
#
# FOLDER must be on a file system that the nodes share. sbatch takes a partition, a time limit and
# an account from its SBATCH_* variables. CPUS is the cores for each shard, and SSZDIFF the binary.
set -euo pipefail

case ${1:-} in
    --task)
        folder=$2/shard-$SLURM_ARRAY_TASK_ID
        shift 2
        # With --resume a first start and a start after a requeue are the same command.
        exec "$SSZDIFF" run --resume --shard auto --report-dir "$folder" --workers "$SLURM_CPUS_PER_TASK" "$@" ;;
    --merge)
        exec "$SSZDIFF" merge --out "$2/merged" "$2"/shard-*/ ;;
esac

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS FOLDER --seed N [flags of sszdiff run]" >&2
    exit 2
fi
shards=$1
mkdir -p "$2/logs"
folder=$(cd "$2" && pwd)
shift 2
SSZDIFF=$(command -v "${SSZDIFF:-sszdiff}") || { echo "error: sszdiff is not on the PATH; name it in SSZDIFF" >&2; exit 2; }
export SSZDIFF

array=$(sbatch --parsable --job-name=sszdiff --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-1}" \
    --requeue --open-mode=append --output="$folder/logs/shard-%a.log" "$0" --task "$folder" "$@")
# A shard that finds something exits with 1, so the merge waits for an end of any kind.
merge=$(sbatch --parsable --job-name=sszdiff-merge --dependency="afterany:${array%%;*}" \
    --output="$folder/logs/merge.log" "$0" --merge "$folder")
echo "array ${array%%;*} merge ${merge%%;*}"
