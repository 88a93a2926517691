"""What a page shows for one view, free of Dash: the single source of every export."""

from collections.abc import Sequence
from dataclasses import dataclass

from recruitment_core import YearclassError
from yearclass.analyses import jobs
from yearclass.components.exhibits import Exhibit, Words, exhibits
from yearclass.components.page import Page
from yearclass.figures.chart import Chart
from yearclass.findings.sentences import Vital
from yearclass.findings.table import Table
from yearclass.view.state import View


@dataclass(frozen=True, eq=False)
class Transcript:
    page: Page
    view: View
    exhibits: Sequence[Exhibit]
    unfolded: Sequence[Exhibit] = ()
    """Those of the exhibits that come from open folds."""
    stocks: Sequence["Transcript"] = ()
    """The pages that follow a lake's."""

    @property
    def points(self) -> list[str]:
        """All that is said between the finding and the cautions."""
        return self.sentences("warning", "passage", "point")

    @property
    def vital(self) -> list[str]:
        """What must go with the headline."""
        return [*self._vital_in("finding"), *self.sentences("in brief", "warning")]

    @property
    def standings(self) -> list[str]:
        """Further results that a summary and a slide must have, each on a line of its own."""
        return [*self._vital_in("point"), *(self._vital_in("passage") if self.stocks else ())]

    @property
    def refusals(self) -> list[str]:
        """Why the page has no answer, or why it set some of the settings aside."""
        said = [
            one for shown in self.exhibits if isinstance(shown, Words) and shown.is_refusal for one in shown.sentences
        ]
        return list(dict.fromkeys(said if self.sentences("finding") else [*self.sentences("point")[:1], *said]))

    def _vital_in(self, kind: str) -> list[str]:
        return [said for said in self.sentences(kind) if isinstance(said, Vital)]

    def sentences(self, *kinds: str) -> list[str]:
        said = (shown.sentences for shown in self.exhibits if isinstance(shown, Words) and shown.kind in kinds)
        return list(dict.fromkeys(sentence for sentences in said for sentence in sentences if sentence))

    @property
    def charts(self) -> list[Chart]:
        return [shown for shown in self.exhibits if isinstance(shown, Chart)]

    @property
    def key_chart(self) -> Chart | None:
        by_name = {chart.name: chart for chart in reversed(self.charts)}
        return next((by_name[name] for name in self.page.key_charts if name in by_name), next(iter(self.charts), None))

    @property
    def key_table(self) -> Table | None:
        return next((table.in_brief for table in self.tables if table.decides), None)

    @property
    def tables(self) -> list[Table]:
        return [shown for shown in self.exhibits if isinstance(shown, Table)]


def transcribe(page: Page, view: View, problems: Sequence[str] = ()) -> Transcript:
    """Draw the page's open sections, waiting for all slow work. `problems` are those of the view's link."""
    found: list[Exhibit] = [Words("warning", problems)]
    unfolded: list[Exhibit] = []
    with jobs.in_the_foreground():
        for section in page.sections:
            if section.draw and section.is_open(view):
                try:
                    shown = list(exhibits(section.drawn(view)))
                except YearclassError as refusal:
                    shown = [Words("point", [str(refusal)], is_refusal=True)]
                shown = [*[Words("fold", [section.title])] * bool(section.title), *_without_last_headings(shown)]
                found += shown
                unfolded += shown * bool(section.title)
    stocks = [transcribe(*one) for one in page.stock_pages(view)] if page.stock_pages else []
    return Transcript(page, view, found, unfolded, stocks)


def _without_last_headings(shown: list[Exhibit]) -> list[Exhibit]:
    """They stand over a form, which means nothing on paper."""
    kept: list[Exhibit] = []
    for one in reversed(shown):
        is_heading = isinstance(one, Words) and one.kind in ("heading", "subheading")
        if not (is_heading and all(isinstance(later, Words) and later.is_small_print for later in kept)):
            kept.append(one)
    return kept[::-1]
