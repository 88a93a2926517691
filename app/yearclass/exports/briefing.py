"""What every export holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version

from recruitment_core import Dataset
from yearclass.components.transcript import Transcript
from yearclass.findings.origin import basis_text
from yearclass.view.description import as_sentences


@dataclass(frozen=True, eq=False)
class Briefing:
    """`full` asks for every chart and caution, in the slides and in a stock's report."""

    title: str
    parts: Sequence[Transcript]
    full: bool = False
    background: Sequence[Transcript] = ()
    """Those of the parts that are left out of the summary, the short slides and the short report."""
    is_lake_report: bool = False
    """Then its one part is its summary."""
    is_of_a_stock: bool = False
    """Then all its parts have one view."""

    @property
    def is_agenda(self) -> bool:
        return not (self.is_lake_report or self.is_of_a_stock)

    @property
    def is_short(self) -> bool:
        """A stock's report is held to a few pages. An agenda's has all that was pinned."""
        return self.is_of_a_stock and not self.full

    @property
    def leading(self) -> list[Transcript]:
        return [part for part in self.parts if part not in self.background]

    @property
    def pages(self) -> list[Transcript]:
        """The parts, with each stock's page after its lake's."""
        return [page for part in self.parts for page in (part, *part.stocks)]

    @property
    def shown(self) -> list[Transcript]:
        """The pages that the report speaks of."""
        return self.leading if self.is_short else self.pages

    @property
    def answered(self) -> list[Transcript]:
        """Those that get a chapter in the report. A page that cannot run has only its line in the summary."""
        return [part for part in self.shown if part.sentences("finding") or part.charts or part.tables]

    @property
    def datasets(self) -> list[Dataset]:
        used = (part.view.dataset for part in self.pages if part.page.of_one_stock)
        return list({dataset.checksum: dataset for dataset in used}.values())

    @property
    def imprint(self) -> str:
        simulated = any(dataset.info.origin == "simulated" for dataset in self.datasets)
        made = f"Made on {date.today().isoformat()} by Yearclass {version('yearclass')}."
        fits = " The fits show association, not cause." * (not self.is_lake_report)
        return f"{made}{fits}{' It includes simulated data.' if simulated else ''}"


def link(part: Transcript, address: str) -> str:
    return f"{address}{part.page.path}{part.view.query}"


def provenance(part: Transcript) -> dict[str, str]:
    """The settings, and where the numbers came from."""
    if part.page.provenance:
        return part.page.provenance(part.view)
    dataset = part.view.dataset
    return part.page.settings(part.view) | {
        "Data": basis_text(dataset).removesuffix(" data"),
        "Source": dataset.info.source or "Not given",
        "Checksum (SHA-256)": dataset.checksum,
    }


def settings_text(part: Transcript) -> str:
    """What was chosen, without the stock's name or where its numbers came from."""
    chosen = part.page.settings(part.view)
    return as_sentences({name: value for name, value in chosen.items() if name != "Stock"})
