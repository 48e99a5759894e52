#!/usr/bin/env bash
# A Slurm job that puts itself back in the queue until its run is done:
#     sbatch --ntasks=256 requeue.sbatch CASE RESULTS_DIR
# Keep WALL_TIME a little under --time. With [checkpoint] in the case, the run also survives a dead node.
# LAUNCHER=srun, or "srun --mpi=pmix", takes the place of mpirun.
#SBATCH --job-name=yeenest
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

read -ra launcher <<<"${LAUNCHER:-mpirun}"

# With no checkpoint yet, --restart starts from step 0.
"${launcher[@]}" "${YEENEST:-yeenest}" run "$1" -o "$2" --restart --wall-time "${WALL_TIME:-3:55:00}"
status=$?
if [ $status -eq 75 ]; then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
