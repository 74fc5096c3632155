"""The `gp-xl` command."""

from __future__ import annotations

import atexit
import gc
import os
from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    # The libraries and a large model are millions of small objects, few of them in a cycle. Looking for cycles among
    # them would take a tenth of the time, as they load and again on the way out.
    gc.set_threshold(2_000_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's threads would only spin.
    from gp_xl.cli.arguments import run

    return run(argv)
