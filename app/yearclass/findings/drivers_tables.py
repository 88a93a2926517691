"""The tables of a Ricker comparison."""

import math
from collections.abc import Mapping

import pandas as pd

from recruitment_core import Dataset, RickerFit, RickerModels, SpawnerTarget
from recruitment_core.common import wording
from recruitment_core.common.intervals import Estimate, Floats
from recruitment_core.models.ricker.links import Link
from yearclass.analyses.drivers import Replication
from yearclass.findings.drivers import model_name
from yearclass.findings.effects import effects
from yearclass.findings.table import Heading, Table, chance_text, ranking_cells, ranking_headings, weight_cell
from yearclass.findings.target import grade_text, interval_text, peak_heading, peak_text, proviso, short_interval

CRITERION_NAMES = {"aicc": "AICc", "bic": "BIC", "aicc-arithmetic": "AICc as published"}

_SCORE_HELP = "How badly the model fits, plus a penalty for each term that it uses. Lower is better."


def models_table(models: RickerModels, most: int) -> Table:
    """The best `most` models."""
    spawners = models.sample.dataset.spawners
    return Table(
        [
            Heading("Rank"),
            Heading("Predictors", "Every model includes spawners as well.", numeric=False),
            *ranking_headings(CRITERION_NAMES[models.criterion], _SCORE_HELP),
            Heading("Log alpha", "The log of recruits per spawner in a very small stock, in average conditions."),
            Heading("Beta", "How fast log recruits per spawner fall as spawners rise."),
            Heading(
                spawners.titled("Peak at"),
                "S_max by least squares, which is 1 divided by beta. It is not a target. * marks one outside the data.",
            ),
        ],
        [
            [
                str(rank),
                model_name(models, row["predictors"]),
                *ranking_cells(row),
                wording.number(row["log_alpha"]),
                wording.number(row["beta"]),
                _peak(row["beta"], models.sample.spawners),
            ]
            for rank, row in models.table.head(most).iterrows()
        ],
    )


def models_numbers(models: RickerModels) -> pd.DataFrame:
    """Every model at full precision, with its standardised effects and standard errors."""
    table = models.table.assign(predictors=[" + ".join(codes) for codes in models.table["predictors"]])
    effects_only = models.coefficients.iloc[:, 2:].add_prefix("effect per SD: ")
    return pd.concat([table, effects_only, models.standard_errors.add_prefix("SE: ")], axis=1).reset_index()


def effects_table(models: RickerModels, fit: RickerFit, links: Mapping[str, Link]) -> Table:
    return Table(
        [
            Heading("Predictor", numeric=False),
            Heading("Link", numeric=False),
            Heading("Summed weight", "The total weight of the models that include the predictor."),
            Heading("For each extra"),
            Heading("Change in recruits", "With spawners and the other predictors held steady."),
            Heading("95% interval", "The changes that the data are consistent with, allowing for runs of good years."),
            Heading("Probability", "That the change is in the direction shown."),
            Heading("Least squares (SE)", "The change in log recruits for one standard deviation of the predictor."),
        ],
        [
            [
                _name_and_code(effect.column.name, effect.code),
                effect.link.grade.title(),
                weight_cell(effect.summed_weight),
                effect.step_text,
                effect.change,
                effect.change_interval,
                chance_text(effect.link.probability),
                _with_se(fit.effect(effect.code, standardised=True)),
            ]
            for effect in effects(models, links)
            if effect.code in fit.predictors
        ],
    )


def target_table(peak: SpawnerTarget) -> Table:
    dataset = peak.sample.dataset
    settled = "Yes" if peak.converged else "No"
    return Table(
        [Heading("Allowing for survey error", numeric=False), Heading("Estimate", numeric=False)],
        [
            [peak_heading(dataset), peak_text(peak)],
            ["Is that a target?", grade_text(peak)],
            [dataset.recruits.titled("Median recruits there"), short_interval(peak.r_max) + proviso(peak)],
            [
                "Did the sampler converge?",
                f"{settled}: R-hat {peak.r_hat:.3f}, {peak.effective_draws:,.0f} effective draws",
            ],
        ],
    )


def curve_table(fit: RickerFit) -> Table:
    dataset = fit.sample.dataset
    rows = [
        ["Spawners that give the most recruits (S_max)", interval_text(fit.s_max, dataset.spawners)],
        ["Median recruits at that peak, in average conditions (R_max)", interval_text(fit.r_max, dataset.recruits)],
        ["Log recruits per spawner in a very small stock (log alpha, SE)", _with_se(fit.log_alpha)],
        ["Fall in log recruits per spawner as spawners rise (beta, SE)", _with_se(fit.beta)],
        ["Year-to-year scatter of log recruits (sigma)", wording.number(fit.sigma)],
    ]
    if msy := fit.msy:
        rows += [
            ["Spawners for the greatest lasting yield (S_MSY)", dataset.spawners.amount(wording.number(msy.spawners))],
            ["Harvest rate for that yield (U_MSY)", wording.number(msy.harvest_rate)],
        ]
    return Table([Heading("By least squares", numeric=False), Heading("Estimate", numeric=False)], rows)


def shapes_table(shapes: pd.DataFrame) -> Table:
    meanings = {
        "Ricker": "rises to a peak, then falls",
        "Beverton-Holt": "rises and levels off",
        "Shepherd": "can do either, with one more term",
        "Constant recruitment": "spawners make no difference",
    }
    return Table(
        [Heading("Shape", numeric=False), *ranking_headings("AICc", _SCORE_HELP)],
        [[f"{row['shape']}: {meanings[row['shape']]}", *ranking_cells(row)] for _, row in shapes.iterrows()],
    )


def replication_finding(result: Replication) -> str:
    ours, paper = result.as_published, result.paper
    same = sum(ours.rank(model.predictors) == rank for rank, model in enumerate(paper.models, 1))
    count = f"all {same}" if same == len(paper.models) else f"{same} of the {len(paper.models)}"
    agrees = result.default.rank(paper.models[0].predictors) == 1
    return (
        f"Using the paper's years, predictors and score, our fit gives {count} models the rank that they have in "
        f"{paper.source}. Our default score, AICc, picks {'the same' if agrees else 'another'} best model."
    )


def replication_best_table(result: Replication) -> Table:
    """The paper's best model, whose alpha is a mean with every predictor at zero."""
    paper, sample = result.paper, result.as_published.sample
    fit = result.as_published.model(paper.models[0].predictors)
    at_means = sum(fit.effect(code).estimate * mean for code, mean in zip(sample.predictors, sample.means, strict=True))
    rows = [
        (
            "Alpha (mean, predictors at zero)",
            paper.alpha,
            math.exp(fit.log_alpha.estimate - at_means + fit.sigma**2 / 2),
        ),
        ("Beta", paper.beta, fit.beta.estimate),
        *(
            (
                f"Coefficient of {wording.mid_sentence(sample.dataset.column(code).name)} ({code})",
                printed,
                fit.effect(code).estimate,
            )
            for code, printed in paper.effects.items()
        ),
    ]
    return Table(
        [Heading("The paper's best model", numeric=False), Heading("As published"), Heading("Our fit")],
        [[name, printed.replace("-", "−"), wording.number(value, 4)] for name, printed, value in rows],
    )


def replication_ranks_table(result: Replication) -> Table:
    ours, printed = result.as_published, result.paper.models
    ranks = [ours.rank(model.predictors) for model in printed]
    sse_help = "The sum of squared differences between observed and fitted mean recruits."
    default_help = "Our default, which scores each model on the log scale that it was fitted on."
    columns = {
        Heading("Predictors", numeric=False): [model_name(ours, model.predictors) for model in printed],
        Heading("Published rank"): [str(rank) for rank in range(1, len(printed) + 1)],
        Heading("Our rank"): [str(rank) for rank in ranks],
        Heading("Published score"): [wording.decimal(model.score) for model in printed],
        Heading("Our score"): [wording.decimal(ours.table["score"].iloc[rank - 1]) for rank in ranks],
        Heading("Published SSE", sse_help): [wording.decimal(model.sse, 0) for model in printed],
        Heading("Our SSE"): [wording.decimal(result.sse[rank - 1], 0) for rank in ranks],
        Heading("Rank by AICc", default_help): [str(result.default.rank(model.predictors)) for model in printed],
    }
    return Table.of(columns)


def _peak(beta: float, spawners: Floats) -> str:
    if beta <= 0:
        return "no peak"
    return wording.number(1 / beta) + ("" if spawners.min() <= 1 / beta <= spawners.max() else "*")


def _with_se(estimate: Estimate) -> str:
    return f"{wording.number(estimate.estimate)} ({wording.number(estimate.se)})"


def _name_and_code(name: str, code: str) -> str:
    return name if name == code else f"{name} ({code})"


def summed_weight_cells(dataset: Dataset, importance: Mapping[str, float]) -> dict[str, str]:
    return {f"{dataset.column(code).name}: summed weight": wording.weight(value) for code, value in importance.items()}
