"""Whether the outlook and the papers' models would have predicted the past, in sentences and tables."""

from dataclasses import replace

from recruitment_core import Dataset, SkillReport
from recruitment_core.common import wording
from recruitment_core.common.notes import Note, Notes
from recruitment_core.models.skill import methods
from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import Hindcast, best_rule
from yearclass.findings import scores
from yearclass.findings.origin import marked
from yearclass.findings.scores import METHOD_NAMES, Scored
from yearclass.findings.sentences import Vital, finding

_EXPLAINS = 0.25
_ADDS = 0.05


def reliability_finding(dataset: Dataset, outlook: Hindcast, report: SkillReport | None) -> list[str]:
    """A verdict on the outlook, and one on the papers' models where there are spawners to fit them to."""
    if best_rule(outlook.trial) is None:
        return marked(dataset, [scores.too_short(outlook.trial)])
    missed = f"outlook {scores.misses_text(outlook.trial, methods.OUTLOOK)}."
    return finding(
        dataset,
        scores.verdict("The outlook", outlook.trial, methods.OUTLOOK),
        Vital(verdict_sentence(report) if report else ""),
        (f"Over {len(outlook.trial.years)} years, the {missed}", f"The {missed}"),
    )


def reliability_warnings(outlook: Hindcast, report: SkillReport | None) -> list[str]:
    said = [scores.overconfidence("The outlook's", outlook.trial, methods.OUTLOOK)]
    if report:
        whose = "The predictors'" if report.models.predictors else "The spawner curve's"
        said.append(scores.overconfidence(whose, report.hindcast, methods.AVERAGE))
    return list(filter(None, said))


def verdict_sentence(report: SkillReport) -> str:
    """On the Ricker models' average."""
    trial, many = report.hindcast, bool(report.models.predictors)
    subject = "The predictors" if many else "The spawner curve"
    if report.verdict.grade == "untested":
        return scores.too_short(trial)
    standing = scores.standing(trial, methods.AVERAGE, ties=False)
    if trial.mse(methods.AVERAGE) < trial.mse(methods.CHOSEN):
        needless = report.verdict.grade == "no better"
        return "The predictors forecast no better than spawners alone." if needless else f"{subject} {standing}."
    plain = report.models.model(()).r_squared if many else 0
    if report.models.average.r_squared >= max(_EXPLAINS, plain + _ADDS):
        return f"{subject} explain{'' if many else 's'} the past but {standing}."
    if many and report.models.average.r_squared >= plain + _ADDS:
        return f"The predictors explain some of the past but {standing}."
    return f"{subject} {standing}."


def hindcast_rows(outlook: Hindcast, report: SkillReport | None) -> list[Scored]:
    """The outlook as on its own page, then the papers' models and the rules."""
    own = scores.scored(outlook.trial)
    if report is None:
        return own
    rule = [row for row in own if row.method == best_rule(outlook.trial) and not _same_test(outlook, report)]
    beside = [replace(row, name="Outlook's best rule") for row in rule]
    return [own[0], *beside, *(row for row in trial_rows(report, report.hindcast) if row.method != methods.OUTLOOK)]


def hindcast_notes(outlook: Hindcast, report: SkillReport | None) -> list[Note]:
    notes = Notes([*(report.notes if report else ()), *outlook.notes])
    if report and not _same_test(outlook, report):
        notes.add(
            "The outlook can use zeros, young fish and incomplete years, so its test differs from that of the papers' "
            "models. Each is set against the best rule in its own test.",
            "method",
        )
    return list(dict.fromkeys(notes))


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
            "The least-squares peak moves by a quarter or more, or gains or loses its upper limit, without "
            f"{wording.listed(map(str, years), 'or', most=6)}."
        )
    if not retest.without:
        return ["The series is too short to refit with a year dropped."]
    return marked(
        dataset, sentences or ["No single year moves a summed weight by 0.2, or the least-squares peak by a quarter."]
    )


def trial_rows(report: SkillReport, trial: Trial) -> list[Scored]:
    return scores.scored(trial, {method: _method_name(report, method) for method in trial.predicted})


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


def _same_test(outlook: Hindcast, report: SkillReport) -> bool:
    ours, theirs = (trial.predicted[methods.MEAN].centre.tolist() for trial in (outlook.trial, report.hindcast))
    return bool(ours == theirs)
