#!/usr/bin/env bash
# sbatch [OPTION]... slurm-job.sh CONFIG DIR [OPTION]...: runs CONFIG, and goes back into the queue until it has finished.
# The last options are those of `mdpworm run`. Those of sbatch replace the lines below: sbatch --time=2:00:00 --mem=8G ...
# It has been tried on one node only. Try it with a short time first, and adapt it to your site.
#SBATCH --job-name=mdpworm
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
# All of each node's memory. On a shared node, ask for what `mdpworm check` says.
#SBATCH --mem=0
#SBATCH --time=24:00:00
# Ten minutes before the end, for the last sweep, the checkpoint and the results. B: sends it to this shell alone.
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -u
: "${1:?give a config}" "${2:?give a directory}"

# A shell runs a trap only between commands or in `wait`, so the run goes into the background.
# mpirun passes on USR1, but kills its ranks soon after TERM.
child=
was_ended=false
pass_on() { if [[ -n $child ]]; then kill -USR1 "$child" 2>/dev/null; fi; }
trap pass_on USR1
trap 'was_ended=true; pass_on' TERM

# Each rank starts a thread on every core of its share.
mpirun --bind-to none mdpworm run "$1" -o "$2" "${@:3}" &
child=$!
# A signal ends `wait` early. Once the child is gone, `wait` still knows its status.
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
status=$?

# TERM comes from scancel, or from Slurm, which then decides itself whether the job goes back.
if ((status == 75)) && ! $was_ended; then
  # One task of an array has the array's own number as its SLURM_JOB_ID, which would requeue them all.
  if [[ -n ${SLURM_ARRAY_TASK_ID-} ]]; then exec scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"; fi
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
