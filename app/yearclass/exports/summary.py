"""A briefing's answers in brief, for its first slide and its first page."""

from dataclasses import dataclass

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.common.notes import IN_VIEW, Note, ranked
from yearclass.components.transcript import Transcript
from yearclass.exports.briefing import Briefing, provenance
from yearclass.findings.origin import SIMULATED, stock_name
from yearclass.view.state import View


@dataclass(frozen=True)
class Answer:
    """`rest` follows the headline in the finding. `vital` is what must go with it, less warnings given already.

    Each of the `standings` follows on its own line, unless it is another answer's headline.
    """

    question: str
    headline: str
    rest: list[str]
    vital: list[str]
    standings: list[str]


def answers(briefing: Briefing) -> list[Answer]:
    """A page that cannot run gives what it needs. Where there are several stocks, each question names its own."""
    found, said = list[Answer](), set[tuple[str, str]]()
    several = (
        briefing.is_agenda and len({provenance(part)["Stock"] for part in briefing.parts if part.page.uses_bar}) > 1
    )
    headlines = {(_stock(part), one) for part in briefing.leading for one in part.sentences("finding")[:1]}
    for part in briefing.leading:
        stock = _stock(part)
        headline, *rest = part.sentences("finding") or part.sentences("point")[:1] or ["Nothing could be worked out."]
        vital = [one for one in part.vital if one in rest or (stock, one) not in said]
        said |= {(stock, one) for one in vital}
        vital = [one for one in vital if one != headline]
        vital += _years_chosen(part) if briefing.is_agenda or not found else []
        standings = [one for one in part.standings if (stock, one) not in headlines and one not in rest]
        question = f"{provenance(part)['Stock']}: " * several + part.page.question
        found.append(Answer(question, headline, rest, vital, standings))
    return found


def _stock(part: Transcript) -> str:
    return stock_name(part.view.dataset, part.view.unit) if part.page.of_one_stock else provenance(part)["Stock"]


def _years_chosen(part: Transcript) -> list[str]:
    """A summary has no chart whose source line would say so."""
    view = part.view
    if not part.page.of_one_stock or (view.first_year, view.last_year, view.leave_out) == (None, None, ()):
        return []
    without = f", without {wording.spans(view.leave_out)}" * bool(view.leave_out)
    return [f"Only the years {provenance(part)['Years']} are used{without}."]


def sources(briefing: Briefing) -> list[str]:
    """Each stock's data, then any flow that larvae drifted in."""
    by_source: dict[str, list[str]] = {}
    for dataset in briefing.datasets:
        by_source.setdefault(_source(dataset), []).append(stock_name(dataset))
    lines = [f"{wording.listed(dict.fromkeys(names), most=4)}: {source}." for source, names in by_source.items()]
    lines += ["{Stock}. {Data}.".format_map(provenance(part)) for part in briefing.leading if not part.page.uses_bar]
    return list(dict.fromkeys(lines))


def caveats(briefing: Briefing) -> list[str]:
    """The gravest of each stock's own. Where there are several stocks, each caveat names those that it is of."""
    stocks: dict[str, list[str]] = {}
    views = [part.view for part in briefing.parts if part.page.of_one_stock]
    for view in views:
        for caveat in gravest(view):
            stocks.setdefault(caveat, []).append(stock_name(view.dataset))
    if len({stock_name(view.dataset) for view in views}) < 2 and not any(part.stocks for part in briefing.parts):
        return list(stocks)
    return [f"{wording.listed(dict.fromkeys(names))}: {caveat}" for caveat, names in stocks.items()]


def gravest(view: View) -> list[Note]:
    """Of the data's own caveats, which hold for every answer."""
    return ranked(view.dataset.caveats(view.predictors))[:IN_VIEW]


def _source(dataset: Dataset) -> str:
    info = dataset.info
    source = SIMULATED if info.origin == "simulated" else info.citation or info.source or "No source is given"
    return source.rstrip(".")
