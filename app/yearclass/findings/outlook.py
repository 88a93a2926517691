"""What the outlook expects, how it has fared, and what it rests on."""

from functools import partial

from recruitment_core import Column, Dataset, Outlook
from recruitment_core.common import wording
from recruitment_core.common.notes import Note
from recruitment_core.models.outlook.forecast import forecast_year
from recruitment_core.models.outlook.inputs import THE_SURVEY
from recruitment_core.models.shared.cohorts import disagreement
from recruitment_core.models.shared.year_classes import YearClassForecast
from recruitment_core.models.skill.methods import OUTLOOK
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import Hindcast, against_rules
from yearclass.findings import scores
from yearclass.findings.origin import data_end, marked
from yearclass.findings.sentences import Vital, Wordings, finding, rough, short
from yearclass.findings.table import PROBABLE, Heading, Table
from yearclass.findings.thin import Thin, labelled, named, qualified, survey_text
from yearclass.findings.year_classes import (
    amount_expected,
    expectation,
    forecast_sentences,
    forecasts_table,
    probable_strength,
    recruits_text,
)

OUTLOOK_TITLE = "The outlook for each year class"

_HISTORY = "past year classes"
_TOO_GOOD = 0.01
_MOST_NAMED = 3


def leading(outlook: Outlook, year: int | None = None) -> YearClassForecast:
    """The forecast for this year class, or else for the next to be counted."""
    return next((made for made in outlook.forecasts if made.year_class == year), outlook.forecasts[0])


def outlook_finding(outlook: Outlook, lead_with: int | None = None) -> list[str]:
    """Whether the year class has been seen, and what to expect. Where the counts disagree, that comes first."""
    dataset, made = outlook.inputs.dataset, leading(outlook, lead_with)
    thin = thin_behind(outlook, made)
    if not made.seen_by:
        amount, *verdict = _from_the_past(dataset.recruits, made)
        return finding(
            dataset, _unseen(dataset, made), qualified(amount, thin), (survey_text(thin), named(thin)), *verdict
        )
    if disagreement(outlook.inputs.dataset):
        headline = "This stock's counts agree poorly on which year classes are strong, so its outlook is weak evidence."
        return finding(dataset, headline, Vital(expectation(dataset.recruits, made)), _seen(outlook, made), thin=thin)
    return finding(dataset, *forecast_sentences(dataset.recruits, made), _seen(outlook, made), thin=thin)


def thin_behind(outlook: Outlook, made: YearClassForecast) -> Thin:
    """The thin surveys that saw this year class. For one unseen, those of its spawners and of the last recruits."""
    inputs, year = outlook.inputs, made.year_class
    record, roles = inputs.record, inputs.dataset.info.roles
    if made.seen_by:
        seen_in = {year + max(age, 0) for ages in inputs.sightings(year).values() for age in ages}
        surveys = inputs.dataset.thin_surveys("recruits", record.selection.unit)
        return {one: lacking for one, lacking in surveys.items() if one in seen_in}
    thin = record.thin_in(roles.spawners, [year] * (roles.spawners in _used(outlook, made)))
    return thin | record.thin_in(roles.recruits, [inputs.last_counted])


def _unseen(dataset: Dataset, made: YearClassForecast) -> str:
    if dataset.info.basis == "assessment":
        return f"These data hold no estimate of the {made.year_class} year class yet."
    return f"No survey has seen the {made.year_class} year class yet."


def _from_the_past(recruits: Column, made: YearClassForecast) -> list[str]:
    if not made.middle[1]:
        return [Vital(f"Expect none, though it could be anything from 0 to {rough(made.high)}.")]
    verdict = probable_strength(made)
    return [amount_expected(recruits, made), f"Going by the past, it is {verdict}." * bool(verdict)]


def _seen(outlook: Outlook, made: YearClassForecast) -> Wordings:
    sightings = outlook.inputs.sightings(made.year_class)
    ages = {age for some in sightings.values() for age in some}
    when = "as larvae" if max(ages) < 0 else f"at {wording.ages({max(age, 0) for age in ages})}"
    names = [short(name) for name in sightings if name != THE_SURVEY]
    can_name = 0 < len(names) <= _MOST_NAMED and outlook.inputs.ages
    counted = f", in {len(sightings)} surveys" * (len(sightings) > 1)
    return f"It was seen {when}, in {wording.listed(names)}." * bool(can_name), f"It was seen {when}{counted}."


def seen_text(outlook: Outlook, made: YearClassForecast) -> str:
    """As in "Spring at ages 1 and 2; Fall at age 1"."""
    sightings = outlook.inputs.sightings(made.year_class).items()
    each = (name + f" at {wording.ages(ages)}" * (min(ages) >= 0) for name, ages in sightings)
    return labelled("; ".join(each), thin_behind(outlook, made)) if sightings else "No survey yet"


def record_finding(outlook: Outlook, record: Hindcast) -> list[str]:
    return finding(outlook.inputs.dataset, *scores.record_sentences("The outlook", record.trial, OUTLOOK))


def warnings(outlook: Outlook, record: Hindcast | None, lead: YearClassForecast | None = None) -> list[str]:
    """What should change how the forecast is read. The method is not blamed for a year class that none has seen."""
    doubt, seen = "", bool((lead or outlook.forecasts[0]).seen_by)
    if record and (match := against_rules(record.trial, OUTLOOK)):
        loses = "On this stock a simple rule has done better." * int(seen and 1 - match.chance >= PROBABLE)
        doubt = record_warning(outlook, record.trial) or loses
    elif record:
        doubt = "The series is too short to test the outlook on it."
    return list(filter(None, [disagreement(outlook.inputs.dataset), data_end(outlook.inputs.record), doubt]))


def record_warning(outlook: Outlook, trial: Trial) -> str:
    """Why its ranges or its record cannot be taken as they stand."""
    match = against_rules(trial, OUTLOOK)
    inputs = outlook.inputs
    if match and inputs.record.revised and (inputs.ages.keys() & inputs.young) - inputs.too_late():
        flattered = "The outlook's record looks better than it is, since the same counts help to make each strength."
        return scores.overconfidence("The outlook's", trial, OUTLOOK) or flattered
    if match and outlook.inputs.young and (match.ratio.estimate or 0) < _TOO_GOOD:
        return "Young and recruits agree as if from one assessment model, which would flatter the outlook."
    return scores.overconfidence("The outlook's", trial, OUTLOOK)


def rests_on(outlook: Outlook, made: YearClassForecast) -> str:
    used = _used(outlook, made)
    return f"{_HISTORY}, with {outlook.inputs.names(used)}" if used else f"{_HISTORY} alone"


def steps(outlook: Outlook, made: YearClassForecast) -> list[str]:
    """One forecast as each kind of knowledge is added."""
    inputs, used = outlook.inputs, _used(outlook, made)
    spawners = [code for code in used if code == inputs.dataset.info.roles.spawners]
    young = [code for code in used if code in inputs.young]
    others = [code for code in used if code not in (*spawners, *young)]
    sentences, codes, last = [], list[str](), [*spawners, *young, *others]
    for added in ([], *filter(None, (spawners, young, others))):
        codes += added
        opening = f"Adding {inputs.names(added)}" if added else f"For {made.year_class}, from {_HISTORY} alone"
        step = forecast_year(inputs, made.year_class, codes, ages=bool(set(young) & set(codes)) or codes == last)
        sentences.append(f"{opening}: {recruits_text(inputs.dataset.recruits, step)}.")
    if unknown := [code for code in made.lacking if not inputs.has(made.year_class, code)]:
        sentences.append(f"Not known for {made.year_class}, so not used: {inputs.names(unknown)}.")
    if untried := [code for code in made.lacking if code not in unknown]:
        sentences.append(f"Not used, with too few past values or too little change in them: {inputs.names(untried)}.")
    return marked(inputs.dataset, sentences)


def outlook_table(outlook: Outlook) -> Table:
    table = forecasts_table(outlook.inputs.dataset.recruits, outlook.forecasts, "Rests on", partial(rests_on, outlook))
    rows = [[*row, seen_text(outlook, made)] for row, made in zip(table.rows, outlook.forecasts, strict=True)]
    return Table([*table.headings, Heading("Seen by", numeric=False)], rows)


def outlook_notes(outlook: Outlook) -> list[Note]:
    beyond = [
        f"The forecast for {made.year_class} has {outlook.inputs.names(made.beyond)} outside the range fitted."
        for made in outlook.forecasts
        if made.beyond
    ]
    return [*(Note(text, "extrapolation") for text in beyond), *outlook.notes]


def _used(outlook: Outlook, made: YearClassForecast) -> list[str]:
    return [code for code in outlook.terms if code not in made.lacking]
