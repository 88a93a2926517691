"""The time limit, for slow work that a request does itself."""

from collections.abc import Iterator
from contextlib import contextmanager

from recruitment_core import YearclassError
from yearclass.analyses import progress
from yearclass.analyses.jobs.job import within_the_limit


@contextmanager
def limited_work() -> Iterator[None]:
    try:
        with progress.reporting_to(within_the_limit()):
            yield
    except progress.StoppedError as stop:
        raise YearclassError(f"That {stop}") from None
