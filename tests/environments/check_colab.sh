#!/usr/bin/env bash
# Run Colab's copies of the notebooks among Colab's packages, none of which may be replaced,
# and then the readers' tests.
# Their install cell is pointed at this repository, so it sees only what is committed.
# Usage: check_colab.sh PYTHON NOTEBOOK...
set -euo pipefail
repo=$(cd "$(dirname "$0")/../.." && pwd)
bash "$repo/tests/environments/refuse_shallow.sh" "$repo"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" -m venv "$work/env"
shift
PYTHONPATH="$repo/book" python - "$work" "file://localhost$repo" "$@" <<'PYTHON'
import sys
from pathlib import Path

import nbformat
from launch import colab_copy

_, folder, url, *names = sys.argv
for path in map(Path, names):
    nbformat.write(colab_copy(path, url), Path(folder, path.name))
PYTHON

cd "$work"
unset PYTHONPATH
export PATH="$work/env/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1 PYDEVD_DISABLE_FILE_VALIDATION=1
pip install --quiet --no-compile --requirement "$repo/tests/environments/colab.txt"
pip freeze >before
python "$repo/tests/environments/check_memory.py" ./*.ipynb
pip freeze >after
if grep --invert-match --line-regexp --fixed-strings --file after before; then
    echo "The install cell replaced these, so Colab would ask for a restart." >&2
    exit 1
fi
echo "The copies run, and Colab's packages are as they were."

# The readers depend most on NumPy's and pandas' versions. This tests the library that was installed.
pip install --quiet --no-compile --constraint "$repo/tests/environments/colab.txt" pytest xlsxwriter
cp -r "$repo/tests" .
pytest --quiet -W error -m "not slow" -o markers=slow tests/library/test_formats.py tests/library/test_sheets*.py
