name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        # The upgrade test builds the last release from its commit.
        with: {fetch-depth: 0}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: 25, cache: maven}
      - uses: mamba-org/setup-micromamba@v2
      # Some tests make cgroups, network namespaces and mounts.
      - run: sudo --preserve-env env "PATH=$PATH" make test test-slow

  kind:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: 25, cache: maven}
      - uses: mamba-org/setup-micromamba@v2
      - uses: helm/kind-action@v1
        with: {install_only: true}
      - run: make e2e

  dockerfile:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: docker build --file deploy/Dockerfile --target operator .
      - run: docker build --file deploy/Dockerfile --target node --tag redshank-node .
      - run: sudo scripts/require redis-tools npm
      - name: The node serves alone
        run: |
          docker run --detach --publish 127.0.0.1:6380:6379 redshank-node
          timeout 60 sh -c 'until redis-cli -p 6380 set key value | grep -x OK; do sleep 1; done'
