"""Begin work that a browser is about to ask for, while it is still busy with the last answer."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar, cast

import flask

from recruitment_core.data.datasets.commits import MAY_WRITE
from yearclass.analyses.jobs.job import ASKER

Result = TypeVar("Result")

_FRESH_SECONDS = 2.0

_pool = ThreadPoolExecutor(2)
_begun: dict[object, tuple[float, Future[Any]]] = {}
_lock = threading.Lock()


def begin(key: object, work: Callable[[], object]) -> None:
    """Once this request has its answer, so that the two do not compete."""
    own, context = _own(key), copy_context()

    def submit() -> None:
        with _lock:
            for old in [other for other, (since, _) in _begun.items() if other == own or not _is_fresh(since)]:
                _begun.pop(old)[1].cancel()
            _begun[own] = time.monotonic(), _pool.submit(context.run, work)

    @flask.after_this_request
    def then(response: flask.Response) -> flask.Response:
        response.call_on_close(submit)
        return response


def finish(key: object, work: Callable[[], Result]) -> Result:
    """What was begun for this viewer a moment ago, if it has got under way. Otherwise `work` is done now."""
    with _lock:
        since, begun = _begun.pop(_own(key), (0.0, None))
    return cast(Result, begun.result()) if begun and not begun.cancel() and _is_fresh(since) else work()


def _own(key: object) -> object:
    return key, ASKER.get(), MAY_WRITE.get()


def _is_fresh(since: float) -> bool:
    return time.monotonic() - since < _FRESH_SECONDS
