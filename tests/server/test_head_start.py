"""Work begun for a viewer is handed to that viewer, once, and only while it is fresh."""

import threading
from contextvars import copy_context

import flask
import pytest

from yearclass.analyses.jobs.job import ASKER
from yearclass.server import head_start


@pytest.fixture
def begun():
    server, under_way = flask.Flask(__name__), threading.Event()
    server.get("/")(lambda: head_start.begin("key", lambda: under_way.set() or "early") or "")
    server.test_client().get("/").close()
    assert under_way.wait(10)


def finish():
    return head_start.finish("key", lambda: "late")


@pytest.mark.usefixtures("begun")
def test_it_is_used_once_and_not_by_another_viewer(monkeypatch):
    monkeypatch.setattr(head_start, "_FRESH_SECONDS", 600)
    another = copy_context().run(lambda: ASKER.set("another") and finish())
    assert [another, finish(), finish()] == ["late", "early", "late"]


@pytest.mark.usefixtures("begun")
def test_it_is_not_used_once_stale(monkeypatch):
    monkeypatch.setattr(head_start, "_FRESH_SECONDS", 0)
    assert finish() == "late"
