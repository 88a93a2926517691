"""Work that takes too long to wait for: it runs on a thread, reports progress and can be cancelled."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

_MOST_KEPT = 32


class CancelledError(Exception):
    """Raised inside a job, at its next report of progress, once it has been cancelled."""


@dataclass(eq=False)
class Job:
    key: str
    fraction: float = 0.0
    partial: list[Any] = field(default_factory=list)
    result: Any = None
    error: Exception | None = None
    cancelled: bool = False
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def running(self) -> bool:
        return not self.finished.is_set()

    def report(self, fraction: float) -> None:
        self.fraction = fraction
        if self.cancelled:
            raise CancelledError


_jobs: dict[str, Job] = {}
_lock = threading.Lock()


def find(key: str) -> Job | None:
    """The latest job with this key, running or not."""
    return _jobs.get(key)


def start(key: str, work: Callable[[Job], Any]) -> Job:
    """Run `work` in the background, unless a job with this key is running already."""

    def run(job: Job) -> None:
        try:
            job.result = work(job)
        except Exception as error:  # for the page that shows the job to raise again
            job.error = error
        finally:
            job.finished.set()

    with _lock:
        if (job := _jobs.pop(key, None)) is None or not job.running:
            job = Job(key)
            threading.Thread(target=run, args=(job,), daemon=True).start()
        _jobs[key] = job
        for old in [other for other in _jobs.values() if not other.running][:-_MOST_KEPT]:
            del _jobs[old.key]
    return job


def cancel(key: str) -> None:
    if job := find(key):
        job.cancelled = True
