"""What the outlook expects, how it has fared, and what it rests on."""

from functools import partial

from recruitment_core import Outlook
from recruitment_core.common.notes import Note
from recruitment_core.models.outlook.forecast import forecast_year
from recruitment_core.models.shared.year_classes import YearClassForecast
from recruitment_core.models.skill.methods import OUTLOOK
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import Hindcast, against_rules
from yearclass.findings import scores
from yearclass.findings.origin import data_end, marked
from yearclass.findings.sentences import finding
from yearclass.findings.table import PROBABLE, Table
from yearclass.findings.year_classes import forecast_sentences, forecasts_table, recruits_text

_HISTORY = "past year classes"
_TOO_GOOD = 0.01


def leading(outlook: Outlook, year: int | None = None) -> YearClassForecast:
    """The forecast for this year class, or else for the next to be counted."""
    return next((made for made in outlook.forecasts if made.year_class == year), outlook.forecasts[0])


def outlook_finding(outlook: Outlook, lead_with: int | None = None) -> list[str]:
    dataset = outlook.inputs.dataset
    return finding(dataset, *forecast_sentences(dataset.recruits, leading(outlook, lead_with)))


def record_finding(outlook: Outlook, record: Hindcast) -> list[str]:
    return finding(outlook.inputs.dataset, *scores.record_sentences("The outlook", record.trial, OUTLOOK))


def warnings(outlook: Outlook, record: Hindcast | None) -> list[str]:
    """What should change how the forecast is read."""
    doubt = ""
    if record and (match := against_rules(record.trial, OUTLOOK)):
        loses = "On this stock a simple rule has done better." * int(1 - match.chance >= PROBABLE)
        doubt = record_warning(outlook, record.trial) or loses
    elif record:
        doubt = "The series is too short to test the outlook on it."
    return list(filter(None, [data_end(outlook.inputs.record), doubt]))


def record_warning(outlook: Outlook, trial: Trial) -> str:
    """Why its ranges or its record cannot be taken as they stand."""
    match = against_rules(trial, OUTLOOK)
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
    sentences, codes = [], list[str]()
    for added in ([], *filter(None, (spawners, young, others))):
        codes += added
        opening = f"Adding {inputs.names(added)}" if added else f"For {made.year_class}, from {_HISTORY} alone"
        step = forecast_year(inputs, made.year_class, codes)
        sentences.append(f"{opening}: {recruits_text(inputs.dataset.recruits, step)}.")
    if unknown := [code for code in made.lacking if not inputs.has(made.year_class, code)]:
        sentences.append(f"Not known for {made.year_class}, so not used: {inputs.names(unknown)}.")
    if untried := [code for code in made.lacking if code not in unknown]:
        sentences.append(f"Not used, with too few past values or no change in them: {inputs.names(untried)}.")
    return marked(inputs.dataset, sentences)


def outlook_table(outlook: Outlook) -> Table:
    return forecasts_table(outlook.inputs.dataset.recruits, outlook.forecasts, "Rests on", partial(rests_on, outlook))


def outlook_notes(outlook: Outlook) -> list[Note]:
    beyond = [
        f"The forecast for {made.year_class} has {outlook.inputs.names(made.beyond)} outside the range fitted."
        for made in outlook.forecasts
        if made.beyond
    ]
    return [*(Note(text, "extrapolation") for text in beyond), *outlook.notes]


def _used(outlook: Outlook, made: YearClassForecast) -> list[str]:
    return [code for code in outlook.terms if code not in made.lacking]
