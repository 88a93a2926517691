"""Builders and paths that several test files use."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from scipy.signal import lfilter

from recruitment_core import Dataset, DatasetInfo, Roles
from recruitment_core.data.importing.building import build_series
from recruitment_core.data.importing.draft import draft_dataset
from recruitment_core.data.importing.recipes import Build, Recipe
from recruitment_core.data.tables.source import SourceFile

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
ALEWIFE_CSV = ROOT / "data/datasets/michigan-alewife/table.csv"


def expected(name):
    return json.loads((ROOT / "tests/expected" / name).read_text())


def shared(path):
    """A file that may not be redistributed, from the reference folder beside the checkout."""
    if not (SHARED / path).exists():
        pytest.skip(f"needs ../shared/{path}, which is not part of the project")
    return SHARED / path


def simulated_table(years=20, predictors=2, *, seed=0, beta=0.01, effect=0.5, sigma=0.4):
    """Ricker recruitment in which only x0 has an effect."""
    random = np.random.default_rng(seed)
    table = pd.DataFrame(random.normal(size=(years, predictors)), columns=[f"x{i}" for i in range(predictors)])
    spawners = random.uniform(10, 300, years)
    log_ratio = 1 - beta * spawners + effect * table.get("x0", 0) + random.normal(0, sigma, years)
    return table.assign(year=range(1980, 1980 + years), spawners=spawners, recruits=spawners * np.exp(log_ratio))


def noted(result, kind):
    """A result's notes of one kind, as one text. Empty if it has none."""
    return " ".join(note for note in result.notes if note.kind == kind)


def dataset_of(table, **info):
    roles = Roles(
        recruits="recruits",
        **{role: role for role in ("year", "spawners", "unit") if role in table},
        predictors=[code for code in table if code not in ("year", "spawners", "recruits", "unit")],
    )
    return Dataset("trial", DatasetInfo(**{"lake": "Lake Trial", "species": "Trialfish", "roles": roles} | info), table)


def larval_table(years=30, *, seed=0, phi=(), slope=0.6, ahead=0):
    """Recruits that follow larvae, with AR errors. The last `ahead` years have larvae and no recruits."""
    random = np.random.default_rng(seed)
    errors = lfilter([1], [1, *np.negative(phi)], random.normal(0, 0.4, 200 + years))[-years:]
    larvae = random.lognormal(3, 1, years)
    recruits = np.where(np.arange(years) < years - ahead, np.exp(2 + slope * np.log(larvae) + errors), np.nan)
    return pd.DataFrame({"year": range(1980, 1980 + years), "larvae": larvae, "recruits": recruits})


def assert_matches_r(models, reference):
    """Compare an AICc comparison with the output of R's lm, to 1e-8."""
    assert models.n == reference["n"]
    assert [list(codes) for codes in models.table["predictors"]] == [m["predictors"] for m in reference["models"]]
    for ours, theirs in {
        "log_alpha": "log_alpha",
        "beta": "beta",
        "sigma": "sigma",
        "score": "aicc",
        "weight": "weight",
    }.items():
        np.testing.assert_allclose(models.table[ours], [m[theirs] for m in reference["models"]], rtol=1e-8)
    for rank, model in enumerate(reference["models"], 1):
        assert models.coefficients.loc[rank].iloc[2:].dropna().to_dict() == pytest.approx(
            model["standardized"] or {}, rel=1e-8
        )
    for code, averaged in reference["averaged"].items():
        effect = models.average.effect(code, standardised=True)
        ours = {"summed_weight": models.importance[code], "coefficient": effect.estimate, "se": effect.se}
        assert ours == pytest.approx(averaged, rel=1e-8)
    np.testing.assert_allclose(models.average.fitted.centre, reference["averaged_median_recruits"], rtol=1e-8)


def file_of(content, name="survey.csv"):
    return SourceFile(name, content.encode() if isinstance(content, str) else content)


def read(content, **recipe):
    """A file's draft, with every column guessed unless named."""
    return draft_dataset(content if isinstance(content, SourceFile) else file_of(content), Recipe(**recipe))


def xlsx(**sheets):
    """A workbook with these rows on each sheet."""
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return stream.getvalue()


def units_table(betas, years=25, *, seed=0, shared=0.0, predictor=False):
    """A Ricker series for each beta. `shared` is the lake-wide part of the variance of spawners and misses."""
    random = np.random.default_rng(seed)

    def noise():
        return (
            np.sqrt(shared) * random.normal(size=years) + np.sqrt(1 - shared) * random.normal(size=(len(betas), years))
        ).ravel()

    names = [chr(65 + i) if len(betas) < 27 else f"U{i}" for i in range(len(betas))]
    spawners, x0 = 100 * np.exp(0.5 * noise()), noise() * predictor
    recruits = spawners * np.exp(1 - np.repeat(betas, years) * spawners + 0.3 * x0 + 0.6 * noise())
    table = pd.DataFrame({"unit": np.repeat(names, years), "year": np.tile(range(1980, 1980 + years), len(betas))})
    return table.assign(spawners=spawners, recruits=recruits, **({"x0": x0} if predictor else {}))


def index_of(kind, content, *, tows=None, settings=(), **recipe):
    """The series from a file of records: its values by year, and all that is said of it."""
    recipe = Build(index=kind, settings=dict(settings), **recipe)
    series = build_series(file_of(content), recipe, tows=tows and file_of(tows, "tows.csv"))
    return series.index.values.dropna().to_dict(), " ".join([*series.account, *series.index.notes])


def surveyed_table(years=30, *, seed=0, runs=0.6, error=0.5, effect=0.0, predictors=0, young=None):
    """A Ricker stock with runs of good years, seen through a survey. `young` is the error of an index of young fish."""
    random = np.random.default_rng(seed)

    def series(root):
        return lfilter([np.sqrt(1 - root**2)], [1, -root], random.normal(size=years + 50))[50:]

    spawners, noise = np.exp(0.5 * series(0.8)), 0.6 * series(runs)
    seen = {"spawners": random.lognormal(np.log(spawners), error), "year": range(1980, 1980 + years)}
    missed = random.normal(0, error, years)
    table = pd.DataFrame(seen | {f"x{i}": series(0.3) for i in range(predictors)})
    logs = np.log(spawners) - spawners / 2 + noise + effect * table.get("x0", 0)
    return table.assign(recruits=np.exp(logs + missed), **({"yoy": random.lognormal(logs, young)} if young else {}))


def uncounted(table, last=3):
    return table.assign(recruits=table["recruits"].mask(table.index >= len(table) - last))


def made_up_counts(last_year):
    """Catch at ages 1 to 4 in two surveys from 2001. A later last year adds rows and changes none."""
    random = np.random.default_rng(1)
    strength, noise = random.normal(size=40), random.normal(scale=0.2, size=(2, 30, 5))
    rows = [
        (survey, year, age, round(100 * np.exp(strength[year - age - 1990] - age / 2 + noise[i, year - 2001, age]), 2))
        for i, survey in enumerate(("Fall", "Spring"))
        for year in range(2001, last_year + 1)
        for age in range(1, 5)
    ]
    return pd.DataFrame(rows, columns=["survey", "year", "age", "catch"])
