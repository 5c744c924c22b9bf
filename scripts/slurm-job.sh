#!/usr/bin/env bash
# sbatch slurm-job.sh CONFIG DIR: runs CONFIG, and goes back into the queue until it has finished.
# This script has not been run on a cluster. Try it with a short time first, and adapt it to your site.
#SBATCH --job-name=mdpworm
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Ten minutes short of --time, for the last sweep, the checkpoint and the results.
seconds=$((24 * 3600 - 600))

# Each rank starts a thread on every core that it is not bound away from.
mpirun --bind-to none mdpworm run "${1:?give a config}" -o "${2:?give a directory}" --time-limit "$seconds"
status=$?
if ((status == 75)); then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
