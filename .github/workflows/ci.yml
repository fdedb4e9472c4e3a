name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian, because its Chromium is a plain package with SwiftShader in it.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: rustup component add clippy rustfmt && git config --global --add safe.directory "$PWD"
      # The tests fail cases on purpose, which should not become annotations.
      - run: env -u GITHUB_ACTIONS bash .ci/run

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal && cargo +1.95 build --locked --release
      - uses: actions/upload-artifact@v7
        with:
          name: boresight
          path: target/release/boresight

  goldens:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: boresight
      - run: sudo apt-get update && sudo apt-get install -y mesa-vulkan-drivers && chmod +x boresight
      - run: ./boresight test --shard ${{ matrix.shard }}/2 --json results/${{ matrix.shard }}.json --out results/pictures
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: results

  review:
    needs: build
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      # A pull request is checked out as a merge, whose first parent is its base.
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2
      - uses: actions/download-artifact@v8
        with:
          name: boresight
      # Exit 1 only says that there is something to review, which the summary shows.
      - run: chmod +x boresight && { ./boresight diff --base HEAD^1 goldens --html review || [ $? -eq 1 ]; }
      - uses: actions/upload-artifact@v7
        with:
          name: review
          path: review

  report:
    needs: goldens
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: boresight
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          merge-multiple: true
          path: results
      - run: chmod +x boresight && ./boresight merge results/*.json --html report --junit report/junit.xml
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report
          path: report
