"""How a forecast fared against the simple rules, in words and tables that every page shares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scipy.special import bdtr

from recruitment_core.common import wording
from recruitment_core.common.intervals import LEVEL, Interval
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.folds import WANTED_TESTS
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import CLEAR, Match, against_rules, best_rule
from yearclass.findings.table import PROBABLE, Heading, Table

METHOD_NAMES = {
    methods.OUTLOOK: "Outlook",
    methods.EARLY: "Early forecast",
    methods.LARVAE: "Larvae alone",
    methods.AVERAGE: "Model average",
    methods.BEST: "Best single model",
    methods.DYNAMIC: "Changing effects",
    methods.SUPPORTED_AVERAGE: "Average of supported models",
    methods.PLAIN: "Spawners alone",
    methods.CHOSEN: "Best rule at the time",
    methods.MEAN: "Long-term mean",
    methods.LAST: "Last value",
    methods.LAST_FIVE: "Mean of the last five",
}
_LEVEL_WITH = 0.9, 1.15
"""The ratios that count as about the same error."""

_NEXT_TO_NOTHING = 0.01


@dataclass(frozen=True, eq=False)
class Scored:
    """One method's part in a test."""

    name: str
    method: str
    trial: Trial

    @property
    def ratio(self) -> Interval | None:
        """Of its error to that of the best rule at the time, in a hindcast that is long enough."""
        match = against_rules(self.trial, self.method)
        return match.ratio if match and match.ratio.estimate is not None else None


def scored(trial: Trial, names: Mapping[str, str] = METHOD_NAMES) -> list[Scored]:
    return [Scored(names[method], method, trial) for method in trial.predicted]


def standing(trial: Trial, method: str, *, ties: bool = True) -> str:
    """To follow the method's name, as in "would probably beat a simple rule". Without `ties`, any loss is one."""
    match = against_rules(trial, method)
    assert match is not None
    ratio = match.ratio.estimate or 1
    if sure := surely(match):
        return f"would {sure} {'beat' if match.chance > 0.5 else 'lose to'} a simple rule"
    if is_ahead(match):
        return "did better than a simple rule, but these years cannot tell that from luck"
    if ratio < (_LEVEL_WITH[1] if ties else 1):
        return "did about as well as a simple rule"
    return "would not have beaten a simple rule"


def surely(match: Match) -> str:
    """The fixed word for how sure its winner is. Empty where these years cannot tell."""
    chance = max(match.chance, 1 - match.chance)
    return "clearly" if chance > CLEAR else "probably" if chance >= PROBABLE else ""


def is_ahead(match: Match) -> bool:
    return (match.ratio.estimate or 1) < _LEVEL_WITH[0]


def verdict(subject: str, trial: Trial, method: str) -> str:
    """The standing as a sentence, or why there is none."""
    return f"{subject} {standing(trial, method)}." if best_rule(trial) else too_short(trial)


def too_short(trial: Trial) -> str:
    return (
        f"The series is too short to test: only {len(trial.years)} of the {WANTED_TESTS} year classes needed could be "
        "predicted."
    )


def record_sentences(subject: str, trial: Trial, method: str) -> list[str]:
    """The verdict, the sizes of the misses, and how often the ranges held."""
    if best_rule(trial) is None:
        return [too_short(trial)]
    held = f"Its 95% ranges held in {years_inside(trial, method)[0]} of {len(trial.years)} past years."
    return [
        verdict(subject, trial, method),
        f"It {misses_text(trial, method)}.",
        overconfidence("Its", trial, method) or held,
    ]


def overconfidence(whose: str, trial: Trial, method: str) -> str:
    """Empty unless the ranges held too seldom."""
    inside, too_few = years_inside(trial, method) if best_rule(trial) else (0, False)
    return f"{whose} 95% ranges held in only {inside} of {len(trial.years)} past years." * too_few


def misses_text(trial: Trial, method: str) -> str:
    ours, theirs = (typical_miss(trial.mse(name)) for name in (method, methods.CHOSEN))
    return f"typically missed by a factor of {ours}, against {theirs} for the best rule at the time"


def typical_miss(mse: float) -> str:
    """The root of a hindcast's mean squared error, as a factor. The words "typically missed" mean nothing else."""
    return wording.number(math.exp(min(math.sqrt(mse), 50)), 2)


def ratio_text(ratio: Interval) -> str:
    """As in "1.7 (0.64 to 4.7)"."""
    estimate, low, high = (
        f"under {_NEXT_TO_NOTHING}" if (value or 0) < _NEXT_TO_NOTHING else wording.number(value or 0, 2)
        for value in (ratio.estimate, ratio.low, ratio.high)
    )
    return estimate + (f" ({low} to {high})" if low != high else "")


def years_inside(trial: Trial, method: str) -> tuple[int, bool]:
    """How many years fell inside the method's intervals, and whether that is too few to be bad luck."""
    inside = round(trial.table["coverage"][method] * len(trial.years))
    return inside, too_few_inside(inside, len(trial.years))


def too_few_inside(inside: int, years: int) -> bool:
    return bool(bdtr(inside, years, LEVEL) < 1 - LEVEL)


def hindcast_table(rows: Sequence[Scored]) -> Table:
    headings = [
        Heading(
            "Against the best rule",
            "Its error over that of the simple rule which had missed least before each year, with a 95% interval. "
            "Under 1 wins.",
        ),
        Heading("Typical miss", "The root of the error, as a factor: ×2 is half or double."),
        Heading("Years"),
    ]

    def cells(row: Scored) -> list[str]:
        ratio, years = row.ratio, len(row.trial.years)
        typical = f"×{typical_miss(row.trial.mse(row.method))}" if years else "–"
        return [ratio_text(ratio) if ratio else "–", typical, str(years)]

    return _beside(scores_table(rows), headings, list(map(cells, rows)))


def published_table(rows: Sequence[Scored]) -> Table:
    """With the columns of Table 6 in Collingsworth et al. (2014)."""
    names = ("se", "intercept", "slope", "r_squared")
    headings = [
        Heading("SE of error"),
        Heading("Intercept"),
        Heading("Slope", "Of observed on predicted log recruits; 1 is ideal."),
        Heading("R²"),
    ]
    values = ([row.trial.table[name][row.method] for name in names] for row in rows)
    cells = [["–" if math.isnan(value) else wording.decimal(value) for value in line] for line in values]
    return _beside(scores_table(rows), headings, cells)


def scores_table(rows: Sequence[Scored]) -> Table:
    headings = [
        Heading("Method", numeric=False),
        Heading("Error", "The mean squared error of log recruits. Lower is better."),
        Heading("Bias", "How far the predictions ran high or low, on average."),
        Heading(
            "Inside its band",
            "The share of years inside the method's own 95% interval. Well under 95% means overconfidence.",
        ),
        Heading("Failed folds", "How often it could not be fitted. Those years are dropped for every method."),
    ]

    def cells(row: Scored) -> list[str]:
        own = row.trial.table.loc[row.method].to_dict()
        bias = f"{math.expm1(min(own['bias'], 50)):+z,.0%}".replace("-", "−")
        scores = [wording.number(own["mse"]), bias, f"{own['coverage']:.0%}"] if len(row.trial.years) else ["–"] * 3
        return [row.name, *scores, f"{own['failed']:.0f} of {row.trial.folds}"]

    return Table(headings, list(map(cells, rows)))


def _beside(table: Table, headings: Sequence[Heading], cells: Sequence[Sequence[str]]) -> Table:
    """With more columns after the error."""
    rows = [[*row[:2], *more, *row[2:]] for row, more in zip(table.rows, cells, strict=True)]
    return Table([*table.headings[:2], *headings, *table.headings[2:]], rows)
