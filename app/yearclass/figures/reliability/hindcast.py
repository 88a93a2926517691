"""The hindcast: what was predicted, and each method's error against the best rule at the time."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.intervals import Band
from recruitment_core.models.shared.sample import Sample
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.verdict import Hindcast, best_rule, rules_chosen
from yearclass.figures import marks
from yearclass.figures.axes import log_axis, rows_area
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import Line, recruits_over_time
from yearclass.figures.style import ACCENT, MUTED, SECOND_ACCENT
from yearclass.findings.origin import source_line
from yearclass.findings.scores import METHOD_NAMES, Scored, ratio_text, typical_miss, verdict

_WIDEST = 30
"""An interval runs off the chart past this ratio, or its inverse."""


def predictions_chart(sample: Sample, hindcast: Hindcast, method: str, *, log: bool) -> Chart:
    trial, rule = hindcast.trial, best_rule(hindcast.trial)

    def spread(values: np.ndarray) -> np.ndarray:
        return np.asarray(pd.Series(np.exp(np.minimum(values, 700)), trial.years).reindex(sample.years))

    own, name = trial.predicted[method], "Outlook" if method == methods.OUTLOOK else "Model"
    lines = (
        [Line(f"<b>{plain(METHOD_NAMES[rule], 13)}</b>", spread(trial.predicted[rule].centre), SECOND_ACCENT)]
        if rule
        else []
    )
    band = Band(*map(spread, (own.centre, own.low, own.high)))
    labels = f"<b>{name}</b>", f"{name}'s<br>95% band"
    traces, layout, remark = recruits_over_time(sample, band, *labels, log=log, lines=lines)
    given = ", and the true predictors" if sample.predictors else ""
    older = wording.counted(hindcast.lead, "year")
    return Chart(
        name="hindcast",
        message=f"The {name.lower()} typically missed by a factor of {typical_miss(trial.mse(method))}.",
        title=f"What the {name.lower()} would have predicted",
        caption=f"Each prediction uses only year classes at least {older} older{given}.{remark}",
        source=source_line(sample),
        traces=traces,
        layout=layout,
        numbers=pd.DataFrame(
            {
                "year_class": trial.years,
                "observed": sample.counted[np.isin(sample.years, trial.years)],
                **{name: np.exp(np.minimum(band.centre, 700)) for name, band in trial.predicted.items()},
                "rule_chosen": rules_chosen(trial),
            }
        ),
    )


def ratios_chart(sample: Sample, rows: Sequence[Scored]) -> Chart:
    """The best rule at the time is the line at 1, and has no row."""
    shown = [(row, ratio) for row in rows if row.method != methods.CHOSEN and (ratio := row.ratio)]
    values = np.array([[ratio.estimate, ratio.low, ratio.high] for _, ratio in shown], dtype=float).reshape(-1, 3)
    reach = [*values[:, 0], *values.clip(1 / _WIDEST, _WIDEST).ravel(), 0.5, 2]
    x = log_axis("× its squared error (95% interval)", reach, most_ticks=5)
    traces, labels = [marks.guide([1, 1], [-0.5, len(shown) - 0.5])], []
    for place, ((row, ratio), (estimate, *limits)) in enumerate(zip(shown, values, strict=True)):
        rule = row.method in methods.RULES
        colour = SECOND_ACCENT if rule else ACCENT
        traces += [
            marks.line(np.array(limits).clip(min(x.ends), max(x.ends)), [place] * 2, colour=colour),
            marks.points(
                [estimate], [place], [ratio_text(ratio)], colour=colour, size=10, symbol="square" if rule else "circle"
            ),
        ]
        name = f"<b>{row.name}</b>" if row.method in (methods.OUTLOOK, methods.AVERAGE, methods.EARLY) else row.name
        size = "<0.01" if estimate < 0.01 else wording.number(estimate, 2)
        labels += [
            marks.label(name, 0, place, yref="y", xanchor="right", xshift=-8),
            marks.label(plain(size), 1, place, yref="y", xshift=6),
        ]
    labels += [
        marks.label("← Better", 0, 1, colour=MUTED, yanchor="bottom"),
        marks.label("Worse →", 1, 1, colour=MUTED, xanchor="right", yanchor="bottom"),
    ]
    return Chart(
        name="hindcast-errors",
        message=verdict(f"The {rows[0].name.lower()}", rows[0].trial, rows[0].method),
        title="Error against the best rule at the time",
        caption="Each year, the simple rule (■) that had missed least until then.",
        source=source_line(sample),
        traces=traces,
        layout=rows_area(x, (len(shown) - 0.5, -0.5), labels, left=152, right=48, top=22),
        numbers=pd.DataFrame(
            {"method": row.method, **asdict(ratio), **row.trial.table.loc[row.method].to_dict()} for row, ratio in shown
        ).rename(columns={"estimate": "ratio"}),
    )
