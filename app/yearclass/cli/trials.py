"""The JSON of a test on years that a model had not seen."""

from dataclasses import asdict
from typing import Any

from recruitment_core.models.skill.scores import Trial
from recruitment_core.models.skill.verdict import best_rule, rules_chosen
from yearclass.findings.scores import scored


def trial_json(trial: Trial) -> dict[str, Any]:
    predicted = {method: band.centre.tolist() for method, band in trial.predicted.items()}
    return {
        "years": trial.years.tolist(),
        "observed": trial.observed.tolist(),
        "predicted": predicted,
        **{str(name): scores.to_dict() for name, scores in trial.table.items()},
    }


def hindcast_json(trial: Trial) -> dict[str, Any]:
    ratios = {row.method: row.ratio and asdict(row.ratio) for row in scored(trial)}
    return trial_json(trial) | {"best_rule": best_rule(trial), "rules_chosen": rules_chosen(trial), "ratio": ratios}
