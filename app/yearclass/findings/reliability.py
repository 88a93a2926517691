"""Whether the model would have predicted the past, in sentences and tables."""

import math
from collections.abc import Mapping

from scipy.special import bdtr

from recruitment_core import SkillReport
from recruitment_core.common import wording
from recruitment_core.common.intervals import LEVEL
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.folds import WANTED_TESTS
from recruitment_core.models.skill.scores import Trial
from yearclass.findings.origin import marked
from yearclass.findings.table import Heading, Table

METHOD_NAMES = {
    methods.EARLY: "Early forecast",
    methods.LARVAE: "Larvae alone",
    methods.AVERAGE: "Model average",
    methods.BEST: "Best single model",
    methods.DYNAMIC: "Changing effects",
    methods.SUPPORTED_AVERAGE: "Average of supported models",
    methods.PLAIN: "Spawners alone",
    methods.MEAN: "Long-term mean",
    methods.LAST: "Last value",
    methods.LAST_FIVE: "Mean of the last five",
}
RULES = {
    methods.PLAIN: "a curve of spawners alone",
    methods.MEAN: "the long-term mean",
    methods.LAST: "the last year class counted",
    methods.LAST_FIVE: "the mean of the last five year classes",
}
_EXPLAINS = 0.25
_ADDS = 0.05


def reliability_finding(report: SkillReport) -> list[str]:
    sentences = [verdict_sentence(report), *_evidence_sentences(report)]
    return marked(report.models.sample.dataset, sentences)


def verdict_sentence(report: SkillReport) -> str:
    grade, tested = report.verdict.grade, len(report.hindcast.years)
    many = bool(report.models.predictors)
    subject = "The predictors" if many else "The curve"
    if grade == "untested":
        return (
            f"The series is too short to test: {wording.counted(tested, 'year class')} could be predicted, and a "
            f"verdict needs {WANTED_TESTS}."
        )
    if grade == "better":
        return f"{subject} would have beaten every simple rule, by more than luck."
    if grade == "unproven":
        return f"{subject} would have edged out the simple rules, but over {tested} years that could be luck."
    plain = report.models.model(()).r_squared if many else 0
    if report.models.average.r_squared >= max(_EXPLAINS, plain + _ADDS):
        return f"{subject} explain{'' if many else 's'} the past but would not have beaten a simple rule."
    if many and report.models.average.r_squared >= plain + _ADDS:
        return "The predictors explain some of the past but would not have beaten a simple rule."
    return (
        f"{subject} {'add' if many else 'explains'} little{' to the fit' if many else ' of the past'}, and would "
        "not have beaten a simple rule."
    )


def retest_finding(report: SkillReport) -> list[str]:
    """Which single years the conclusions rest on."""
    retest, dataset = report.retest, report.models.sample.dataset
    sentences = []
    for code, weight in retest.whole.weights.items():
        if years := retest.swaying_weight(code)[:3]:
            moves = wording.listed(
                f"{wording.weight(retest.without[year].weights[code])} without {year}" for year in years
            )
            sentences.append(
                f"The summed weight of {wording.mid_sentence(dataset.column(code).name)}, "
                f"{wording.weight(weight)}, becomes {moves}."
            )
    if years := retest.swaying_peak():
        sentences.append(
            "The peak moves by a quarter or more, or gains or loses its upper limit, without "
            f"{wording.listed(map(str, years), 'or', most=6)}."
        )
    if not retest.without:
        return ["The series is too short to refit with a year dropped."]
    return marked(dataset, sentences or ["No single year moves a summed weight by 0.2, or the peak by a quarter."])


def method_names(report: SkillReport, trial: Trial) -> dict[str, str]:
    return {method: _method_name(report, method) for method in trial.predicted}


def _method_name(report: SkillReport, method: str) -> str:
    if method == methods.AVERAGE and not report.models.predictors:
        return "Ricker curve"
    if method in METHOD_NAMES:
        return METHOD_NAMES[method]
    codes = next(codes for codes in report.models.table["predictors"] if f"model: {' + '.join(codes)}" == method)
    return (
        " + ".join(report.models.sample.dataset.column(code).name for code in codes)
        or "Spawners alone, as a supported model"
    )


def typical_miss(mse: float) -> str:
    """The root mean squared error, as a factor."""
    return wording.number(math.exp(min(math.sqrt(mse), 50)), 2)


def years_inside(trial: Trial, method: str) -> tuple[int, bool]:
    """How many years fell inside the method's intervals, and whether that is too few to be bad luck."""
    inside = round(trial.table["coverage"][method] * len(trial.years))
    return inside, bool(bdtr(inside, len(trial.years), LEVEL) < 1 - LEVEL)


def trial_table(report: SkillReport, trial: Trial, *, published: bool = False) -> Table:
    return scores_table(trial, method_names(report, trial), published=published)


def scores_table(trial: Trial, names: Mapping[str, str], *, published: bool = False) -> Table:
    """With `published`, the columns of Table 6 in Collingsworth et al. (2014) are added."""
    headings = [
        Heading("Method", numeric=False),
        Heading("Error (SE)" if published else "Error", "The mean squared error of log recruits. Lower is better."),
        Heading("Typical miss", "The root of that error, as a factor: ×2 is half or double."),
        Heading("Bias", "How far the predictions ran high or low, on average."),
        Heading(
            "Inside its band",
            "The share of years inside the method's own 95% interval. Well under 95% means overconfidence.",
        ),
        Heading("Failed folds", "How often it could not be fitted. Those years are dropped for every method."),
    ]
    if published:
        headings += [
            Heading("Intercept"),
            Heading("Slope", "Of observed on predicted log recruits; 1 is ideal."),
            Heading("R²"),
        ]
    rows = []
    for method, row in trial.table.iterrows():
        scores = ["–"] * 4
        if len(trial.years):
            error = wording.number(row["mse"]) + (f" ({_decimal(row['se'])})" if published else "")
            scores = [
                error,
                f"×{typical_miss(row['mse'])}",
                f"{math.expm1(min(row['bias'], 50)):+z,.0%}".replace("-", "−"),
                f"{row['coverage']:.0%}",
            ]
        line = [_decimal(row[name]) for name in ("intercept", "slope", "r_squared")] if published else []
        rows.append([names[str(method)], *scores, f"{row['failed']:.0f} of {trial.folds}", *line])
    return Table(headings, rows)


def _evidence_sentences(report: SkillReport) -> list[str]:
    trial, verdict = report.hindcast, report.verdict
    if verdict.rival is None:
        return []
    ours, theirs = (typical_miss(trial.mse(method)) for method in (methods.AVERAGE, verdict.rival))
    luck = (
        "; so few years cannot settle which is better" if verdict.grade == "no better" and not verdict.settled else ""
    )
    inside, too_few = years_inside(trial, methods.AVERAGE)
    overconfident = ", so it is overconfident" if too_few else ""
    return [
        f"Predicting {len(trial.years)} year classes from older ones, the model typically missed by a factor "
        f"of {ours}, and {RULES[verdict.rival]} by {theirs}{luck}.",
        f"Its 95% intervals held in {inside} of those {len(trial.years)} years{overconfident}.",
    ]


def _decimal(value: float) -> str:
    return "–" if math.isnan(value) else wording.decimal(value)
