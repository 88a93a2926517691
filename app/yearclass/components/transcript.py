"""What a page shows for one view, free of Dash: the single source of every export."""

from collections.abc import Sequence
from dataclasses import dataclass

from recruitment_core import YearclassError
from yearclass.analyses import jobs
from yearclass.components.exhibits import Exhibit, Words, exhibits
from yearclass.components.page import Page
from yearclass.figures.chart import Chart
from yearclass.findings.table import Table
from yearclass.view.state import View


@dataclass(frozen=True, eq=False)
class Transcript:
    page: Page
    view: View
    exhibits: Sequence[Exhibit]

    def sentences(self, kind: str) -> list[str]:
        said = (shown.sentences for shown in self.exhibits if isinstance(shown, Words) and shown.kind == kind)
        return list(dict.fromkeys(sentence for sentences in said for sentence in sentences if sentence))

    @property
    def charts(self) -> list[Chart]:
        return [shown for shown in self.exhibits if isinstance(shown, Chart)]

    @property
    def tables(self) -> list[Table]:
        return [shown for shown in self.exhibits if isinstance(shown, Table)]


def transcribe(page: Page, view: View, problems: Sequence[str] = ()) -> Transcript:
    """Draw the page's open sections, waiting for all slow work. `problems` are those of the view's link."""
    found: list[Exhibit] = [Words("point", problems)]
    with jobs.in_the_foreground():
        for section in page.sections:
            if section.draw and section.is_open(view):
                try:
                    found += exhibits(section.draw(view))
                except YearclassError as refusal:
                    found.append(Words("point", [str(refusal)]))
    return Transcript(page, view, found)
