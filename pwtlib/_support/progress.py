"""Progress bars and notices, for a person who is watching.

They depend on the machine's speed, so TQDM_DISABLE=1 turns them off where outputs are compared.
"""

import os
import sys
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm


def is_watched() -> bool:
    """Whether the output goes to a terminal or a notebook."""
    has_screen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return has_screen and not os.environ.get("TQDM_DISABLE")


def progress_bar(**style: object) -> "tqdm":
    """A bar that vanishes when it is closed."""
    from tqdm.auto import tqdm

    return tqdm(disable=False, leave=False, **style)


@cache
def notify(message: str) -> None:
    """Tell the person, once."""
    if is_watched():
        print(message, file=sys.stderr, flush=True)
