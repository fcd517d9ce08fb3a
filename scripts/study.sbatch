#!/usr/bin/env bash
#SBATCH --job-name=hopsnd-study
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=5G
#SBATCH --time=04:00:00
#SBATCH --output=hopsnd-study-%A-%a.log
#
# Runs `hopsnd sweep` or `hopsnd compare` as a Slurm job array, one shard per task:
#
#   sbatch --array=1-16 scripts/study.sbatch compare networks/*.txt -K 1,2,3 -L 3,4,5
#   hopsnd report runs/shard-*.csv -o report.html
#
# If tasks run out of time, submit the same command again: each shard resumes. Keep --mem-per-cpu
# above hopsnd's --memory-limit, so that a run stops by itself before Slurm kills the task.
#
# HOPSND  the program [hopsnd]
# RUNS    the folder of the run tables [runs]
# SHARDS  the number of shards [the size of the array]; set it to submit only some tasks
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit 2
}

[[ -n ${SLURM_ARRAY_TASK_ID:-} ]] || fail "submit this script with sbatch --array=1-N"
[[ ${1:-} == sweep || ${1:-} == compare ]] || fail "the first argument must be sweep or compare"
if [[ -z ${SHARDS:-} ]]; then
  [[ ${SLURM_ARRAY_TASK_MIN:?}-${SLURM_ARRAY_TASK_MAX:?} == "1-${SLURM_ARRAY_TASK_COUNT:?}" ]] ||
    fail "the array must be 1-N, or SHARDS must give N"
  SHARDS=$SLURM_ARRAY_TASK_COUNT
fi

folder=${RUNS:-runs}
mkdir -p "$folder"
exec "${HOPSND:-hopsnd}" "$@" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" \
  --output "$folder/shard-$SLURM_ARRAY_TASK_ID-of-$SHARDS.csv"
