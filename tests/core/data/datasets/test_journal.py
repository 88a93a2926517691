"""A save of several changes is all there or not at all, whenever it is killed and whoever looks."""

import errno
import json
import os
import shutil
from dataclasses import replace

import pytest
from filelock import FileLock

from kills import killed_at_each_step
from recruitment_core import YearclassError, list_datasets, load_dataset
from recruitment_core.common import files
from recruitment_core.common.locations import home as home_now
from recruitment_core.data.datasets import journal, store, trash
from recruitment_core.data.datasets.commits import ABSENT, MAY_WRITE, Change, commit
from recruitment_core.data.datasets.listing import listing

JOURNAL = "datasets/unfinished.json"
OLD = {"a": "Old", "gone": "Old"}, {"a": [1], "new": [], "gone": [1]}, []
NEW = {"a": "New", "new": "New"}, {"a": [1, 2], "new": [1], "gone": []}, ["gone"]


def version_of(dataset_id, species):
    alewife = load_dataset("michigan-alewife")
    dataset = replace(alewife, id=dataset_id, info=alewife.info.model_copy(update={"species": species}))
    return store.new_version(dataset, species, {}, store.Place(dataset_id).stamp())


def changes():
    """One of each kind: a version, a data set, a deletion, a file in place of another, and a new file."""
    gone, nobody, home = store.Place("gone"), store.Place("nobody"), home_now()
    return [
        version_of("a", "New"),
        version_of("new", "New"),
        Change(gone, gone.stamp(), home / "datasets/gone", home / "trash/gone.20240101T000000000000"),
        Change(nobody, ABSENT, b"new", home / "kept/file"),
        Change(nobody, ABSENT, b"new", home / "kept/more/file"),
    ]


def save():
    commit(*changes())


@pytest.fixture(autouse=True)
def stored(home):
    commit(version_of("a", "Old"), version_of("gone", "Old"))
    commit(Change(store.Place("nobody"), ABSENT, b"old", home / "kept/file"))


def seen():
    listed = {one.id: one.info.species for one in listing() if not store.is_bundled(one.id)}
    assert listed == {one.id: one.info.species for one in list_datasets() if not store.is_bundled(one.id)}
    numbers = {name: [version.number for version in store.versions(name)] for name in ("a", "new", "gone")}
    return listed, numbers, [item.dataset_id for item in trash.deleted()]


def on_disk(home):
    paths = (path for top in ("datasets", "trash", "kept") for path in (home / top).rglob("*"))
    return {path.relative_to(home): path.is_file() and path.read_bytes() for path in paths}


@pytest.fixture
def half_done(home, monkeypatch):
    """As a kill leaves it after the last rename. Gives what was on the disk before."""
    before = on_disk(home)
    with monkeypatch.context() as patch:
        patch.setattr(journal, "_end", lambda _: None)
        save()
    return before


def refuse(*_, **__):
    raise OSError(errno.EROFS, "Read-only file system")


@pytest.mark.slow
def test_a_kill_at_any_step_leaves_all_old_or_all_new(home, monkeypatch):
    before, states = on_disk(home), []
    folders = killed_at_each_step(home, f"import runpy; runpy.run_path({__file__!r})['save']()")
    assert sum((folder / JOURNAL).exists() for folder in folders) > len(changes())
    for folder in folders:
        monkeypatch.setenv("YEARCLASS_HOME", str(folder))
        states.append(seen())
        assert on_disk(folder) == before or (states[-1], (folder / "kept/file").read_bytes()) == (NEW, b"new")
    assert states == [OLD] * states.index(NEW) + [NEW] * states.count(NEW)


@pytest.mark.slow
def test_a_kill_at_any_step_of_taking_back_loses_nothing(home, half_done, monkeypatch):
    folders = killed_at_each_step(home, "import recruitment_core; recruitment_core.list_datasets()")
    assert len(folders) > 10
    for folder in folders:
        monkeypatch.setenv("YEARCLASS_HOME", str(folder))
        assert (seen(), on_disk(folder)) == (OLD, half_done)


def test_a_reader_that_cannot_write_sees_all_old_and_the_next_save_starts_from_that(home, half_done, monkeypatch):
    left = on_disk(home)
    with monkeypatch.context() as patch:
        patch.setattr(FileLock, "acquire", refuse)
        assert (seen(), on_disk(home)) == (OLD, left)
        change = version_of("a", "Newer")
    commit(change)
    assert seen() == ({"a": "Newer", "gone": "Old"}, {"a": [1, 2], "new": [], "gone": [1]}, [])


def test_a_reader_during_a_save_sees_all_old_and_does_not_remember_it(monkeypatch):
    states, move = [], files.move
    monkeypatch.setattr(files, "move", lambda *pair: (move(*pair), states.append(seen())))
    save()
    assert [*states, seen()] == [OLD] * 6 + [NEW] * 2


def test_a_list_that_a_save_overtakes_is_made_again(home, monkeypatch):
    waiting, load = [changes()], store.load_dataset
    os.utime(home / "datasets", (0, 0))  # the clock may not have moved since it was made

    def load_and_then_save(dataset_id):
        dataset = load(dataset_id)
        if dataset_id == "a" and waiting:
            commit(*waiting.pop())
        return dataset

    monkeypatch.setattr(store, "load_dataset", load_and_then_save)
    assert {one.id: one.info.species for one in list_datasets() if not store.is_bundled(one.id)} == NEW[0]


def test_a_backup_without_the_working_folders_is_put_right_elsewhere_even_by_a_viewer(home, half_done, monkeypatch):
    restored = shutil.copytree(home, home.parent / "restored", ignore=shutil.ignore_patterns("staging", "locks"))
    monkeypatch.setenv("YEARCLASS_HOME", str(restored))
    token = MAY_WRITE.set(False)
    try:
        assert (seen(), on_disk(restored)) == (OLD, half_done)
    finally:
        MAY_WRITE.reset(token)


def test_what_cannot_be_taken_back_at_once_is_hidden_and_taken_back_later(home, monkeypatch):
    before, move, moved = on_disk(home), files.move, []
    with monkeypatch.context() as patch:
        patch.setattr(files, "move", lambda *pair: refuse() if len(moved) == 4 else moved.append(move(*pair)))
        with pytest.raises(YearclassError, match="Nothing was changed"):
            save()
        assert (seen(), (home / JOURNAL).exists()) == (OLD, True)
    commit()
    assert on_disk(home) == before


def test_without_locks_a_journal_is_left_to_its_writer_for_half_a_minute(home, half_done, monkeypatch):
    def unsupported(_):
        raise NotImplementedError

    monkeypatch.setattr(FileLock, "acquire", unsupported)
    assert seen() == OLD
    with pytest.raises(YearclassError, match="another save has not finished"):
        commit()
    os.utime(home / JOURNAL, (0, 0))
    commit()
    assert on_disk(home) == half_done


@pytest.mark.parametrize("role", ["source", "target"])
@pytest.mark.parametrize("name", ["../out/x", "datasets/../../out/x", "{out}/x", "kept/link/x", "kept/..\\x", "x", 7])
def test_a_journal_that_leads_out_of_the_folder_moves_nothing_and_is_named(role, name, home):
    (out := home.parent / "out").mkdir()
    (home / "kept/link").symlink_to(out)
    if role == "target":
        (out / "x").touch()
    entry = {"source": "staging/x", "target": "datasets/a/v1", role: name if name == 7 else name.format(out=out)}
    (home / JOURNAL).write_text(json.dumps([entry]))
    assert seen() == OLD
    with pytest.raises(YearclassError, match=r"unfinished\.json.*Delete that file"):
        commit(version_of("a", "New"))
    assert (out / "x").exists() == (role == "target")
