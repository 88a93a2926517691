"""Work that takes too long to wait for: it runs on a thread, reports progress and can be cancelled."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar, cast

from yearclass.analyses.cache import content_key

Settings = ParamSpec("Settings")
Result = TypeVar("Result")

PATIENCE_SECONDS = 1.0
"""Work that ends within this time never shows as a job."""

BLINK_SECONDS = 0.02
"""A page waits this long for an addition to its answer, and otherwise draws it later."""

_UNWATCHED_SECONDS = 10.0
_MOST_KEPT = 16


class CancelledError(Exception):
    """Raised inside a job, at its next report of progress, once nobody wants its result."""


@dataclass(eq=False)
class Job:
    """`partial` is for results so far. A job that is `wanted_until` some time stops if nobody asks for it by then."""

    key: str
    label: str
    fraction: float = 0.0
    partial: list[Any] = field(default_factory=list)
    result: Any = None
    error: Exception | None = None
    cancelled: bool = False
    wanted_until: float = math.inf
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def running(self) -> bool:
        return not self.finished.is_set()


class PendingError(Exception):
    """The result is not ready: `job` is still running, or was cancelled."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.label)
        self.job = job


_this_thread = threading.local()
_jobs: dict[str, Job] = {}
_lock = threading.Lock()


def find(key: str) -> Job | None:
    """The latest job with this key, running or not."""
    return _jobs.get(key)


def start(key: str, label: str, work: Callable[[Job], Any]) -> Job:
    """Run `work` in the background, unless a job with this key is running already."""

    def run(job: Job) -> None:
        _this_thread.job = job
        try:
            job.result = work(job)
        except Exception as error:  # for the page that shows the job to raise again
            job.error = error
        finally:
            job.finished.set()

    with _lock:
        if (job := _jobs.pop(key, None)) is None or not job.running:
            job = Job(key, label)
            threading.Thread(target=run, args=(job,), daemon=True).start()
        _jobs[key] = job
        for old in [other for other in _jobs.values() if not other.running][:-_MOST_KEPT]:
            del _jobs[old.key]
    return job


def awaited(key: str, label: str, work: Callable[[], Result]) -> Result:
    """The result of `work`, if it comes quickly or an earlier call's job has it. Otherwise raises PendingError."""
    if getattr(_this_thread, "foreground", False):
        return work()
    job = find(key)
    if job is None or (job.error and not job.cancelled):
        job = start(key, label, lambda _: work())
        job.finished.wait(getattr(_this_thread, "patience", None) or PATIENCE_SECONDS)
    job.wanted_until = time.monotonic() + _UNWATCHED_SECONDS
    if job.running or isinstance(job.error, CancelledError):
        raise PendingError(job)
    if job.error:
        raise job.error
    return cast(Result, job.result)


def result(label: str, analysis: Callable[Settings, Result], *args: Settings.args, **kwargs: Settings.kwargs) -> Result:
    """`awaited`, for an analysis."""
    return awaited(content_key(analysis, args, kwargs), label, lambda: analysis(*args, **kwargs))


def if_ready(get: Callable[[], Result], patience: float = BLINK_SECONDS) -> tuple[Result | None, Job | None]:
    """What `get` gives, or else the job that it is waiting for."""
    _this_thread.patience = patience
    try:
        return get(), None
    except PendingError as pending:
        return None, pending.job
    finally:
        _this_thread.patience = None


@contextmanager
def in_the_foreground() -> Iterator[None]:
    """Within this, `awaited` does the work itself, however long it takes."""
    before, _this_thread.foreground = getattr(_this_thread, "foreground", False), True
    try:
        yield
    finally:
        _this_thread.foreground = before


def report(fraction: float) -> None:
    """Tell the job that this code runs in how far it has come. Outside a job it does nothing."""
    if job := getattr(_this_thread, "job", None):
        done, parts = getattr(_this_thread, "part", (0, 1))
        job.fraction = (done + fraction) / parts
        if job.cancelled or time.monotonic() > job.wanted_until:
            raise CancelledError


def in_turn(items: Sequence[Result]) -> Iterator[Result]:
    """Each item's reports of progress then fill its own share of the bar."""
    try:
        for done, item in enumerate(items):
            _this_thread.part = done, len(items)
            report(0)
            yield item
    finally:
        _this_thread.part = 0, 1


def resume(key: str) -> None:
    """Forget a cancelled job, so that the next request for its result starts it again."""
    with _lock:
        if (job := _jobs.get(key)) and job.cancelled:
            del _jobs[key]


def cancel(key: str) -> None:
    if job := find(key):
        job.cancelled = True
