# Unpinned hosts take each new Codex by themselves, so a release can break them with no change here.
name: Latest Codex

on:
  schedule:
    - cron: '17 5 * * *'
  workflow_dispatch:

permissions:
  contents: read

jobs:
  main-job:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      # Codex's sandbox runs commands in a namespace of its own.
      - run: sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm run test:codex -- latest
