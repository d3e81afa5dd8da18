name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # On Ubuntu, apt's chromium is a snap, which tests cannot drive.
    container: python:3.14-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
        env:
          # Their licences keep the year-long reference series out of the repository.
          H2_MICROGRID_NO_REFERENCE_DATA: "1"

  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Leave out the integration that only benchmarks load
        run: rm -r tools/rig/witness
      - uses: home-assistant/actions/hassfest@master

  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
