"""Jobs on the server's own threads."""

import math
import threading
import time
from dataclasses import dataclass, field, replace

from yearclass.analyses.jobs.job import BUSY, CANCELLED, KEPT_SECONDS, Job, Work, carry_out, overdue, wanted_for
from yearclass.analyses.progress import StoppedError
from yearclass.runtime.settings import settings

_MOST_KEPT = 32


@dataclass(eq=False)
class _Run:
    """`until` is the time limit of a running job, and the time to forget one that has ended."""

    job: Job
    watched: bool
    wanted_until: float = field(default_factory=lambda: time.monotonic() + wanted_for())
    until: float = math.inf
    ended: threading.Event = field(default_factory=threading.Event)


class Threads:
    def __init__(self) -> None:
        self._runs: dict[str, _Run] = {}
        self._waiting: list[_Run] = []
        self._running = 0
        self._changed = threading.Condition()

    def find(self, key: str) -> Job | None:
        with self._changed:
            if (run := self._runs.get(key)) is None:
                return None
            run.wanted_until = max(run.wanted_until, time.monotonic() + wanted_for())
            if time.monotonic() > run.until:
                if not run.job.active:
                    del self._runs[key]
                    return None
                self._end(run, run.job.stopping(overdue()))  # even if the work itself never looks up
            return run.job

    def start(self, job: Job, work: Work, patience: float, *, watched: bool) -> Job:
        with self._changed:
            if found := self.find(job.key):
                return found
            if len(self._waiting) + self._running >= settings().queue + settings().jobs:
                return job.stopping(BUSY)
            for old in [key for key, run in self._runs.items() if not run.job.active][:-_MOST_KEPT]:
                del self._runs[old]
            run = self._runs[job.key] = _Run(job, watched)
            self._waiting.append(run)
        threading.Thread(target=self._work, args=(run, work), daemon=True).start()
        run.ended.wait(patience)
        return run.job

    def cancel(self, key: str) -> None:
        with self._changed:
            if run := self._runs.get(key):
                self._end(run, run.job.stopping(CANCELLED))

    def forget(self, key: str) -> None:
        with self._changed:
            if (run := self._runs.get(key)) and not run.job.active:
                del self._runs[key]

    def _work(self, run: _Run, work: Work) -> None:
        with self._changed:
            self._changed.wait_for(
                lambda: not run.job.active or (self._waiting[0] is run and self._running < settings().jobs)
            )
            self._waiting.remove(run)
            self._changed.notify_all()
            if not run.job.active:
                return
            self._running += 1
            run.job, run.until = replace(run.job, state="running"), time.monotonic() + settings().job_seconds
        ended = carry_out(run.job, work, lambda fraction: self._listen(run, fraction))
        with self._changed:
            self._running -= 1
            self._end(run, ended)

    def _listen(self, run: _Run, fraction: float | None) -> None:
        with self._changed:
            if run.job.active and run.watched and time.monotonic() > run.wanted_until:
                self._end(run, run.job.stopping(CANCELLED))
                self.forget(run.job.key)
            if not run.job.active:
                raise StoppedError(run.job.message)
            if fraction is not None:
                run.job = replace(run.job, fraction=fraction)

    def _end(self, run: _Run, job: Job) -> None:
        if run.job.active:
            run.job, run.until = job, time.monotonic() + KEPT_SECONDS[job.state]
        run.ended.set()
        self._changed.notify_all()
