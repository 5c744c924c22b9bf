# For scripts that run in stages: `stage TITLE` starts the next one, and their times are printed at the end.
# shellcheck shell=bash

STAGE_TITLES=()
STAGE_STARTS=()

stage() {
  echo "== $1"
  STAGE_TITLES+=("$1")
  STAGE_STARTS+=("$SECONDS")
}

print_stages() {
  local i ends=("${STAGE_STARTS[@]:1}" "$SECONDS")
  echo "== Seconds on $JOBS cores of$(sed -n '/^model name/{s/.*://p;q}' /proc/cpuinfo)"
  for i in "${!STAGE_TITLES[@]}"; do printf '%6d  %s\n' $((ends[i] - STAGE_STARTS[i])) "${STAGE_TITLES[i]}"; done
  printf '%6d  in all\n' "$SECONDS"
}
trap print_stages EXIT
