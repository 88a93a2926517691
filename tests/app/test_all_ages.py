"""A catch of all ages is called neither recruits nor year classes, on any page, in any file or by any command."""

import html
import re
import zipfile

from dash.development.base_component import Component

from surveyed import catches
from yearclass.analyses import jobs
from yearclass.components.exhibits import exhibits
from yearclass.components.transcript import transcribe
from yearclass.figures.chart import Chart
from yearclass.findings.origin import NEEDS_YOUNG
from yearclass.pages import DATA, MEETING, PAGES
from yearclass.view.links import read_view

STOCK = "bay-round-goby"
MODELS = ["ricker", "dlm", "regional", "skill", "outlook", "forecast", "project"]
OF_NO_STOCK = ["drift", "overview/stocks", "data/add", "data/build", "data/public", "data/survey"]


def is_hidden(component):
    """The style sheet hides what is "of-young" in the form of such a stock."""
    return getattr(component, "hidden", False) is True or getattr(component, "className", "") == "of-young"


def shown(content):
    if isinstance(content, list | tuple):
        return " ".join(map(shown, content))
    if isinstance(content, Component) and not is_hidden(content):
        return shown([getattr(content, name, "") for name in ("children", "label", "title", "description")])
    return content if isinstance(content, str) else ""


def drawn(page, view):
    with jobs.in_the_foreground():
        content = [section.drawn(view) for section in page.sections]
    parts = [
        (one.title, one.caption, one.message, one.layout, list(one.numbers)) if isinstance(one, Chart) else one
        for one in exhibits(content)
    ]
    return f"{shown([page.layout(view), content])} {parts}"


def test_a_whole_catch_is_never_called_recruits_or_a_year_class(yearclass, write, tmp_path):
    rows = catches(last=2014).drop(columns="Age")
    rows = rows[~((rows["Species"] == "Round Goby") & (rows["Date"] > "2013"))]
    older, newer = (write(rows[rows["Date"] < end].to_csv(index=False), f"{end}.csv") for end in ("2013", "2015"))
    files = [tmp_path / f"briefing.{suffix}" for suffix in ("html", "pptx", "xlsx")]
    commands = [
        ("survey", older, "--id", "bay", "--lake", "L", "--recruits-from", "all"),
        ("objective", STOCK, "--name", "Enough", "--of", "recruits", "--at-least", 9, "--years", 3),
        ("survey", newer, "--id", "bay", "--absent", "zero"),
        ("datasets",),
        ("status", STOCK),
        *(("briefing", STOCK, "--full", "-o", file) for file in files),
        *((model, STOCK) for model in MODELS),
    ]
    said = {}
    for number, command in enumerate(commands):
        run = yearclass(*command)
        assert (run.code, NEEDS_YOUNG in run.err) == ((2, True) if command[0] in MODELS else (0, False)), run.err
        said[f"{number} {command[0]}"] = run.out + run.err
    assert "None were caught in 2013–2014." in said["4 status"]
    assert "The 2012–2014 catches averaged" in said["4 status"]

    view = read_view({"data": STOCK})[0]
    said |= {page.name: drawn(page, view) for page in PAGES if page.name not in OF_NO_STOCK}
    assert "has the catch of all ages for 14 years, 2001–2014." in said["data"]
    for page in MEETING.pages[1:-1]:
        assert transcribe(page, view).points == [f"This page {NEEDS_YOUNG}"]
    said["csv"] = DATA.downloads["table.csv"](view)[1].decode()
    again = yearclass("import", write(said["csv"], "again.csv"), "--id", STOCK, "--dry-run")
    assert "No value changes." in again.out, again
    said["html"] = html.unescape(re.sub(r"<(script|style)\b.*?</\1>", "", files[0].read_text("utf-8"), flags=re.DOTALL))
    for file in files[1:]:
        with zipfile.ZipFile(file) as parts:
            said[file.name] = " ".join(parts.read(name).decode() for name in parts.namelist() if name.endswith(".xml"))

    limit = f"{NEEDS_YOUNG}|and no year classes"
    found = {
        place: re.findall(r".{0,40}(?:recruit|year[ -]class).{0,40}", re.sub(limit, "", text), re.IGNORECASE)
        for place, text in said.items()
    }
    assert not (left := {place: words for place, words in found.items() if words}), left
