"""Sections that wait for the answer above them."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TypeVar

from dash.development.base_component import Component

from recruitment_core import YearclassError
from yearclass.analyses import jobs
from yearclass.components.controls import poll
from yearclass.components.page import Draw
from yearclass.view.state import View

Result = TypeVar("Result")


class FollowingError(jobs.PendingError):
    """The job's progress is shown elsewhere on the page."""


def after(answer: Callable[[View], Result]) -> Callable[[Callable[[View, Result], Sequence[Component]]], Draw]:
    """Such a section adds nothing meanwhile, since the answer shows the progress or the reason for a refusal."""

    def decorate(draw: Callable[[View, Result], Sequence[Component]]) -> Draw:
        @wraps(draw)
        def section(view: View) -> Sequence[Component]:
            try:
                result = answer(view)
            except jobs.PendingError as pending:
                if pending.job.stopped:
                    return [poll(active=False)]
                raise FollowingError(pending.job) from None
            except YearclassError:
                return [poll(active=False)]
            return draw(view, result)

        return section

    return decorate
