"""Try every window of each monthly series against the others and every threshold year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats, Whole
from recruitment_core.common.notes import Note, Notes
from recruitment_core.models.forecast import algebra
from recruitment_core.models.forecast.algebra import Maxima
from recruitment_core.models.forecast.checks import check, first_to_pass
from recruitment_core.models.forecast.design import Design
from recruitment_core.models.forecast.fit import Form, ThresholdFit, fit_form
from recruitment_core.models.forecast.spline import KNOTS, Spline
from recruitment_core.models.shared.criteria import most_parameters
from recruitment_core.models.shared.guards import refuse_too_many

Progress = Callable[[float], None]

FEWEST_AFTER = KNOTS + 1
"""The predator's curve has four values, so it needs more year classes than that."""
MOST_SERIES = 2
MOST_LINEAR = 8
SEARCH_ORDER = 2
YEARS_PER_ORDER = 6
_BATCH = 512


class TooShortError(YearclassError):
    """There are too few year classes for these terms, though a smaller model might be fitted."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Models of one size. Each row of `models` lists the rows of `bank` that are its terms."""

    design: Design
    forms: Sequence[Form]
    bank: Floats
    models: Whole
    orders: Sequence[int]
    notes: tuple[Note, ...]

    @property
    def base(self) -> Form:
        """The model with nothing in it that is searched for."""
        first, last = self.forms[0], self.forms[-1]
        linear = tuple(code for code in first.linear if code in self.design.settings.terms.codes)
        if (first.temperature, first.threshold_year) == (last.temperature, last.threshold_year):
            return replace(first, linear=linear)
        return Form(first.larvae, linear, order=first.order)


@dataclass(frozen=True, eq=False)
class Search:
    """`aic` is infinite for a failed fit. `rejected` counts better scores that failed the checks; None if all did."""

    forms: Sequence[Form]
    aic: Floats
    chosen: int
    rejected: int | None

    @property
    def failed(self) -> int:
        return int(np.isinf(self.aic).sum())


def list_candidates(design: Design) -> Candidates:
    terms, years, values = design.settings.terms, design.sample.years, design.values
    refuse_too_many(terms.linear, MOST_LINEAR)
    searched = [code for code, options in design.options.items() if len(options) > 1]
    if len(searched) > MOST_SERIES:
        raise YearclassError(
            f"Up to {MOST_SERIES} monthly series can be searched at once. Fix the window of the others, as in "
            f"{searched[-1]}:May."
        )
    curved = terms.temperature if terms.predator else None
    linear = [design.options[code] for code in (*terms.linear, terms.temperature) if code and code != curved]
    temperatures: Sequence[str | None] = design.options[curved] if curved else [None]
    thresholds = _thresholds(design)
    shape = Form(terms.larvae, tuple(options[0] for options in linear), terms.predator, temperatures[0])
    orders, order, notes = _orders(design, shape)

    plain = {code: values[code] for options in linear for code in options} | {
        terms.larvae: np.log(values[terms.larvae])
    }
    bank = [np.ones(len(years)), *(column - column.mean() for column in plain.values())]
    places = {code: row for row, code in enumerate(plain, 1)}
    blocks = {}
    for temperature in temperatures:
        curve = _curve(design, temperature, refuse=len(temperatures) == 1)
        for threshold in thresholds:
            block = curve * np.log(values[terms.predator]) * (years > (threshold or 0)) if terms.predator else curve[:0]
            blocks[temperature, threshold] = range(len(bank), len(bank) + len(block))
            bank += list(block)
    choices = list(product(product(*linear), blocks))
    forms = [Form(terms.larvae, codes, terms.predator, *block, order) for codes, block in choices]
    models = [[0, places[terms.larvae], *map(places.__getitem__, codes), *blocks[block]] for codes, block in choices]
    return Candidates(design, forms, np.array(bank), np.array(models, dtype=np.int64), orders, tuple(notes))


def search(candidates: Candidates, response: Floats, progress: Progress = lambda _: None) -> Search:
    """The lowest AIC that passes the residual checks, or the lowest of all if none does."""
    first, years, count = candidates.forms[0], candidates.design.sample.years, len(candidates.forms)
    bank = np.vstack([candidates.bank, response - response.mean()])
    models = np.column_stack([candidates.models, np.full(count, len(bank) - 1)])
    parts = []
    for start in range(0, count, _BATCH):
        progress(start / count)
        parts.append(algebra.maximise(bank, models[start : start + _BATCH], first.fixed, years, first.order))
    found = Maxima(*(np.concatenate([getattr(part, name) for part in parts]) for name in vars(parts[0])))
    aic = found.deviance + 2 * first.parameters
    ranked = np.argsort(aic, kind="stable")[: np.isfinite(aic).sum()]
    if not len(ranked):
        raise YearclassError(
            "No model could be fitted, because one term follows exactly from the others, or the recruits from the "
            "terms. Remove a term, and check that none was calculated from the recruits."
        )
    for start, end in zip(
        (0, 16, *range(_BATCH, count, _BATCH)), (16, *range(_BATCH, count + _BATCH, _BATCH)), strict=True
    ):
        if len(rows := ranked[start:end]):
            columns = bank[candidates.models[rows]].transpose(0, 2, 1)
            columns[..., first.fixed :] *= np.sqrt(found.ratio[rows])[:, np.newaxis, np.newaxis]
            factor = algebra.correlation_factor(found.partials[rows], years)
            passed = first_to_pass(
                years, algebra.solve(columns, bank[-1], factor, first.fixed).innovations, first.order
            )
            if passed is not None:
                return Search(candidates.forms, aic, int(rows[passed]), start + passed)
    return Search(candidates.forms, aic, int(ranked[0]), None)


def fit_orders(candidates: Candidates, form: Form, response: Floats) -> tuple[ThresholdFit, dict[int, ThresholdFit]]:
    """The fit to use, and one for each order. Unless the user set the order, it is chosen as the windows were."""
    design = candidates.design
    fitted = (fit_form(replace(form, order=p), design.sample.years, design.values, response) for p in candidates.orders)
    fits = {fit.form.order: fit for fit in fitted if fit}
    if design.settings.ar_order is not None:
        return fits[form.order], fits
    ranked = sorted(fits.values(), key=lambda fit: fit.aic)
    return next((fit for fit in ranked if check(fit).passed), ranked[0]), fits


def _curve(design: Design, temperature: str | None, *, refuse: bool) -> Floats:
    """The rows that the predator's effect is made of. Zeros make a fit fail."""
    if temperature is None:
        return np.ones((1, design.sample.n))
    if len(np.unique(values := design.values[temperature])) >= KNOTS:
        return Spline(values).columns(values).T
    if refuse:
        raise YearclassError(
            f"The curve needs {KNOTS} different values of {design.name(temperature)}. Leave the temperature out."
        )
    return np.zeros((KNOTS, design.sample.n))


def _thresholds(design: Design) -> Sequence[int | None]:
    """A year with no year class in the sample divides it as the year before does, so it is not tried."""
    years, given = design.sample.years.tolist(), design.settings.threshold_year
    if design.settings.terms.predator is None:
        if given is not None:
            raise YearclassError("A threshold year says when the predator began to act. Name a predator, or drop it.")
        return [None]
    possible = [years[0] - 1, *years[:-FEWEST_AFTER]]
    if given is not None and (after := sum(year > given for year in years)) < FEWEST_AFTER:
        raise TooShortError(
            f"The predator term needs {FEWEST_AFTER} year classes after the threshold, and {given} leaves {after}. "
            f"Choose {years[-FEWEST_AFTER] - 1} or earlier."
        )
    return possible if given is None else [given]


def _orders(design: Design, shape: Form) -> tuple[range, int, Notes]:
    """The orders that the series can support, the one to search with, and a note if the user's was too high."""
    n, wanted = design.sample.n, design.settings.ar_order
    if wanted is not None and wanted not in range(algebra.MOST_ORDER + 1):
        raise YearclassError(f"The AR order cannot be {wanted}. Choose from 0 to {algebra.MOST_ORDER}.")
    most = min(algebra.MOST_ORDER, n // YEARS_PER_ORDER, most_parameters(n) - shape.parameters)
    if most < 0:
        raise TooShortError(
            f"This model has {shape.parameters} parameters, too many for {design.sample.size}. Take out a term, or "
            "use more years."
        )
    notes = Notes()
    if most < (algebra.MOST_ORDER if wanted is None else wanted):
        asked = "" if wanted is None else f", not {wanted}"
        notes.add(f"With only {wording.counted(n, 'year class')}, the AR order is capped at {most}{asked}.", "method")
    return range(most + 1), min(most, SEARCH_ORDER if wanted is None else wanted), notes
