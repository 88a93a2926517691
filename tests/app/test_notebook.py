"""The dashboard from Python, the tutorial, and the README's example."""

import doctest
import re
import shutil

import plotly.graph_objects as go
import pytest

import simulate_tutorial
from exported import all_text
from recruitment_core import YearclassError
from support import ROOT, dataset_of, simulated_table
from yearclass import notebook
from yearclass.notebook import stock_report

pytestmark = pytest.mark.usefixtures("shared_results")


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_says(tmp_path, monkeypatch):
    shutil.copy(ROOT / "docs/simulated-tows.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    flags = doctest.NORMALIZE_WHITESPACE
    found = doctest.testfile(str(ROOT / "docs/tutorial.md"), module_relative=False, optionflags=flags, verbose=False)
    assert (found.failed, found.attempted > 20) == (0, True)
    assert "is probably strong (simulated data)" in all_text((tmp_path / "perch.docx").read_bytes(), "docx")


def test_the_tutorials_file_is_the_simulation():
    assert (ROOT / "docs/simulated-tows.csv").read_text() == simulate_tutorial.simulate().to_csv(
        index=False, lineterminator="\n"
    )


def test_the_readmes_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1], {})
    said = capsys.readouterr().out
    assert ("32.4" in said, "s_max" in said) == (True, False)


def test_the_example_of_stock_report():
    assert doctest.testmod(notebook, verbose=False) == (0, 4)


def test_a_figure_is_plotlys_own_with_the_data_its_source_and_its_mark():
    table = simulated_table().drop(columns="spawners")
    report = stock_report(dataset_of(table, origin="simulated", lake="<b>Odd</b>"), "overview", axis="linear")
    (figure,) = report.figures.values()
    assert isinstance(figure, go.Figure)
    assert set(table["recruits"]) <= {value for trace in figure.data for value in trace.y}
    assert "Simulated data, not a survey result. &lt;b&gt;Odd" in figure.layout.title.text
    assert "SIMULATED" in [one.text for one in figure.layout.annotations]
    assert ("<b>Odd" in repr(report), "<b>Odd" in report._repr_html_()) == (True, False)


@pytest.mark.parametrize(
    ("pages", "settings", "message"),
    [
        (["Outlok"], {}, "Outlook"),
        ([1], {}, "no page"),
        ([], {}, "no page"),
        (None, {"predictors": ["PREY"]}, "no such predictor"),
        (None, {"critrion": "bic"}, "no setting has that name"),
        (None, {"data": "other"}, "first argument"),
    ],
)
def test_a_mistake_is_refused_and_never_ignored(alewife, pages, settings, message):
    with pytest.raises(YearclassError, match=message):
        stock_report(alewife, pages, **settings)


def test_a_page_that_cannot_run_says_why_and_gives_a_reviewer_nothing(tmp_path):
    dataset = dataset_of(simulated_table().drop(columns="spawners"))
    report = stock_report(dataset, pages=["Drivers"], from_=1985.0, survey_cv=(None, 0.3))
    assert "needs spawners" in repr(report)
    with pytest.raises(YearclassError, match="nothing to check"):
        report.save(tmp_path / "empty.zip")


def test_saving_replaces_a_file_only_when_asked(tmp_path):
    report = stock_report(dataset_of(simulated_table().drop(columns="spawners")), ["Overview"])
    (path := tmp_path / "kept.html").write_text("minutes")
    with pytest.raises(YearclassError, match="overwrite=True"):
        report.save(path)
    assert path.read_text() == "minutes"
    report.save(path, overwrite=True)
    assert "Lake Trial trialfish" in path.read_text("utf-8")
