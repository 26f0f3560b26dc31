# Benchmarks every night on a self-hosted runner with an NVIDIA GPU, and fails on a regression.
# The runner needs the label `gpu`, and what `make deps nightly` installs.
name: Nightly benchmark

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly-benchmark

jobs:
  benchmark:
    runs-on: [self-hosted, linux, gpu]
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      # The history lives outside the workspace, which each checkout cleans.
      - name: Benchmark and compare
        run: |
          nvidia-smi
          echo "HISTORY=$HOME/augury-bench-history" >> "$GITHUB_ENV"
          make CUDA=1 nightly HISTORY="$HOME/augury-bench-history"
      - name: Keep the trends
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: bench-history
          path: ${{ env.HISTORY }}
