"""How strong the year classes on the way are, and how far to trust that, in sentences."""

from collections.abc import Sequence

from recruitment_core import EarlyForecast
from recruitment_core.common import wording
from recruitment_core.models.forecast.ahead import STRENGTHS, YearClassForecast
from recruitment_core.models.forecast.terms import describe
from recruitment_core.models.forecast.trials import Hindcast, SearchChance
from recruitment_core.models.skill import methods
from yearclass.findings.origin import marked
from yearclass.findings.reliability import RULES, typical_miss, years_inside
from yearclass.findings.table import chance_text

LIKELY = 0.5
"""A strength is named only if it is more likely than the other two together."""


def forecast_finding(
    model: EarlyForecast,
    forecasts: Sequence[YearClassForecast],
    hindcast: Hindcast | None,
    chance: SearchChance | None,
    lead_with: int | None = None,
) -> list[str]:
    """It leads with the newest year class, unless told otherwise. A test that is None is not mentioned."""
    if forecasts:
        lead = next((made for made in forecasts if made.year_class == lead_with), forecasts[-1])
        sentences = [_lead(model, lead), *_others([made for made in forecasts if made is not lead])]
    else:
        sentences = ["No year class is on the way: every one with a larval index has had its recruits counted."]
    sentences += [verdict_sentence(hindcast)] if hindcast else []
    sentences += [chance_sentence(model, chance)] if chance and not chance.beaten else []
    return marked(model.design.dataset, sentences)


def recruits_text(model: EarlyForecast, made: YearClassForecast) -> str:
    """As in "128 million (95% range 2.62 to 1,910)"."""
    median, low, high = map(wording.number, (made.median, made.low, made.high))
    return f"{model.design.dataset.recruits.amount(median)} (95% range {low} to {high})"


def verdict_sentence(hindcast: Hindcast) -> str:
    trial, verdict = hindcast.trial, hindcast.verdict
    if verdict.rival is None:
        return "The series is too short to test this forecast on past years."
    ours, theirs = (typical_miss(trial.mse(method)) for method in (methods.EARLY, verdict.rival))
    outcome = {
        "better": "beat every simple rule, by more than luck",
        "unproven": f"edged out {RULES[verdict.rival]} ({theirs}), which could be luck",
        "no better": f"did no better than {RULES[verdict.rival]} ({theirs})",
    }[verdict.grade]
    inside, too_few = years_inside(trial, methods.EARLY)
    held = f"; its ranges held in only {inside}" if too_few else ""
    return (
        f"On {len(trial.years)} past year classes the model typically missed by a factor of {ours}, and "
        f"{outcome}{held}."
    )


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
    return [
        *([f"lacks {wording.listed(map(name, made.lacking))}"] if made.lacking else []),
        *(f"carries {name(code)} forward from {year}" for code, year in made.carried.items()),
        *([f"has {wording.listed(map(name, made.beyond))} outside the range fitted"] if made.beyond else []),
        *(["rests on a filled-in larval index"] if made.year_class in model.design.filled else []),
    ]


def forecast_notes(model: EarlyForecast, forecasts: Sequence[YearClassForecast]) -> list[str]:
    notes = [
        f"The forecast for {made.year_class} {wording.listed(said)}."
        for made in forecasts
        if (said := basis(model, made))
    ]
    if any(made.lacking for made in forecasts):
        notes.append(
            "Where a condition is not known yet, past years' values stand in at random, which widens the range."
        )
    effect = model.fit.effects[model.fit.form.larvae]
    if effect.low <= 0:
        name = describe(model.design.dataset, model.fit.form.larvae).name
        notes.append(
            f"{name} has no clear link with more recruits (slope {wording.decimal(effect.estimate)}, 95% interval "
            f"{wording.decimal(effect.low)} to {wording.decimal(effect.high)}), so a new survey says little."
        )
    return notes


def survey_sentence(model: EarlyForecast, before: YearClassForecast, after: YearClassForecast) -> str:
    sentence = (
        f"Your survey moves the forecast for {after.year_class} from {recruits_text(model, before)} to "
        f"{recruits_text(model, after)}."
    )
    return marked(model.design.dataset, [sentence])[0]


def _outlook(made: YearClassForecast) -> tuple[str, str] | None:
    """The likeliest strength, and "is probably" or "leans" by how likely it is."""
    strength = next((strength for strength in STRENGTHS if made.chances[strength] > LIKELY), None)
    return (strength, "is probably" if made.chances[strength] >= 2 / 3 else "leans") if strength else None


def _lead(model: EarlyForecast, made: YearClassForecast) -> str:
    said = "is too uncertain to call"
    if outlook := _outlook(made):
        said = f"{outlook[1]} {outlook[0]} ({chance_text(made.chances[outlook[0]])} chance)"
    return f"The {made.year_class} year class {said}: about {recruits_text(model, made)}."


def _others(forecasts: Sequence[YearClassForecast]) -> list[str]:
    groups: dict[str, list[int]] = {}
    for made in forecasts:
        said = f"{outlook[1]} {outlook[0]}" if (outlook := _outlook(made)) else "is uncertain"
        groups.setdefault(said, []).append(made.year_class)
    parts = [
        f"{wording.spans(years)} {said if len(years) == 1 else said.replace('is ', 'are ').replace('leans', 'lean')}"
        for said, years in groups.items()
    ]
    return [f"Of the others not yet counted, {'; '.join(parts)}."] if parts else []
