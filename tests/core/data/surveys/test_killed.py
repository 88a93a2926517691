"""The command is killed before each rename of an update in turn."""

import pytest

from kills import killed_at_each_step
from recruitment_core import load_dataset
from recruitment_core.data.surveys.stored import open_survey
from surveyed import PLAN, catches


def last_years():
    stored = open_survey("bay")
    return len(stored.sources), [load_dataset(one.id).years[-1] for one in stored.stocks]


@pytest.mark.slow
def test_every_stock_stays_at_the_old_version_and_the_update_can_be_made_again(survey, write, home, monkeypatch):
    assert survey(catches(last=2006), *PLAN, "--species", "Walleye,Yellow perch", name="first.csv").code == 0
    line = ["yearclass", "survey", str(write(catches(2007).to_csv(index=False), "newer.csv")), "--id", "bay"]
    code = f"import sys; from yearclass import cli; sys.argv = {line}; cli.main()"
    *killed, whole = killed_at_each_step(home, code, ["os.rename"])
    assert len(killed) == 6  # the journal, the file, the survey, two stocks, and the journal's removal
    for folder in killed:
        monkeypatch.setenv("YEARCLASS_HOME", str(folder))
        assert (last_years(), len(list(folder.glob("surveys/bay/files/*")))) == ((1, [2007, 2007]), 1)
    assert survey(catches(2007), "--id", "bay").code == 0
    assert last_years() == (2, [2009, 2009])
    monkeypatch.setenv("YEARCLASS_HOME", str(whole))
    assert last_years() == (2, [2009, 2009])
