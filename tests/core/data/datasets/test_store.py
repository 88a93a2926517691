import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

from recruitment_core import YearclassError, list_datasets, load_dataset
from recruitment_core.common import files
from recruitment_core.data.datasets import store, trash
from recruitment_core.data.datasets.commits import ABSENT, SavedMeanwhileError, commit
from recruitment_core.data.importing import saving
from support import ROOT, dataset_of, file_of, read, simulated_table


def save(seed=0, after=None):
    return store.save(dataset_of(simulated_table(seed=seed)), "Trial", {}, after=after)


def checksum(seed):
    return dataset_of(simulated_table(seed=seed)).checksum


def test_a_saved_data_set_comes_back_to_the_last_digit(home):
    table = pd.concat([simulated_table(5).assign(unit=unit) for unit in ("NA", "=1+1", "'007", "007")])
    dataset = dataset_of(table.rename(columns={"x0": '=cmd, "a"'}), caveats=["Größe\n</b>"], recruit_age=0)
    store.save(dataset, "Trial", {}, after=None)
    loaded = load_dataset("trial")
    pd.testing.assert_frame_equal(loaded.table, dataset.table, check_exact=True)
    assert (loaded.info, loaded.checksum) == (dataset.info, dataset.checksum)
    assert "'=1+1" in (home / "datasets/trial/v1/table.csv").read_text()


def test_an_earlier_version_is_restored_and_the_later_one_kept():
    save(0), save(1, after=1)
    store.restore("trial")
    assert [version.load().checksum for version in store.versions("trial")] == [checksum(0), checksum(1), checksum(0)]


def test_a_deleted_data_set_is_recovered_even_if_its_id_was_reused():
    save(0)
    trash.delete("trial")
    assert "trial" not in [dataset.id for dataset in list_datasets()]
    save(1)
    assert load_dataset(trash.recover("trial")).checksum == checksum(0)
    assert load_dataset("trial").checksum == checksum(1)


def test_of_simultaneous_saves_one_wins_and_the_others_are_told():
    save(0)

    def attempt(seed):
        try:
            return save(seed, after=1) and seed
        except SavedMeanwhileError:
            return None

    with ThreadPoolExecutor(8) as pool:
        (winner,) = filter(None, pool.map(attempt, range(1, 9)))
    assert [version.load().checksum for version in store.versions("trial")] == [checksum(0), checksum(winner)]


def test_simultaneous_new_data_sets_all_get_an_id():
    drafts = [
        saving.described(read(f"year,recruits\n2000,{n}\n"), {"lake": "Lake Erie", "species": "Smelt"})
        for n in range(6)
    ]
    with ThreadPoolExecutor(6) as pool:
        saved = list(pool.map(saving.save_new, drafts))
    assert [load_dataset(dataset.id).table["recruits"][0] for dataset in saved] == list(range(6))


@pytest.mark.parametrize("files_written", [1, 2, 3])
@pytest.mark.slow
def test_a_crash_in_mid_save_leaves_the_earlier_version_whole(files_written):
    save(0)
    crash = (
        "import os, itertools; from recruitment_core.data.datasets import store; n = itertools.count(1);"
        f"os.fsync = lambda _: next(n) == {files_written} and os._exit(9);"
        "store.save(store.load_dataset('trial'), 'Crash', {}, after=1)"
    )
    assert subprocess.run([sys.executable, "-c", crash]).returncode == 9
    assert [version.load().checksum for version in store.versions("trial")] == [checksum(0)]
    assert save(1, after=1).number == 2


def test_an_unwritable_folder_is_a_clear_refusal(home):
    home.write_text("a file where the folder should be")
    with pytest.raises(YearclassError, match=r"Nothing was changed.*YEARCLASS_HOME"):
        save()


@pytest.mark.parametrize("dataset_id", ["../up", "a/b", "..", "", "CON", "con", "a" * 81, "a\n", "michigan-alewife"])
def test_an_id_never_becomes_another_path(dataset_id, home):
    with pytest.raises(YearclassError):
        store.save(replace(dataset_of(simulated_table()), id=dataset_id), "Trial", {}, after=None)
    assert not home.exists()


def test_names_never_become_paths(home):
    draft = read(file_of("year,recruits\n2000,1\n", "../../evil.py"))
    saved = saving.save_new(saving.described(draft, {"lake": "../..", "species": "<b>Ciscö</b>"}))
    assert saved.id == "b-cisco-b"
    names = sorted(path.name for path in home.parent.rglob("*") if path.is_file() and path.parent.name != "locks")
    assert names == ["dataset.toml", "original-1.txt", "saved.toml", "sources.json", "table.csv"]


@pytest.mark.parametrize(
    ("damage", "message"), [("format = 99", "format 99.*Upgrade"), ("format = ", "cannot be read")]
)
def test_a_newer_or_damaged_data_set_is_refused_by_name_and_spares_the_rest(damage, message):
    description = save().folder / "dataset.toml"
    description.write_text(description.read_text().replace("format = 1", damage))
    with pytest.raises(YearclassError, match=f"trial.*{message}"):
        load_dataset("trial")
    assert load_dataset("michigan-alewife") in list_datasets()


def test_a_folder_put_in_place_by_hand_opens(home, alewife):
    shutil.copytree(ROOT / "data/datasets/michigan-alewife", home / "datasets/mine")
    assert load_dataset("mine").checksum == alewife.checksum


def version_of(dataset_id, seen=ABSENT):
    return store.new_version(replace(dataset_of(simulated_table(seed=5)), id=dataset_id), "Trial", {}, seen)


def test_a_proposal_is_refused_whole_if_one_of_its_data_sets_has_moved_on():
    seen = save(0).stamp
    save(1, after=1)
    with pytest.raises(SavedMeanwhileError, match="version 2"):
        commit(version_of("other"), version_of("trial", seen))
    assert (store.versions("other"), load_dataset("trial").checksum) == ([], checksum(1))


def test_a_proposal_is_taken_back_whole_if_one_of_its_moves_fails(monkeypatch):
    seen, move = save(0).stamp, files.move

    def full_disk(source, target):
        if target.parent.name == "other":
            raise OSError(28, "No space left on device")
        move(source, target)

    monkeypatch.setattr(files, "move", full_disk)
    with pytest.raises(YearclassError, match=r"Nothing was changed.*No space"):
        commit(version_of("trial", seen), version_of("other"))
    assert (len(store.versions("trial")), store.versions("other")) == (1, [])


@pytest.mark.parametrize(
    "change",
    [
        lambda seen: commit(version_of("trial", seen)),
        lambda seen: store.restore("trial", 1, seen),
        lambda seen: trash.delete("trial", seen),
    ],
    ids=["save", "restore", "delete"],
)
def test_no_change_is_made_to_a_data_set_that_has_gone_or_whose_id_was_reused(change):
    save(0)
    seen = save(1, after=1).stamp
    trash.delete("trial")
    with pytest.raises(SavedMeanwhileError, match="deleted"):
        change(seen)
    save(2), save(3, after=1)
    with pytest.raises(SavedMeanwhileError, match="has changed"):
        change(seen)
    assert [version.load().checksum for version in store.versions("trial")] == [checksum(2), checksum(3)]
