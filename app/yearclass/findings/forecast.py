"""What the early forecast expects, and how far to trust that, in sentences."""

from collections.abc import Sequence

from recruitment_core import EarlyForecast
from recruitment_core.common import wording
from recruitment_core.common.notes import Notes
from recruitment_core.models.forecast.terms import describe
from recruitment_core.models.forecast.trials import SearchChance
from recruitment_core.models.shared.year_classes import YearClassForecast
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.verdict import Hindcast
from yearclass.findings import scores
from yearclass.findings.origin import marked
from yearclass.findings.sentences import Wordings, finding
from yearclass.findings.year_classes import forecast_sentences, recruits_text


def forecast_finding(
    model: EarlyForecast,
    forecasts: Sequence[YearClassForecast],
    hindcast: Hindcast | None,
    lead_with: int | None = None,
) -> list[str]:
    """It leads with the newest year class, unless told otherwise. A test that is None is not mentioned."""
    dataset = model.design.dataset
    said: list[Wordings] = ["No year class is on the way: every one with a larval index has been counted."]
    thin = {}
    if forecasts:
        lead = next((made for made in forecasts if made.year_class == lead_with), forecasts[-1])
        said = forecast_sentences(dataset.recruits, lead)
        thin = model.design.sample.record.thin_in(model.fit.form.larvae, [lead.year_class])
    verdict = scores.verdict("This forecast", hindcast.trial, methods.EARLY) if hindcast else ""
    return finding(dataset, *said, verdict, thin=thin)


def forecast_warnings(model: EarlyForecast, hindcast: Hindcast | None, chance: SearchChance | None) -> list[str]:
    said = [scores.overconfidence("The early forecast's", hindcast.trial, methods.EARLY) if hindcast else ""]
    said += [chance_sentence(model, chance)] if chance and not chance.beaten else []
    return list(filter(None, said))


def chance_sentence(model: EarlyForecast, chance: SearchChance) -> str:
    search = f"The search of {len(model.search.forms):,} models found"
    return f"{search} more than it does in noise." if chance.beaten else f"{search} no more than it does in noise."


def model_sentence(model: EarlyForecast) -> str:
    form, name = model.fit.form, model.design.name
    terms = [name(code) for code in (form.larvae, *form.linear)]
    if form.predator:
        since = "" if (form.threshold_year or 0) < model.years[0] else f" after {form.threshold_year}"
        terms.append(f"{name(form.predator)}{since}" + (f", by {name(form.temperature)}" if form.temperature else ""))
    return f"Model: {'; '.join(terms)}."


def search_points(model: EarlyForecast, chance: SearchChance | None) -> list[str]:
    found = model.search
    if found.rejected is None:
        checks = "None passed the residual checks, so the lowest AIC was taken."
    elif found.rejected:
        checks = f"{wording.counted(found.rejected, 'model')} with a lower AIC failed the residual checks."
    else:
        checks = "The one with the lowest AIC passed the residual checks."
    points = [
        f"{len(found.forms):,} models were fitted with AR({found.forms[0].order}) errors, and "
        f"{found.failed or 'none'} failed. {checks}"
    ]
    if chance:
        points.append(
            f"{chance_sentence(model, chance)} It lowered AIC by {wording.decimal(chance.gain, 1)}. On "
            f"{len(chance.surrogate_gains)} series of noise like these recruits, one search in 20 gains "
            f"{wording.decimal(chance.level, 1)}."
        )
    return marked(model.design.dataset, points)


def basis(model: EarlyForecast, made: YearClassForecast) -> list[str]:
    """What weakens one forecast."""
    name = model.design.name
    unused = [code for code in made.beyond if code == model.fit.form.temperature]
    stretched = [code for code in made.beyond if code not in unused]
    return [
        *([f"lacks {wording.listed(map(name, made.lacking))}"] if made.lacking else []),
        *(f"takes {name(code)} as unknown, since it is outside the range of the predator's curve" for code in unused),
        *(f"carries {name(code)} forward from {year}" for code, year in made.carried.items()),
        *([f"has {wording.listed(map(name, stretched))} outside the range fitted"] if stretched else []),
        *(["rests on a filled-in larval index"] if made.year_class in model.design.filled else []),
    ]


def forecast_notes(model: EarlyForecast, forecasts: Sequence[YearClassForecast]) -> Notes:
    notes = Notes()
    for made in forecasts:
        if said := wording.listed(basis(model, made)):
            notes.add(f"The forecast for {made.year_class} {said}.", "extrapolation" if made.beyond else "caveat")
    if any(made.lacking for made in forecasts):
        notes.add(
            "Where a condition is not known yet, past years' values stand in at random, which widens the range.",
            "caveat",
        )
    effect = model.fit.effects[model.fit.form.larvae]
    if effect.low <= 0:
        name = describe(model.design.dataset, model.fit.form.larvae).name
        notes.add(
            f"{name} has no clear link with more recruits (slope {wording.decimal(effect.estimate)}, 95% interval "
            f"{wording.decimal(effect.low)} to {wording.decimal(effect.high)}), so a new survey says little.",
            "weak-evidence",
        )
    return notes


def survey_sentence(model: EarlyForecast, before: YearClassForecast, after: YearClassForecast) -> str:
    old, new = (recruits_text(model.design.dataset.recruits, made) for made in (before, after))
    sentence = f"Your survey moves the forecast for {after.year_class} from {old} to {new}."
    return marked(model.design.dataset, [sentence])[0]
