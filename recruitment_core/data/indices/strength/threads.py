"""Keep BLAS to one thread while the model works.

The wheels of NumPy and SciPy each bring their own OpenBLAS, whose idle threads spin. The fit passes between the two
many times with small matrices, and on a busy machine takes twenty times as long unless both are held to one thread.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController


@contextmanager
def one_thread() -> Iterator[None]:
    """Fits that overlap in a server can leave the limit in place, which suits its other work too."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield


@cache
def _libraries() -> ThreadpoolController:
    import_module("scipy.linalg")  # only what is loaded can be found
    return ThreadpoolController()
