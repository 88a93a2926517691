"""The hindcast: what was predicted, and each method's error."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitment_core import SkillReport
from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.scores import Trial
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import Line, recruits_over_time
from yearclass.figures.style import ACCENT, SECOND_ACCENT
from yearclass.findings.origin import source_line
from yearclass.findings.reliability import method_names

_MODELS = (methods.AVERAGE, methods.BEST, methods.DYNAMIC, methods.EARLY, methods.LARVAE)


def hindcast_over_time(report: SkillReport, *, log: bool) -> Chart:
    trial, names = report.hindcast, method_names(report, report.hindcast)
    return predictions_chart(
        report.models.sample, trial, names, methods.AVERAGE, report.verdict.rival, report.lead, log=log
    )


def hindcast_errors(report: SkillReport) -> Chart:
    return errors_chart(report.models.sample, report.hindcast, method_names(report, report.hindcast), methods.AVERAGE)


def predictions_chart(
    sample: Sample, trial: Trial, names: Mapping[str, str], model: str, rival: str | None, lead: int, *, log: bool
) -> Chart:
    def spread(values: np.ndarray) -> np.ndarray:
        return np.asarray(pd.Series(np.exp(np.minimum(values, 700)), trial.years).reindex(sample.years))

    average = trial.predicted[model]
    lines = (
        [Line(f"<b>{plain(names[rival], 13)}</b>", spread(trial.predicted[rival].centre), SECOND_ACCENT)]
        if rival
        else []
    )
    band = Band(*map(spread, (average.centre, average.low, average.high)))
    traces, layout, remark = recruits_over_time(
        sample, band, "<b>Model</b>", "Model's 95%<br>band", log=log, lines=lines
    )
    given = ", and the true predictors" if sample.predictors else ""
    return Chart(
        name="hindcast",
        title="What would have been predicted",
        caption=(
            f"Each prediction uses only year classes at least {wording.counted(lead, 'year')} older{given}.{remark}"
        ),
        source=source_line(sample),
        traces=traces,
        layout=layout,
        numbers=pd.DataFrame(
            {
                "year_class": trial.years,
                "observed": np.exp(trial.observed),
                **{name: np.exp(np.minimum(band.centre, 700)) for name, band in trial.predicted.items()},
            }
        ),
    )


def errors_chart(sample: Sample, trial: Trial, names: Mapping[str, str], model: str) -> Chart:
    errors = trial.table["mse"].sort_values()
    x = linear_axis("Mean squared error of log recruits", errors, from_zero=True, most_ticks=5)
    labels = []
    for row, (method, error) in enumerate(errors.items()):
        name = names[str(method)]
        labels += [
            marks.label(f"<b>{name}</b>" if method == model else name, 0, row, yref="y", xanchor="right", xshift=-8),
            marks.label(wording.number(error), error, row, xref="x", yref="y", xshift=4),
        ]
    colours = [ACCENT if method in _MODELS else SECOND_ACCENT for method in errors.index]
    bars = marks.bars(errors, range(len(errors))) | {"orientation": "h", "width": 0.6, "marker": {"color": colours}}
    return Chart(
        name="hindcast-errors",
        title=f"Error over the same {wording.counted(len(trial.years), 'year')}",
        caption="Shorter is better. Blue: fitted models. Brown: simple rules.",
        source=source_line(sample),
        traces=[bars],
        layout={
            "xaxis": x.spec,
            "yaxis": {"range": [len(errors) - 0.5, -0.5], "visible": False},
            "margin": {"l": 152, "r": 44, "t": 4, "b": x.depth},
            "annotations": labels,
        },
        numbers=trial.table.reset_index(names="method"),
    )
