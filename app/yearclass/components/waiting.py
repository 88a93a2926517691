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


def after(answer: Callable[[View], Result]) -> Callable[[Callable[[View, Result], Sequence[Component]]], Draw]:
    """Such a section stays blank meanwhile, since the answer shows the progress or the reason for a refusal."""

    def decorate(draw: Callable[[View, Result], Sequence[Component]]) -> Draw:
        @wraps(draw)
        def section(view: View) -> Sequence[Component]:
            try:
                result = answer(view)
            except jobs.PendingError as pending:
                return [poll(active=not pending.job.cancelled)]
            except YearclassError:
                return [poll(active=False)]
            return draw(view, result)

        return section

    return decorate
