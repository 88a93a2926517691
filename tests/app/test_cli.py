import os
import socket
import subprocess
import sys

import pandas as pd
import pytest

from support import ALEWIFE_CSV, expected, simulated_table

R_LM = expected("ricker_michigan_alewife.json")


def test_datasets_lists_the_bundled_series(yearclass):
    record = {"id": "michigan-alewife", "lake": "Lake Michigan", "species": "Alewife", "origin": "observed"}
    assert record in yearclass("datasets", "--json").json
    assert "michigan-alewife" in yearclass("datasets").out


@pytest.mark.parametrize("data", [["michigan-alewife"], [ALEWIFE_CSV, "--predictors", "PRED, SUMMER,WINTER,TP"]])
def test_ricker_json_has_the_promised_keys(yearclass, data):
    run = yearclass("ricker", *data, "--json")
    result, best = run.json, R_LM["models"][0]
    assert (result["n"], result["years"][-2:]) == (34, [1996, 1998])
    assert result["models"][0]["predictors"] == best["predictors"]
    numbers = [result["models"][0][key] for key in ("log_alpha", "beta", "score", "delta", "weight")]
    assert numbers == pytest.approx([best["log_alpha"], best["beta"], best["aicc"], 0, best["weight"]], rel=1e-8)
    assert result["importance"] == pytest.approx({code: v["summed_weight"] for code, v in R_LM["averaged"].items()})
    assert result["s_max"]["estimate"] == pytest.approx(1 / sum(m["beta"] * m["weight"] for m in R_LM["models"]))
    assert all(note in run.err for note in result["notes"])


def test_a_file_uses_no_predictors_unless_asked_and_unbounded_is_null(yearclass):
    result = yearclass("ricker", ALEWIFE_CSV, "--json").json
    assert [model["predictors"] for model in result["models"]] == [[]]
    assert result["s_max"]["high"] is None


def test_the_summary_leads_with_the_finding(yearclass):
    summary = yearclass("ricker", "michigan-alewife", "--checks", "--years", "1963-1996", "--leave-out", "1992").out
    assert "1963–1996 without 1992, n\xa0=\xa032" in summary
    assert "Year classes were clearly weaker in years of higher salmon and trout predation" in summary
    assert "Beverton-Holt" in summary


def test_a_lag_joins_on_year_and_a_stock_may_be_a_sum(yearclass, tmp_path):
    paired = simulated_table(20, 1)
    by_calendar = pd.DataFrame(
        {"Yr": paired["year"], "wild": paired["spawners"] - 4, "stocked": 4, "age2": paired["recruits"].shift(2)}
    )
    by_calendar.drop(index=10).to_csv(tmp_path / "calendar.csv", index=False)
    paired.drop(index=[8, 10, 18, 19]).to_csv(tmp_path / "paired.csv", index=False)
    options = ["--year", "Yr", "--recruits", "age2", "--stock", "wild+stocked", "--lag", "2", "--json"]
    lagged = yearclass("ricker", tmp_path / "calendar.csv", *options).json
    plain = yearclass("ricker", tmp_path / "paired.csv", "--json").json
    assert lagged["years"] == plain["years"]
    assert lagged["s_max"] == pytest.approx(plain["s_max"], rel=1e-10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ricker", "michigan-alewif"], "Did you mean michigan-alewife?"),
        (["ricker", "absent.csv"], "absent.csv"),
        (["ricker", "michigan-alewife", "--predictors", "ICE"], "Choose from PRED"),
        (["ricker", "michigan-alewife", "--criterion", "aic"], "aicc-arithmetic"),
        (["ricker", "michigan-alewife", "--zeros", "nan"], "positive number"),
        (["ricker", "michigan-alewife", "--years", "recent"], "as in 1970-1998"),
        (["ricker", "michigan-alewife", "--lag", "2"], "--lag is for files"),
        (["ricker", ALEWIFE_CSV, "--stock", "adults"], "adults"),
    ],
)
def test_a_refusal_exits_2_with_a_remedy(yearclass, arguments, message):
    run = yearclass(*arguments, "--json")
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_a_busy_port_gets_a_helpful_message(yearclass):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = yearclass("--no-browser", "--port", port)
    assert run.code == 2
    assert f"Port {port} is already in use" in run.err
    assert f"--port {port + 1}" in run.err


def test_minus_signs_survive_a_windows_code_page():
    command = [sys.executable, "-m", "yearclass", "ricker", "michigan-alewife"]
    run = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert b"-46%" in run.stdout


def test_slow_libraries_stay_off_the_start_up_path():
    code = (
        "import sys, yearclass.cli, yearclass.server.serve as s; s.create_app();"
        "print([name for name in ('statsmodels', 'scipy.stats', 'scipy.optimize') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
