"""Recruitment over the whole record, and the outlook after it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core.models.history.recent import History
from recruitment_core.models.shared.year_classes import YearClassForecast
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area, whole_axis
from yearclass.figures.chart import Chart
from yearclass.figures.fan import fan_numbers, fan_reach, fan_traces
from yearclass.figures.style import ACCENT, CHARACTER, FAINT, INK, MUTED, SECOND_ACCENT, Spec
from yearclass.findings.origin import series_credit
from yearclass.findings.overview import history_message
from yearclass.findings.sentences import rough


def recruitment_history(history: History, forecasts: Sequence[YearClassForecast], *, log: bool) -> Chart:
    recruits, years, ahead = history.recruits, history.years, fan_numbers(forecasts)
    log = log and bool((recruits > 0).any())
    x = whole_axis("Year class", [*years, *ahead["year_class"]])
    reach = fan_reach(ahead, recruits[recruits > 0].to_numpy(), log=log) if forecasts else np.empty(0)
    y = amount_axis(history.record.dataset.recruits.label, [*recruits, *reach], log=log)
    floor = float(y.placed(0))
    joined = recruits.clip(lower=floor).reindex(range(years[0], years[-1] + 1))
    traces: list[Spec] = [*fan_traces(ahead, y), marks.line(joined.index, joined, colour=FAINT, width=2)]
    traces += marks.filled_in(years, recruits.clip(lower=floor), history.filled)
    labels = [("<b>Outlook</b> fan", y.fraction(ahead["high"].iloc[-1]), ACCENT)] if forecasts else []
    for name, part, colour, size in (
        ("Earlier", history.earlier, MUTED, 7),
        ("Latest", history.recent, SECOND_ACCENT, 12),
    ):
        if len(part):
            median = max(part.median(), floor)
            traces += [
                marks.line([part.index[0], x.high], [median] * 2, colour=colour, width=2, dash="dash"),
                marks.counts(part.index, part, y, part.index, colour=colour, size=size),
            ]
            labels.append((f"<b>{name}</b><br>median {rough(part.median())}", y.fraction(median), colour))
    if (recruits == 0).any():
        labels.append(("○ Zero", 0, INK))
    past = pd.DataFrame({"Year class": years, "recruits": recruits.to_numpy()})
    outlook = " The fan holds the outlook's 50% and 95% ranges." * bool(forecasts)
    return Chart(
        name="history",
        title="Recruitment, past and expected" if forecasts else "Recruitment against its history",
        message=history_message(history),
        caption=f"Large points are the latest year classes.{outlook}",
        source=series_credit(history.record, years),
        traces=traces,
        layout=plot_area(x, y, right=max(96, 60 + CHARACTER * len(rough(recruits.max()))))
        | {"annotations": marks.edge_labels(labels, 0.058)},
        numbers=pd.concat([past, ahead.rename(columns={"year_class": "Year class"})]) if forecasts else past,
        height=350,
    )
