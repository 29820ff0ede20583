#!/bin/sh
# One task of the job array. All that varies comes as arguments, so nothing needs quoting:
# WORKDIR FOLDER SHARDS EXTENSION PROGRAM COMMAND ARG...
workdir=$1 stem=$2/shard-$SLURM_ARRAY_TASK_ID shards=$3 extension=$4 program=$5 command=$6
shift 6
attempt=$stem.$SLURM_ARRAY_JOB_ID
exec >>"$attempt.log" 2>&1

# Not every cluster hides the processors that belong to other jobs.
export GOMAXPROCS="${SLURM_CPUS_ON_NODE:-1}"
echo "shard $SLURM_ARRAY_TASK_ID/$shards on $SLURMD_NODENAME, processors: $GOMAXPROCS"

if cd "$workdir"; then
	"$program" "$command" "--shard=$SLURM_ARRAY_TASK_ID/$shards" "--out=$stem$extension" "$@" >/dev/null
	status=$?
else
	status=2
fi
echo "$status" >"$attempt.exit"
exit "$status"
