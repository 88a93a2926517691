"""Keep OpenBLAS to one thread while the model works.

The wheels of NumPy and SciPy each bring their own copy, whose idle threads spin. The fit passes between the two many
times with small matrices, and on a busy machine takes twenty times as long unless both are held to one thread.
"""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import scipy

_lock = threading.Lock()
_before: list[list[int]] = []
"""The thread counts that each caller now inside found. Only the first's are restored, by the last to leave."""


@contextmanager
def one_thread() -> Iterator[None]:
    """It does nothing with any other BLAS."""
    with _lock:
        _before.append([get() for get, _ in _controls()])
        for _, put in _controls():
            put(1)
    try:
        yield
    finally:
        with _lock:
            for (_, put), threads in zip(_controls(), _before.pop(), strict=True):
                put(threads)


@cache
def _controls() -> list[tuple[Any, Any]]:
    """Each copy's functions to get and set its number of threads."""
    found = []
    for package in (Path(np.__file__).parent, Path(scipy.__file__).parent):
        for path in (*package.with_suffix(".libs").glob("*openblas*"), *package.glob(".dylibs/*openblas*")):
            for prefix, suffix in product(("scipy_", ""), ("64_", "")):
                with suppress(OSError, AttributeError):
                    library = ctypes.CDLL(str(path))
                    get, put = (getattr(library, f"{prefix}openblas_{to}_num_threads{suffix}") for to in ("get", "set"))
                    found.append((get, put))
                    break
    return found
