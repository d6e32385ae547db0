#!/usr/bin/env bash
# pip asks git for a partial clone. Of a shallow local repository, that starts fetches without end.
# Usage: refuse_shallow.sh REPOSITORY
set -euo pipefail
if [ "$(git -C "$1" rev-parse --is-shallow-repository)" != false ]; then
    echo "This check needs the whole history: run 'git fetch --unshallow' first." >&2
    exit 1
fi
