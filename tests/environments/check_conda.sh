#!/usr/bin/env bash
# Build environment.yml with conda, mamba or micromamba, and run the notebooks in it.
# Usage: check_conda.sh NOTEBOOK...
set -euo pipefail
cd "$(dirname "$0")/../.."
if ! conda=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "This needs conda, mamba or micromamba on the path." >&2
    exit 1
fi

prefix="$PWD/build/conda"
rm -rf "$prefix"
CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$conda" env create --quiet --prefix "$prefix" --file environment.yml
echo "The environment takes $(du -sm "$prefix" | cut -f 1) MB."

export PATH="$prefix/bin:$PATH"
PYTHONSTARTUP="$PWD/tests/fast_clock.py" pytest -n auto "$@" # as on a slow machine
# A test that needs a package which is not here must skip itself, and not fail to load.
pytest --collect-only --quiet tests | grep -v '::'
