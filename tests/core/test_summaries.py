"""What a data set or a result shows of itself, in a terminal and in a notebook."""

import inspect
import pickle
from dataclasses import replace
from functools import cached_property
from typing import get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
import pytest

import recruitment_core as core
from recruitment_core.common.display import Summarised
from support import dataset_of, larval_table, simulated_table

pytestmark = pytest.mark.usefixtures("rough_targets")

MARKUP = "<b>&"
LONG = f"{MARKUP} a name\nthat goes on " + "and on " * 40
FUNCTIONS = [name for name in core.__all__ if inspect.isfunction(getattr(core, name))]


def awkward_stock(table):
    """Simulated, with markup in every name, and each of them too long."""
    table = table.rename(columns={code: code + LONG for code in table if code.startswith("x")})
    columns = {code: core.Column(name=LONG, unit=LONG) for code in table}
    objectives = [{"name": LONG[:50].replace("\n", " "), "of": "spawners", "at_least": 50}]
    info = {"lake": LONG, "species": LONG, "origin": "simulated", "recruit_age": 1, "objectives": objectives}
    return replace(dataset_of(table, columns=columns, **info), id=f"trial{MARKUP}")


class Results:
    """Each is made when a test first asks for it."""

    def __init__(self):
        table = simulated_table(24)
        self.stock = awkward_stock(table.assign(recruits=table["recruits"].where(table["year"] < 2002)))
        units = [simulated_table(12, 0, seed=seed).assign(unit=f"{seed}{LONG}") for seed in range(12)]
        self.units = awkward_stock(pd.concat(units))

    @cached_property
    def ricker(self):
        return core.compare_ricker_models(self.stock)

    @cached_property
    def dlm(self):
        return core.compare_dlm_models(self.stock, discounts=(0.9, 0.95, 1))

    @cached_property
    def regional(self):
        return core.compare_regional_models(self.units)

    @cached_property
    def targets(self):
        return core.regional_targets(self.regional.model("separate"))

    @cached_property
    def hindcast(self):
        return core.assess_outlook(core.recruitment_outlook(self.stock))

    @cached_property
    def early(self):
        return core.fit_early_forecast(awkward_stock(larval_table(ahead=2)), "larvae", ar_order=0)


OF_A_STOCK = {
    "Dataset": lambda made: made.stock,
    "Dataset of many columns": lambda made: awkward_stock(simulated_table(5, 40).assign(x0=np.nan, x1=True)),
    "RickerModels": lambda made: made.ricker,
    "RickerModels of many predictors": lambda made: core.compare_ricker_models(awkward_stock(simulated_table(30, 9))),
    "RickerModels without years": lambda made: core.compare_ricker_models(
        awkward_stock(simulated_table(20, 0).drop(columns="year"))
    ),
    "RickerFit": lambda made: made.ricker.best,
    "ResidualChecks": lambda made: core.check_residuals(made.ricker),
    "curve shapes": lambda made: core.compare_curve_shapes(made.ricker),
    "Outcome": lambda made: core.predict_recruitment(made.ricker.average),
    "Forecast": lambda made: core.forecast_recruitment(made.ricker.average)[0],
    "list of Forecast": lambda made: core.forecast_recruitment(made.ricker.average),
    "DlmModels": lambda made: made.dlm,
    "DlmFit": lambda made: made.dlm.best,
    "SpawnerTarget": lambda made: core.estimate_target(made.stock),
    "SpawnerLimit": lambda made: core.estimate_limit(made.stock),
    "SpawnerLimit without years": lambda made: core.estimate_limit(
        awkward_stock(simulated_table(20, 0).drop(columns="year"))
    ),
    "StockStatus": lambda made: core.stock_status(made.stock),
    "RegionalModels": lambda made: made.regional,
    "RegionalFit": lambda made: made.regional.model("separate"),
    "RegionFit": lambda made: made.targets[0].region,
    "Target": lambda made: made.targets[0],
    "Target without a peak": lambda made: replace(made.targets[0], peak=None, limit=None),
    "list of Target": lambda made: made.targets,
    "SkillReport": lambda made: core.assess_skill(made.stock, [], dynamic=False),
    "SkillReport with no hindcast": lambda made: core.assess_skill(made.stock, [], dynamic=False, last_year=1985),
    "Outlook": lambda made: core.recruitment_outlook(made.stock, horizon=30),
    "Hindcast": lambda made: made.hindcast,
    "Trial": lambda made: made.hindcast.trial,
    "Projection": lambda made: core.project_stock(made.stock, [f"{MARKUP}: stocking=2"], 3, limit=20),
    "EarlyForecast": lambda made: made.early,
    "list of early forecasts": lambda made: made.early.forecasts(),
}
OTHERS = {
    "list of Dataset": lambda made: core.list_datasets(),
    "AnnualIndex": lambda made: core.swept_area_index(made.units.table.rename(columns={"recruits": "catch"})),
    "larval index": lambda made: core.larval_index(core.load_dataset("example-pollock").companions["stations"]),
    "Flow": lambda made: core.idealised_flow(),
    "DriftRun": lambda made: core.simulate_drift(particles=3, end="2001-06-05"),
}
EVERY = OF_A_STOCK | OTHERS


@pytest.fixture(scope="module")
def made():
    return Results()


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"chance_levels"}))
def test_a_public_function_gives_a_result_whose_repr_no_dataclass_has_replaced(name):
    """`chance_levels` gives a plain dictionary."""
    hint = get_type_hints(getattr(core, name))["return"]
    for given in (get_origin(hint) or hint, *get_args(hint)):
        assert given.__repr__ is Summarised.__repr__


@pytest.mark.parametrize("name", EVERY)
def test_a_result_is_brief_and_safe_in_a_page_and_sums_itself_up_in_numbers(name, made):
    result = EVERY[name](made)
    text, page, summary = repr(result), result._repr_html_(), result.summary()
    lines = text.splitlines()
    assert len(lines) <= 17
    assert max(map(len, lines)) <= 120
    assert type(summary) is pd.DataFrame
    assert not summary.select_dtypes("number").empty
    assert summary.select_dtypes(object, exclude="str").empty
    assert all(str(column) in text and str(column) in page for column in summary)
    assert ("array(" in text, "<table" in page, "<b>" in page) == (False, True, False)
    if name in OF_A_STOCK:
        assert f"trial{MARKUP} (simulated data)" in " ".join(lines)
        assert "trial&lt;b&gt;&amp; (simulated data)" in page


@pytest.mark.parametrize("name", ["Flow", "DriftRun"])
def test_idealised_currents_are_marked_and_given_no_year(name, made):
    heading = repr(OTHERS[name](made)).splitlines()[0]
    assert ("idealised currents" in heading, "2001" in heading) == (True, False)


def test_a_data_set_shows_its_columns_and_points_to_its_caveats(alewife):
    lines = repr(alewife).splitlines()
    assert lines[0] == "Data set michigan-alewife: Alewife, Lake Michigan"
    assert lines[4].split() == ["spawners", "Spawners", "spawners", "kt", "34", "8.30", "46.8", "311"]
    assert lines[-1] == "1 caveat in .info.caveats"
    assert alewife.summary().loc["PRED", "median"] == alewife.table["PRED"].median()


def test_ricker_models_show_their_weights_unrounded_and_no_peak(alewife):
    models = core.compare_ricker_models(alewife, ["TP", "PRED"])
    summary = models.summary()
    assert summary["summed_weight"].dropna().to_dict() == models.importance
    assert summary.loc["PRED", "estimate"] == models.average.effect("PRED", standardised=True).estimate
    assert "s_max" not in repr(models).lower()
    assert repr(models).endswith(f"{len(models.notes)} notes in .notes")


def test_dynamic_models_pair_each_effect_with_its_own_weight(made):
    summary = made.dlm.summary()
    assert summary["summed_weight"].dropna().to_dict() == made.dlm.importance
    assert summary.loc["spawners", "last_low"] == made.dlm.average.effect("spawners").low[-1]


def test_a_peak_is_called_a_target_only_where_it_is_supported(made):
    supported, flat = (core.estimate_target(dataset_of(simulated_table(40, beta=beta))) for beta in (0.01, 0))
    assert (supported.grade, "Not a target" in repr(supported)) == ("supported", False)
    assert (flat.grade in repr(flat), "Not a target" in repr(flat)) == (True, True)
    assert np.isnan(flat.summary().loc["s_max", "high"])
    assert supported.summary().loc["s_max", "estimate"] == supported.s_max.estimate


def test_the_heading_names_a_chosen_spatial_unit():
    cisco = core.load_dataset("example-cisco-regions")
    for analysis in (core.compare_ricker_models, core.stock_status, core.estimate_limit, core.recruitment_outlook):
        assert "example-cisco-regions, WI-2 (simulated data)" in repr(analysis(cisco, unit="WI-2"))


def test_a_long_table_shows_its_two_ends():
    index = core.swept_area_index(pd.DataFrame({"year": range(1950, 2000), "catch": 1.0}))
    shown = [line.split()[0] for line in repr(index).splitlines()[2:-1]]
    assert shown == [*map(str, range(1950, 1955)), "...", *map(str, range(1995, 2000))]
    assert len(index.summary()) == 50


def test_lists_and_tables_stay_lists_and_tables(made, alewife):
    none, shapes = core.forecast_recruitment(core.compare_ricker_models(alewife).best), OF_A_STOCK["curve shapes"](made)
    assert none == []
    assert "There are none" in repr(none)
    assert type(shapes.set_index("shape")) is pd.DataFrame
    for result in (none, made.targets, shapes):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
