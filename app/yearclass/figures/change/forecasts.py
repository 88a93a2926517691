"""How well the dynamic models fit and forecast, and the evidence for each predictor."""

import pandas as pd

from recruitment_core import DlmFit, DlmModels
from recruitment_core.common import wording
from recruitment_core.models.dlm.evidence import clear_spells
from yearclass.figures.chart import Chart, plain
from yearclass.figures.series import Line, recruits_over_time
from yearclass.figures.style import SECOND_ACCENT, WARNING
from yearclass.figures.weights import WeightBar, weight_bars
from yearclass.findings.change import spell_text, why_not_counted
from yearclass.findings.origin import in_terms_of, source_line
from yearclass.findings.sentences import name_of


def forecasts_and_fit(fit: DlmFit, *, log: bool) -> Chart:
    sample, forecast = fit.steps.sample, fit.forecast
    smoothed = Line("<b>Smoothed fit</b>", fit.fitted.centre, SECOND_ACCENT)
    traces, layout, remark = recruits_over_time(
        sample, forecast, "<b>One-step<br>forecast</b>", "90% forecast<br>band", log=log, lines=[smoothed]
    )
    inside = (forecast.low <= sample.recruits) & (sample.recruits <= forecast.high)
    return Chart(
        name="forecasts",
        title=in_terms_of(sample.dataset, "Forecast, smoothed and observed recruitment"),
        caption=f"Both lines were tuned on these years. Reliability tests the model on unseen ones.{remark}",
        source=source_line(sample),
        message=f"The 90% band holds {inside.sum()} of the {sample.n} year classes that it was tuned on.",
        traces=traces,
        layout=layout,
        numbers=pd.DataFrame(
            {
                "Year class": sample.years,
                f"Observed: {sample.dataset.recruits.label}": sample.recruits,
                "Smoothed median": smoothed.values,
                "One-step forecast median": forecast.centre,
                "90% forecast low": forecast.low,
                "90% forecast high": forecast.high,
            }
        ),
    )


def summed_weights(models: DlmModels) -> Chart:
    spells, dataset = clear_spells(models), models.sample.dataset
    bars, texts = [], []
    for code, weight in models.importance.items():
        own, expected = [spell for spell in spells if spell.predictor == code], dataset.column(code).expected_sign
        contradicts = expected is not None and any(spell.positive != (expected == "positive") for spell in own)
        texts.append(wording.capitalised(spell_text(own)) or f"Cannot tell: {why_not_counted(models, code).lower()}")
        flag = f': <span style="color:{WARNING}"><b>opposite to expected</b></span>' if contradicts else ""
        bars.append(WeightBar(code, weight, plain(texts[-1], 34 if flag else 56, lines=1) + flag, contradicts))
    caption = "Support, not a probability."
    if dataset.info.roles.spawners and len(bars) > 1:
        caption += f" The bar for {wording.mid_sentence(dataset.spawners.name)} starts ahead: only one model lacks it."
    name, top = name_of(dataset.column(bars[0].code)), wording.weight(bars[0].weight)
    message = f"Here the {'highest ' * (len(bars) > 1)}summed weight is {top}, for {name}."
    return weight_bars(models.sample, bars, caption, message, clear_effect=texts)
