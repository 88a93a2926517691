"""A figure with everything that must travel with it."""

import html
import textwrap
from dataclasses import dataclass, replace

import pandas as pd

from recruitment_core.common import wording
from recruitment_core.models.drift.flow import IDEALISED
from yearclass.figures.style import TEMPLATE, WARNING, Spec, translucent
from yearclass.findings.origin import SIMULATED, with_mark

HEIGHT = 326
FILLED, THIN = "A square marks a filled-in value.", "◈ Thin survey."

_MARKS = {SIMULATED: ("SIMULATED", "simulated data"), IDEALISED: ("IDEALISED", "idealised currents")}


@dataclass(frozen=True, eq=False)
class Chart:
    """`caption` says how to read the chart, `source` where its data came from, and `numbers` what it draws.

    `message` says in one line what it shows. Without one, as where nothing is fitted, the title serves. `trial` is
    the mark of any settings that are not the usual ones.
    """

    name: str
    title: str
    caption: str
    source: str
    traces: list[Spec]
    layout: Spec
    numbers: pd.DataFrame
    height: int = HEIGHT
    message: str = ""
    trial: str = ""

    def __post_init__(self) -> None:
        for key in (FILLED, THIN):
            if key not in self.caption and any(trace.get("name") == key for trace in self.traces):
                object.__setattr__(self, "caption", f"{self.caption} {key}")

    @property
    def headline(self) -> str:
        """The message, marked so that it can be quoted alone."""
        said = self.message or self.title
        said = with_mark(said, self.trial) if self.trial else said
        return next(
            (with_mark(said, mark) for start, (_, mark) in _MARKS.items() if self.source.startswith(start)), said
        )

    def of_model(self, rank: int, name: str) -> "Chart":
        """Say that this is one model, so that its picture cannot pass for the average."""
        return replace(self, title=f"{self.title}: model {rank} alone", source=f"{self.source} Model: {name}.")

    def in_trial(self, mark: str) -> "Chart":
        return replace(self, trial=mark, source=f"{self.source} {wording.capitalised(mark)}.") if mark else self

    @property
    def figure(self) -> Spec:
        layout = {"template": TEMPLATE, **self.layout}
        for start, (word, _) in _MARKS.items():
            if self.source.startswith(start):
                layout["annotations"] = [*layout.get("annotations", []), {"text": word, **_WATERMARK}]
        return {"data": self.traces, "layout": layout}


def plain(text: str, width: int | None = None, lines: int = 2) -> str:
    """Text that Plotly will show as it is, since it reads labels as markup. Wrapped if given a width."""
    parts = textwrap.wrap(text, width, max_lines=lines, placeholder="…") if width else [text]
    return "<br>".join(html.escape(part, quote=False) for part in parts)


_WATERMARK: Spec = {
    "xref": "paper",
    "yref": "paper",
    "x": 0.5,
    "y": 0.5,
    "textangle": -15,
    "font": {"size": 44, "color": translucent(WARNING, 0.18)},
}
