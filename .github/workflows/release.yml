# Builds and tests the binary on each platform, and packs the npm tarballs. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: win32-x64, runner: windows-2025, extension: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      BORESIGHT: target/release/boresight${{ matrix.extension }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - name: The tag is the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./npm/package.json").version')"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y mesa-vulkan-drivers
          scripts/portable cargo build --locked --release
          .ci/glibc "$BORESIGHT"
      - if: runner.os != 'Linux'
        run: cargo build --locked --release
      - name: Goldens
        run: |
          "$BORESIGHT" doctor
          "$BORESIGHT" test goldens --html report
      - uses: actions/upload-artifact@v7
        if: ${{ failure() }}
        with:
          name: report-${{ matrix.platform }}
          path: report
      - name: Install from the tarballs, and run the demo
        run: |
          scripts/pack-npm "$RUNNER_TEMP/trial"
          cd "$RUNNER_TEMP/trial"
          npm install --offline --no-audit --no-fund ./*.tgz
          npx --offline boresight init demo
          npx --offline boresight check demo
      - uses: actions/upload-artifact@v7
        with:
          name: binary-${{ matrix.platform }}
          path: ${{ env.BORESIGHT }}

  pack:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: actions/download-artifact@v8
        with:
          pattern: binary-*
          path: built
      - run: |
          builds=()
          for binary in built/binary-*/boresight*; do
            folder=${binary%/*}
            builds+=("${folder#built/binary-}=$binary")
          done
          scripts/pack-npm tarballs "${builds[@]}"
      - uses: actions/upload-artifact@v7
        with:
          name: npm-tarballs
          path: tarballs
