#!/usr/bin/env bash
# A worker for each task: sbatch --nodes 8 --exclusive slurm-job.sh run pagerank INPUT -o ranks.tsv
set -euo pipefail

WEFT_SECRET=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export WEFT_SECRET
nodes=$(scontrol show hostnames "$SLURM_JOB_NODELIST")
# The port follows from the job, so that jobs can share a node.
exec srun --cpu-bind=none weft "$@" --coordinator "${nodes%%$'\n'*}:$((20000 + SLURM_JOB_ID % 10000))"
