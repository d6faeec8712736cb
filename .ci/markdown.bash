#!/usr/bin/env bash
# For the stages that follow a page of the manual, which they name in `page`.

fail() {
  echo "${page:?}: $1" >&2
  exit 1
}

# The lines inside the fenced blocks of one language.
blocks() {
  awk -v fence="\`\`\`$1" '/^```/ { inside = ($0 == fence); next } inside'
}

# Runs each line that starts with `$ `, and looks for the lines after it in its output.
follow() {
  local line command='' output code=0
  while IFS= read -r line; do
    if [[ $line == '$ '* ]]; then
      command=${line#'$ '}
      output=$(bash -c "(exit $code); $command" 2>&1 </dev/null) && code=0 || code=$?
      [ "$code" -le 1 ] || fail "$command exits with $code: $output"
    else
      grep -qF -- "$line" <<<"$output" || fail "$command does not print \"$line\": $output"
    fi
  done
  [ -n "$command" ] || fail "a part has no commands"
}
