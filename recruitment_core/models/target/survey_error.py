"""How noisy each survey is taken to be, and on whose word."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from recruitment_core.common.errors import YearclassError
from recruitment_core.common.intervals import Floats
from recruitment_core.data.datasets.dataset import LARGEST_CV
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.models.shared.record import Record

TRIED_CVS = (0.1, 0.3, 0.5, 0.7)
_LEAST_CV = 0.001

GivenCvs = tuple[float | None, float | None]
"""Of the spawners and of the recruits. None leaves one to the data."""


@dataclass(frozen=True, eq=False)
class SurveyError:
    """One survey's CV in each row. `overrides` says that the user's CV stands in for standard errors in the data."""

    cvs: Floats
    source: Literal["data", "given", "assumed"]
    overrides: bool = False

    @property
    def usual(self) -> float:
        return float(np.median(self.cvs))

    @property
    def variances(self) -> Floats:
        """Of the logs."""
        return np.asarray(np.log1p(np.maximum(self.cvs, _LEAST_CV) ** 2))


def given_cvs(survey_cv: float | Sequence[float | None] | None) -> GivenCvs:
    """From one CV for both surveys, or one for each."""
    if survey_cv is None:
        return None, None
    cvs = np.atleast_1d(np.asarray(survey_cv, dtype=object)).tolist()
    valid = [cv is None or (isinstance(cv, int | float | np.number) and 0 <= float(cv) <= LARGEST_CV) for cv in cvs]
    if len(cvs) not in (1, 2) or not all(valid):
        raise YearclassError(
            f"The survey CV cannot be {', '.join(map(str, cvs)) or 'empty'}. Give one number from 0 to "
            f"{LARGEST_CV:g}, as in 0.3 for 30%, or one for the spawners and one for the recruits."
        )
    first, last = (None if cv is None else float(cv) for cv in (cvs[0], cvs[-1]))
    return first, last


def errors_in(record: Record, rows: pd.DataFrame, given: GivenCvs) -> tuple[SurveyError, SurveyError]:
    """Of the spawners and of the recruits, in these rows of a record. Every model takes its errors from here."""
    return error_in(record, rows, "spawners", given[0]), error_in(record, rows, "recruits", given[1])


def error_in(record: Record, rows: pd.DataFrame, kind: Counts, cv: float | None) -> SurveyError:
    """Where half the values have a standard error, the rest take their median CV."""
    roles = record.dataset.info.roles
    values, code = rows[getattr(roles, kind)].to_numpy(), getattr(roles, f"{kind}_se")
    errors = rows[code].to_numpy() if code else np.zeros(len(values))
    known = (errors > 0) & (values > 0)
    if cv is not None:
        return SurveyError(np.full(len(values), cv), "given", bool(known.any()))
    own, most = errors[known] / values[known], 2 * known.sum() >= max((values > 0).sum(), 1)
    cvs = np.full(len(values), np.median(own) if most else record.assumed_cv)
    cvs[known] = own
    return SurveyError(cvs, "data" if most else "assumed")
