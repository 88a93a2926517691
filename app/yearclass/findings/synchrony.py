"""Which of a lake's species have their strong years together, in words."""

from collections.abc import Callable

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.common.intervals import LEVEL
from recruitment_core.models.history.synchrony import Synchrony
from recruitment_core.models.status.lake import Pair
from yearclass.findings.lake import Report, species_name
from yearclass.findings.method import Method
from yearclass.findings.sentences import Vital
from yearclass.findings.table import Heading, Table

_FEWEST_LISTED, _MOST_LISTED = 5, 20


def together_finding(report: Report) -> list[str]:
    """The surest pair leads. Nothing is said where there is only one species."""
    if not (pairs := report.lake.pairs):
        return []
    together, opposed = (
        [pair for pair in pairs if pair.synchrony.probable and sign * (pair.synchrony.correlation or 0) > 0]
        for sign in (1, -1)
    )
    contrary = "".join(f"{wording.capitalised(_both(pair))} probably move in opposite ways." for pair in opposed[:1])
    if not together:
        which = f"any of {len(pairs):,} pairs of species" if pairs[1:] else _both(pairs[0])
        none = Vital(f"There is no sign that {which} have their strong years together.")
        return report.finding(none, contrary or "Only a close link would show.")
    first, *others = together
    sure = "clearly" if first.synchrony.clear else "probably"
    also = (
        f"So, probably, do {', and '.join(map(_both, others))}." * (0 < len(others) <= 2),
        f"So, probably, {'do' if others[1:] else 'does'} {wording.counted(len(others), 'other pair')}." * bool(others),
    )
    lead = Vital(f"{wording.capitalised(_both(first))} {sure} have their strong years together.")
    return report.finding(lead, tuple(map(Vital, also)), contrary)


def pairs_table(report: Report) -> Table:
    """Every pair that passes, within reason, or else the nearest few."""
    pairs = report.lake.pairs
    listed = pairs[: min(max(sum(pair.synchrony.probable for pair in pairs), _FEWEST_LISTED), _MOST_LISTED)]
    found = [pair.synchrony for pair in listed]
    order = "1 means that strong and weak years came in the same order, and 0 that they were unrelated."
    allows = (
        f"It allows for runs of similar years, and for the {wording.counted(len(pairs), 'pair')} tried. Thin years are "
        "left out. Species in the same nets can also share a year's luck in fishing."
    )
    return Table.of(
        {
            Heading("Closest pairs", numeric=False): [
                wording.capitalised(_both(one, report.mention)) for one in listed
            ],
            Heading("Shared years", numeric=False): [wording.extent(one.years) for one in found],
            Heading("n"): [str(len(one.years)) for one in found],
            Heading("Rank correlation", order): [wording.decimal(one.correlation or 0) for one in found],
            Heading("Reading", allows, numeric=False): list(map(_reading, found)),
        }
    )


def pairs_method(report: Report) -> Method:
    said = (
        "Each pair of species has Spearman's correlation over its shared years, without thin or filled-in ones. Its "
        "test allows for autocorrelation by Bartlett's formula, and for the number of pairs by Holm's method."
    )
    return Method.of("Strong years together", said * bool(report.lake.pairs))


def _both(pair: Pair, name: Callable[[Dataset], str] = species_name) -> str:
    return "whole catches of " * pair.first.info.all_ages + f"{name(pair.first)} and {name(pair.second)}"


def _reading(found: Synchrony) -> str:
    if not found.probable:
        return "Could be chance" + ", among so many pairs" * (found.alone <= 1 - LEVEL)
    return f"{'Clearly' if found.clear else 'Probably'} {'together' if (found.correlation or 0) > 0 else 'opposed'}"
