"""What stops a Ricker comparison, and what its reader must be warned of."""

from itertools import combinations

import numpy as np

from recruitment_core import wording
from recruitment_core.datasets.sample import Sample
from recruitment_core.errors import YearclassError
from recruitment_core.ricker.fit import RickerFit

MOST_PREDICTORS = 14
FEWEST_YEARS = 5
STRONG_CORRELATION = 0.7
HIGH_INFLATION = 10.0


def refuse_too_many(predictors: tuple[str, ...]) -> None:
    if len(predictors) > MOST_PREDICTORS:
        raise YearclassError(
            f"{len(predictors)} predictors were chosen, and the limit is {MOST_PREDICTORS}, because each "
            f"one doubles the number of models. Choose the {MOST_PREDICTORS} or fewer that are most plausible."
        )


def refuse_unfit(sample: Sample) -> None:
    """Refuse a sample that is too short, or has a column that never changes."""
    if sample.n < FEWEST_YEARS:
        raise YearclassError(
            f"Only {sample.size} can be used, and a Ricker curve needs at least {FEWEST_YEARS}. "
            + "".join(f"{note} " for note in sample.notes)
            + "Use more years, or fewer predictors with missing values."
        )
    for name, values in (("Spawners", sample.spawners), ("Recruits", sample.recruits)):
        if _is_constant(values):
            raise YearclassError(
                f"{name} are the same in every year used, so no curve can be fitted. "
                "Check that the right column was chosen, or use more years."
            )
    constant = [
        sample.dataset.column(code).name
        for code, values in zip(sample.predictors, sample.conditions.T, strict=True)
        if _is_constant(values)
    ]
    if constant:
        raise YearclassError(
            f"{wording.listed(constant)}: constant in every year used, so no effect can be estimated. "
            f"Remove {'it' if len(constant) == 1 else 'them'} from the predictors, or use more years."
        )


def redundancy_refusal(sample: Sample, columns: list[int]) -> YearclassError:
    names = _column_names(sample)
    return YearclassError(
        f"{wording.listed(names[column] for column in columns)} carry the same information in the years "
        "used (one follows exactly from the rest), so their effects cannot be told apart. "
        "Remove one of them from the predictors."
    )


def collinearity_notes(sample: Sample) -> list[str]:
    if not sample.predictors:
        return []
    names = _column_names(sample)
    correlation = np.atleast_2d(np.corrcoef(np.column_stack([sample.spawners, sample.conditions]), rowvar=False))
    pairs = [pair for pair in combinations(range(len(names)), 2) if abs(correlation[pair]) >= STRONG_CORRELATION]
    notes = [
        f"{names[first]} and {wording.mid_sentence(names[second])} are strongly correlated "
        f"(r = {wording.decimal(correlation[first, second])}), so their effects are hard to tell apart."
        for first, second in sorted(pairs, key=lambda pair: -abs(correlation[pair]))[:3]
    ]
    if len(pairs) > len(notes):
        notes.append(f"Other strongly correlated pairs of predictors: {len(pairs) - len(notes)}.")
    if not pairs and sample.n > len(names) + 1:
        inflation = np.diag(np.linalg.pinv(correlation, hermitian=True))
        if inflated := [name for name, value in zip(names, inflation, strict=True) if value >= HIGH_INFLATION]:
            notes.append(
                f"{wording.listed(inflated)}: strongly correlated with a mix of the other predictors (variance "
                f"inflation up to {wording.number(inflation.max())}), so the effects are hard to tell apart."
            )
    return notes


def peak_notes(sample: Sample, fit: RickerFit) -> list[str]:
    s_max = fit.s_max
    if s_max.estimate is None:
        return ["Recruits per spawner do not fall as spawners rise (beta is not positive): there is no peak."]
    notes = []
    amount = sample.dataset.spawners.amount
    if s_max.high is None and s_max.low is not None:
        notes.append(
            f"S_max is at least {amount(wording.number(s_max.low))}. It has no upper limit, "
            "because the data are also consistent with a curve that has no peak."
        )
    smallest, largest = sample.spawners.min(), sample.spawners.max()
    if not smallest <= s_max.estimate <= largest:
        notes.append(
            f"The estimate of S_max, {wording.number(s_max.estimate)}, lies outside the observed spawners "
            f"({wording.number(smallest)} to "
            f"{amount(wording.number(largest))}), so it is an extrapolation."
        )
    return notes


def _column_names(sample: Sample) -> list[str]:
    return [sample.dataset.spawners.name, *(sample.dataset.column(code).name for code in sample.predictors)]


def _is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())
