#!/usr/bin/env bash
# What the benchmarks share. It sets $root, and $DISPERSE unless that is set.
export LC_ALL=C
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
builds=${CARGO_TARGET_DIR:-$root/target}
if [ -z "${DISPERSE:-}" ]; then
  cargo build --release --locked --manifest-path "$root/Cargo.toml"
  DISPERSE=$builds/release/disperse
fi

# release COMMIT: builds the program as it was at that commit, and prints its path.
release() {
  mkdir -p "$builds/$1"
  git -C "$root" archive "$1" | tar -x -C "$builds/$1"
  cargo build --release --locked --manifest-path "$builds/$1/Cargo.toml" --target-dir "$builds/$1/target" >&2 &&
    echo "$builds/$1/target/release/disperse"
}

calc() { awk "BEGIN { print ($1) }"; }

# once BINARY ARGUMENT...: runs it with its report in $work/report. Sets $seconds and $kibibytes, and $finished to 0 if
# a limit cut the work short. The caller sets $work.
# shellcheck disable=SC2034,SC2154
once() {
  local start=$EPOCHREALTIME code=0 end
  /usr/bin/time -q -f %M -o "$work/usage" "$@" --json >"$work/report" 2>"$work/notes" || code=$?
  end=$EPOCHREALTIME
  seconds=$(calc "$end - $start") kibibytes=$(<"$work/usage") finished=$((code == 0))
  [ "$code" = 0 ] || [ "$code" = 3 ] || { cat "$work/notes" && echo "error: $* fails" && exit 1; } >&2
}

# whole BINARY ARGUMENT...: the same for work that must be finished.
whole() {
  once "$@"
  [ "$finished" = 1 ] || { echo "error: $* was cut short" >&2 && exit 1; }
}

# figure KEY: a value from the last report.
figure() { jq -r ".$1" "$work/report"; }

# median FILE: the line whose first number is the median.
median() { sort -g "$1" | awk '{ line[NR] = $0 } END { print line[int((NR + 1) / 2)] }'; }

# target TEXT FIGURE CONDITION
target() { printf '%-7s %s: %s\n' "$(calc "$3 ? \"met\" : \"MISSED\"")" "$1" "$2"; }
