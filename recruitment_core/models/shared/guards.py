"""What stops a comparison of models, and what its reader must be warned of."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets.dataset import FEWEST_YEARS
from recruitment_core.models.shared.record import Selection
from recruitment_core.models.shared.sample import Sample

STRONG_CORRELATION = 0.7
HIGH_INFLATION = 10.0

Result = TypeVar("Result")
Answer = tuple[dict[str, str], dict[str, float]]
"""A method's main figures in words, by what each is called; and its summed weights."""

EXACT_FIT = (
    "A model fits the recruits exactly, which survey data never do, so the models cannot be weighed. "
    "Check that recruits were not calculated from the spawners, nor a predictor from the recruits."
)


def refuse_unknown(setting: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        raise YearclassError(f"There is no {setting} called {value!r}. " + wording.choices(value, known))


def refuse_too_many(predictors: tuple[str, ...], most: int) -> None:
    if len(predictors) > most:
        raise YearclassError(
            f"{len(predictors)} predictors were chosen, and the limit is {most}, because each "
            f"one doubles the number of models. Choose the {most} or fewer that are most plausible."
        )


def refuse_unfit(sample: Sample, method: str) -> None:
    """Refuse a sample that is too short, or has a column that never changes."""
    if sample.n < FEWEST_YEARS:
        raise YearclassError(
            f"Only {sample.size} can be used, and {method} needs at least {FEWEST_YEARS}. "
            + "".join(f"{note} " for note in sample.notes)
            + "Use more years, or fewer predictors with missing values."
        )
    for name, values in (("Spawners", sample.spawners), ("Recruits", sample.recruits)):
        if len(values) and _is_constant(values):
            raise YearclassError(
                f"{name} are the same in every year used, so nothing can be fitted. "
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


def refuse_twins(sample: Sample) -> None:
    """Refuse two columns that are the same but for their units."""
    correlation = _correlation(sample)
    for pair in combinations(range(len(correlation)), 2):
        if abs(correlation[pair]) > 1 - 1e-9:
            raise redundancy_refusal(sample, list(pair))


def refuse_calculated(sample: Sample) -> None:
    """Refuse recruits that are one of the sample's columns but for their units."""
    if any(abs(np.corrcoef(sample.recruits, values)[0, 1]) > 1 - 1e-12 for values in sample.conditions.T):
        raise YearclassError(EXACT_FIT)


def cost_of_constant(
    sample: Sample, result: Result, refit: Callable[[Selection], Result], answer: Callable[[Result], Answer]
) -> list[Note]:
    """How the answer with a constant for zeros differs from the one that leaves them out, if any were replaced."""
    if not sample.replaced.any():
        return []
    try:
        old_figures, old_weights = answer(refit(replace(sample.selection, zeros="exclude")))
    except YearclassError:
        return [Note("With the zeros left out nothing can be fitted, so the result rests on your constant.", "zeros")]
    figures, importance = answer(result)
    changes = [f"{name} from {old_figures.get(name, 'none')} to {figure}" for name, figure in figures.items()]
    weights = [
        f"the summed weight of {wording.mid_sentence(sample.dataset.column(code).name)} "
        f"from {wording.weight(old_weights[code])} to {wording.weight(summed)}"
        for code, summed in importance.items()
    ]
    said = (
        f"Compared with leaving the zeros out, your constant moves {wording.listed(changes + weights)}. "
        "A small constant distorts the fit, since its logarithm is far below the rest."
    )
    return [Note(said, "replaced")]


def redundancy_refusal(sample: Sample, columns: list[int]) -> YearclassError:
    names = _column_names(sample)
    return YearclassError(
        f"{wording.listed(names[column] for column in columns)} carry the same information in the years "
        "used (one follows exactly from the rest), so their effects cannot be told apart. "
        "Remove one of them from the predictors."
    )


def collinearity_notes(sample: Sample) -> list[Note]:
    if not sample.predictors:
        return []
    names = _column_names(sample)
    correlation = _correlation(sample)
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
    return [Note(text, "confounded") for text in notes]


def _column_names(sample: Sample) -> list[str]:
    names = [sample.dataset.column(code).name for code in sample.predictors]
    return [sample.dataset.spawners.name, *names] if len(sample.spawners) else names


def _correlation(sample: Sample) -> np.ndarray:
    columns = np.column_stack([sample.spawners, sample.conditions]) if len(sample.spawners) else sample.conditions
    return np.atleast_2d(np.corrcoef(columns, rowvar=False)) if columns.shape[1] else np.empty((0, 0))


def _is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())
