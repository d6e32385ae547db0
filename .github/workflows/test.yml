name: test
on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1" # weekly, since our dependencies and Colab's change under us
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest]
        python: ["3.11", "3.12", "3.13"] # PuLP is 3.3 on the first and 4 on the others
        include:
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.13" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-cbc
      - run: python -m pip install --editable ".[test]"
      # A failed download fails the job, or the published optima would be skipped unnoticed.
      - run: pwt fetch
      - run: pytest -n auto

  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-cbc
      - run: make fetch test-oldest

  checks:
    strategy:
      fail-fast: false
      matrix:
        targets: [lint test-slow site assignments, test-install test-colab, test-binder, test-conda]
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: sudo apt-get update && sudo apt-get install -y glpk-utils coinor-cbc
      - name: Take today's versions of Colab's packages
        if: github.event_name == 'schedule' && contains(matrix.targets, 'test-colab')
        run: |
          curl -fsSLO https://raw.githubusercontent.com/googlecolab/backend-info/main/pip-freeze.txt
          python scripts/update_colab.py pip-freeze.txt
      - run: make fetch ${{ matrix.targets }}
