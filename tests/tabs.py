"""What makes a browser test hold whatever the order and delay of the server's answers.

Every click and key waits until the page has had its answers, as a person would. A test of what happens to someone
quicker says so with `answers_held`.
"""

from contextlib import contextmanager
from functools import wraps

from playwright.sync_api import Keyboard, Locator, Page

LONGEST_WAIT = 120_000
"""In milliseconds. Only a test that fails waits so long."""

_CALLING = '._dash-loading, [data-dash-is-loading="true"]'
_QUIET_TWICE = """([busy, typedToo, chartsToo]) => {
  const isBlank = (graph) => graph.checkVisibility() && !graph.querySelector(".main-svg");
  const drawing = () => chartsToo && [...document.querySelectorAll(".graph")].some(isBlank);
  const calling = window.typing?.isCalling() || document.querySelector(busy);
  const quiet = window.held || !(calling || (typedToo && window.unsent) || drawing());
  window.quietLooks = quiet ? (window.quietLooks ?? 0) + 1 : 0;
  return window.quietLooks > 1 && !(window.quietLooks = 0);
}"""
_NOTE_TYPING = """() => {
  if (document.activeElement.closest("[data-form], [data-sliders]")) return;
  window.unsent = (window.unsent ?? 0) + 1;
  setTimeout(() => window.unsent--, window.typing?.DEBOUNCE_MILLISECONDS);
}"""
_HOLD = """() => {
  const { fetch } = window;
  window.held = new Promise((resolve) => (window.release = () => ((window.held = null), resolve())));
  window.fetch = async (...request) => (await window.held, fetch(...request));
}"""


def at_rest(page):
    """Wait for the page's jobs and charts too."""
    _wait(page, f"{_CALLING}, [data-poll]", charts_too=True)


@contextmanager
def answers_held(page):
    """The server hears nothing from the page meanwhile, and clicks and keys do not wait for it."""
    _wait(page)
    page.evaluate(_HOLD)
    yield
    page.evaluate("release()")


def make_patient(patch, browser):
    """Have Playwright's actions wait. Typing in one box need not wait for another to hand over its text."""

    def page_of(actor):
        pages = (page for context in browser.contexts for page in context.pages)
        return actor.page if isinstance(actor, Locator) else next(p for p in pages if actor in (p, p.keyboard))

    def patient(action, types):
        @wraps(action)
        def act(actor, *given, **named):
            _wait(page := page_of(actor), typed_too=not types)
            done = action(actor, *given, **named)
            if types:
                page.evaluate(_NOTE_TYPING)
            return done

        return act

    typing = ("fill", "clear", "press_sequentially", "type")
    others = ("click", "dblclick", "check", "uncheck", "press", "focus", "hover", "select_option", "set_input_files")
    actions = {Locator: (*typing, *others), Keyboard: ("type", "press"), Page: ("go_back", "go_forward")}
    for kind, names in actions.items():
        for name in names:
            patch.setattr(kind, name, patient(getattr(kind, name), name in typing))


def _wait(page, busy=_CALLING, *, typed_too=True, charts_too=False):
    page.wait_for_function(_QUIET_TWICE, arg=[busy, typed_too, charts_too], timeout=LONGEST_WAIT, polling=20)
