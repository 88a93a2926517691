"""The public functions' docstrings are the reference, so each is complete and its example runs."""

import doctest
import inspect
import re

import pytest

import recruitment_core as core

FUNCTIONS = [name for name in core.__all__ if inspect.isfunction(getattr(core, name))]


def section(name, title):
    """The indented lines under a title. Empty where there is none."""
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", inspect.getdoc(getattr(core, name)), re.MULTILINE)
    return found[1] if found else ""


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_gives_every_parameter_and_the_result(name):
    entries = re.findall(r"^    (\w[\w, ]*): \S", section(name, "Args"), re.MULTILINE)
    described = [parameter for entry in entries for parameter in entry.split(", ")]
    assert described == list(inspect.signature(getattr(core, name)).parameters)
    assert section(name, "Returns")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_example_calls_its_function_and_prints_what_it_says(name):
    """It starts with no names, as a reader's session does."""
    test = doctest.DocTestParser().get_doctest(section(name, "Example"), {}, name, None, None)
    assert any(f"{name}(" in example.source for example in test.examples)
    assert any(example.want for example in test.examples)
    report = []
    assert doctest.DocTestRunner(verbose=False).run(test, out=report.append).failed == 0, "".join(report)
