"""`python -m pwtlib` is `pwt`."""

import sys

from .cli import main

sys.exit(main())
