#!/usr/bin/env bash
# An array of workers that may be preempted at any time:
#
#   sbatch --array=1-100 workers.sbatch HOST:PORT [--credentials DIR]
#
# Options to sbatch override those below. SUBFLOOR names the program if it is not on the PATH.
#
#SBATCH --job-name=subfloor
#SBATCH --array=1-10
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=subfloor-%A-%a.log
set -euo pipefail

# Slurm sends SIGTERM, and by default SIGKILL 30 seconds later.
exec "${SUBFLOOR:-subfloor}" worker --threads "$SLURM_CPUS_PER_TASK" --drain 20s \
  --server "${1:?give the coordinator as HOST:PORT}" "${@:2}"
