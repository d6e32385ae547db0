#!/usr/bin/env bash
# Install the library from a wheel, outside the checkout, and use it.
set -euo pipefail
repo=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

python -m venv env
env/bin/python -m pip --quiet --disable-pip-version-check install "$repo"
test -f "$(env/bin/python -c 'import pwtlib; print(pwtlib.__path__[0])')/py.typed"
env/bin/pwt generate uncorr a.ttp --items 50 >/dev/null
env/bin/pwt solve a.ttp --tour a.tour --json | grep '"optimal": true' >/dev/null
env/bin/pwt reproduce table1 | tail -n 1
env/bin/pwt reproduce table2 | tail -n 1
# The README's example, which must not need the checkout.
sed -n '/^```python/,/^```/{/^```/!p}' "$repo/README.md" | env/bin/python
echo "The install works."
