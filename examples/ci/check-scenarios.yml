# Checks your own scenarios on every push. Copy this file to .github/workflows/ in your repository,
# and set two variables under Settings > Secrets and variables > Actions > Variables:
#
#   DISPERSE_GIT  the git URL that you install disperse from
#   DISPERSE_REV  the commit to install, so that a verdict can be repeated later
#
# The job fails unless each scenario's verdict equals its `expect`, which is "holds" by default.
# A search that runs out of time is inconclusive, and fails the job too. Each failure is marked on its
# file and told in the run's summary, and the artifact has a page that plays it.
name: Check scenarios

on: [push, pull_request]

permissions:
  contents: read

env:
  SCENARIOS: scenarios # a folder of .toml files
  DISPERSE_GIT: ${{ vars.DISPERSE_GIT }}
  DISPERSE_REV: ${{ vars.DISPERSE_REV }}

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - id: cache
        uses: actions/cache@v6
        with:
          path: ~/.cargo/bin/disperse
          key: disperse-${{ runner.os }}-${{ env.DISPERSE_REV }}
      - name: Install disperse
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          rustup toolchain install 1.95 --profile minimal
          cargo +1.95 install --locked disperse \
            --git "${DISPERSE_GIT:?set this repository variable}" \
            --rev "${DISPERSE_REV:?set this repository variable}"
      - name: Check
        run: disperse check --expect --timeout-each 120 --junit results/junit.xml --traces results "$SCENARIOS"
      - name: Make a playback page of each counterexample
        if: failure()
        # A replay exits with 1 when it confirms the violation.
        run: |
          for trace in results/*.jsonl; do
            [ ! -f "$trace" ] || disperse replay "$trace" --html "${trace%.jsonl}.html" >/dev/null || [ $? = 1 ]
          done
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: disperse-results
          path: results
