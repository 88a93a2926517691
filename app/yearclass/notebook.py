"""The dashboard's answers for a script or a notebook: its sentences, its tables, and its charts as Plotly figures."""

import html
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go

from recruitment_core import Dataset, YearclassError
from recruitment_core.common import wording
from yearclass import exports
from yearclass.exports import results
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import MUTED
from yearclass.pages import MEETING
from yearclass.runtime.writing import USUAL_ADDRESS, check_target
from yearclass.view.links import read_view
from yearclass.view.values import join_list

__all__ = ["StockReport", "stock_report"]

_WIDTH, _LINE, _CHARACTERS = 950, 20, 125


@dataclass(frozen=True, eq=False, repr=False)
class StockReport:
    """What the dashboard says of one stock. `stock_report` makes one."""

    _briefing: exports.Briefing

    def summary(self) -> pd.DataFrame:
        """The `question` and the `finding`, with a row for each sentence of each answer."""
        return results.findings_of(self._briefing)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table by name, as text that is rounded for reading."""
        return results.tables_of(self._briefing)

    @cached_property
    def figures(self) -> dict[str, go.Figure]:
        """Each chart by name, with its title, caption and source."""
        return {name: _figure(chart) for name, chart in results.charts_of(self._briefing).items()}

    def save(self, path: str | PathLike[str], *, full: bool = False, overwrite: bool = False) -> None:
        """Write it as `yearclass briefing` does.

        Args:
            path: A name that ends in .docx, .html, .pptx, .xlsx or .zip.
            full: Whether a report or slides have every chart.
            overwrite: Whether to replace a file of that name.
        """
        check_target(Path(path), overwrite=overwrite, remedy="pass overwrite=True")
        exports.save(replace(self._briefing, full=full), Path(path), USUAL_ADDRESS)

    def __repr__(self) -> str:
        lines = (f"{question}\n  {headline}" for question, headline in self._headlines.items())
        return "\n".join([self._briefing.title, *lines])

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            table = self._headlines.reset_index().to_html(index=False)
        return f"<p><b>{html.escape(self._briefing.title)}</b></p>{table}"

    @property
    def _headlines(self) -> pd.Series:
        return self.summary().groupby("question", sort=False)["finding"].first()


def stock_report(dataset: Dataset, pages: Iterable[str] | None = None, **settings: object) -> StockReport:
    """Answer the dashboard's questions for one stock.

    Args:
        dataset: Any data set, stored or not.
        pages: Their names as in the dashboard, such as "Overview" and "Outlook". By default, all that apply.
        settings: The parameters of a dashboard link, such as `predictors=["PRED"]`, `unit="MI3"` or `to=1990`.
            Write `from_` for `from`.

    Returns:
        A `StockReport`, with `summary()`, `tables`, `figures` and `save(path)`.

    Raises:
        YearclassError: A page or a setting is not known, or cannot be used. The message says which.

    Example:
        >>> from recruitment_core import load_dataset
        >>> report = stock_report(load_dataset("michigan-alewife"), ["Overview"], to=1990)
        >>> report.summary()["finding"][0]
        'Spawners in 1989 were the lowest in 28 years.'
        >>> list(report.figures)
        ['overview-history', 'overview-spawners']
    """
    if not isinstance(dataset, Dataset):
        raise YearclassError("stock_report needs a Dataset. Open one by its id with load_dataset.")
    if stored := [key for key in ("data", "version") if key in settings]:
        raise YearclassError(f"The data set is the first argument, so leave out {wording.listed(stored)}.")
    texts = {key.removesuffix("_"): _text(key, value) for key, value in settings.items() if value is not None}
    view, problems = read_view(texts, dataset)
    if problems:
        raise YearclassError(f"A setting cannot be used, so nothing was worked out. {' '.join(problems)}")
    known = {page.label.casefold(): page for page in MEETING.pages}
    names = list(known if pages is None else [pages] if isinstance(pages, str) else pages)
    for name in names or [""]:
        if not isinstance(name, str) or name.casefold() not in known:
            labels = (page.label for page in MEETING.pages)
            raise YearclassError(f"There is no page called {name!r}. {wording.choices(str(name), labels)}")
    chosen = None if pages is None else [known[name] for name in dict.fromkeys(map(str.casefold, names))]
    return StockReport(MEETING.stock_briefing(view, chosen))


def _text(key: str, value: object) -> str:
    """As a link has it."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))
    if isinstance(value, dict):
        return join_list(f"{name}={amount}" for name, amount in value.items())
    items = [_text(key, item) for item in value]
    return "|".join(items) if key in ("options", "groupings", "scenarios", "sites") else join_list(items)


def _figure(chart: Chart) -> go.Figure:
    """The words of the chart's frame go above the plot, so that a copy of the picture keeps its source."""
    small = "<br>".join(plain(line, _CHARACTERS, lines=9) for line in (chart.caption, chart.source) if line)
    room = _LINE * (small.count("<br>") + 3)
    text = f"<b>{plain(chart.title)}</b><br><span style='font-size:14px;color:{MUTED}'>{small}</span>"
    figure = go.Figure(chart.figure)
    return figure.update_layout(
        title={"text": text, "font_size": 16, "x": 0.01, "y": 1, "yanchor": "top", "pad_t": 24},
        margin_t=chart.layout["margin"]["t"] + room,
        height=chart.height + room,
        width=_WIDTH,
    )
