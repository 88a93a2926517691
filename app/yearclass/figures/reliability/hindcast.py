"""The hindcast: what was predicted, and each method's error."""

import numpy as np
import pandas as pd

from recruitment_core import SkillReport, wording
from recruitment_core.intervals import Band
from recruitment_core.skill import methods
from yearclass.figures import marks
from yearclass.figures.axes import linear_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import Line, recruits_over_time
from yearclass.figures.style import ACCENT, SECOND_ACCENT
from yearclass.findings.origin import source_line
from yearclass.findings.reliability import method_name

_MODELS = (methods.AVERAGE, methods.BEST, methods.DYNAMIC)


def hindcast_over_time(report: SkillReport, *, log: bool) -> Chart:
    sample, trial = report.models.sample, report.hindcast

    def spread(values: np.ndarray) -> np.ndarray:
        return np.asarray(pd.Series(np.exp(np.minimum(values, 700)), trial.years).reindex(sample.years))

    average, rival = trial.predicted[methods.AVERAGE], report.verdict.rival
    lines = (
        [Line(f"<b>{plain(method_name(report, rival), 13)}</b>", spread(trial.predicted[rival].centre), SECOND_ACCENT)]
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
            f"Each prediction uses only year classes at least {wording.counted(report.lead, 'year')} "
            f"older{given}.{remark}"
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


def hindcast_errors(report: SkillReport) -> Chart:
    errors = report.hindcast.table["mse"].sort_values()
    x = linear_axis("Mean squared error of log recruits", errors, from_zero=True, most_ticks=5)
    labels = []
    for row, (method, error) in enumerate(errors.items()):
        name = method_name(report, str(method))
        labels += [
            marks.label(
                f"<b>{name}</b>" if method == methods.AVERAGE else name, 0, row, yref="y", xanchor="right", xshift=-8
            ),
            marks.label(wording.number(error), error, row, xref="x", yref="y", xshift=4),
        ]
    colours = [ACCENT if method in _MODELS else SECOND_ACCENT for method in errors.index]
    bars = marks.bars(errors, range(len(errors))) | {"orientation": "h", "width": 0.6, "marker": {"color": colours}}
    return Chart(
        name="hindcast-errors",
        title=f"Error over the same {wording.counted(len(report.hindcast.years), 'year')}",
        caption="Shorter is better. Blue: fitted models. Brown: simple rules.",
        source=source_line(report.models.sample),
        traces=[bars],
        layout={
            "xaxis": x.spec,
            "yaxis": {"range": [len(errors) - 0.5, -0.5], "visible": False},
            "margin": {"l": 152, "r": 44, "t": 4, "b": x.depth},
            "annotations": labels,
        },
        numbers=report.hindcast.table.reset_index(names="method"),
    )
