#!/usr/bin/env bash
# Draws the pictures of docs/findings.md, time.md and compare.md again. Run it from the root of the checkout;
# DISPERSE names the binary if it is not on the PATH.
set -euo pipefail
disperse=${DISPERSE:-disperse}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trace=$scratch/trace.jsonl

# draw FLAW GRAIN [OPTION...]: both commands exit with 1, since they show a violation.
draw() {
  "$disperse" check "models/$1.toml" --grain "$2" --threads 1 --trace "$trace" >/dev/null || [ $? = 1 ]
  "$disperse" replay "$trace" --svg "docs/images/$1.svg" "${@:3}" >/dev/null || [ $? = 1 ]
}

for flaw in rank-as-size wait-for-resting unmarked-head stale-block unpinned-riders hasty-collapse \
  no-inform no-tiebreak ignore-doom ignore-lock double-wake leaky-pins; do
  draw "$flaw" party
done
draw barrier-by-port robot

# plot NAME ARGUMENT...
plot() {
  "$disperse" compare "${@:2}" --svg "docs/images/$1.svg" >/dev/null
}

ours=subsume,subsume-volume,subsume-linear,subsume-linear-volume
table=$ours,independent,id-priority,passes,zombie
plot time turnstile:{1..5} carousel:{16,32,64,128} --algorithm subsume,subsume-linear --seeds 1 --plot time-ratio
plot dense-core ladder:{2..7} relay:{2,4,8,12,16} --algorithm $ours --seeds 1 --plot time-ratio
plot table-1 random --sizes 64,256,1024 --sources sqrt --algorithm $table
plot factors comb:{4,8,16,32} tournament:{2,4,6,8} --algorithm $table --seeds 1 --plot time-ratio
plot port-one thirds:{16,32,64,128,256} --algorithm dfs,probe,port-one --seeds 1 --plot time
merging=(--algorithm "subsume-linear-volume,port-one-merge" --seeds 1 --plot time-per-robot)
plot port-one-merge complete lollipop --sizes 16,32,64,128,256,512 --sources sqrt --ports random "${merging[@]}"
plot port-one-merge-queues turnstile:{1..3} carousel:{6,8,11,16,23} relay:{3,4,6,8} "${merging[@]}"
