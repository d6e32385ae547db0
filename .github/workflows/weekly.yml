# The slow checks, and the other environments, since our dependencies and Colab's change under us.
name: weekly
on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  files: # GitHub drops a cache that is not used for a week, so one job fills it first
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
      - run: make fetch

  checks:
    needs: files
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", targets: test-environments }
          - { python: "3.12", targets: test test-fast-clock }
          - { python: "3.13", targets: test-slow test-install site assignments }
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # pip cannot install from a shallow clone
      - uses: actions/setup-python@v6 # for Colab's packages
        with:
          python-version: "3.13"
      - uses: ./.github/actions/prepare
        with:
          python: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-cbc
      - if: matrix.targets == 'test-environments'
        uses: mamba-org/setup-micromamba@v3 # with no environment, it only puts micromamba on the path
      - name: Take today's versions of Colab's packages
        if: matrix.targets == 'test-environments'
        run: |
          curl -fsSLO https://raw.githubusercontent.com/googlecolab/backend-info/main/pip-freeze.txt
          python tests/environments/update_colab.py pip-freeze.txt
      - run: make fetch ${{ matrix.targets }}
