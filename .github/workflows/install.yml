name: Install

# Weekly, since a new Home Assistant can break what has not changed.
on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:
  workflow_call:

permissions:
  contents: read

jobs:
  install:
    runs-on: ubuntu-latest
    container: python:3.14-bookworm
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        way: [wheel, git, hacs-oldest, hacs-newest]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: scripts/check-install ${{ matrix.way }}
