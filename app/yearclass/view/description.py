"""A view's settings in words, for briefings, for pins and for comparing two views."""

from collections.abc import Iterable, Mapping

from recruitment_core.common import wording
from yearclass.findings.origin import stock_name
from yearclass.view.options import OPTIONS
from yearclass.view.setting_words import NAMES, in_words
from yearclass.view.state import View


def settings(view: View) -> dict[str, str]:
    """The stock, predictors and years, then each option that differs from its default."""
    dataset = view.dataset
    described = {
        "Stock": stock_name(dataset, view.unit),
        "Predictors": wording.listed(_names(view, view.predictors), most=99) or "none",
    }
    if dataset.years:
        described["Years"] = f"{view.first_year or dataset.years[0]}–{view.last_year or dataset.years[-1]}"
    if view.leave_out:
        described["Years left out"] = wording.spans(view.leave_out)
    if view.model is not None:
        described["Model drawn"] = " + ".join(_names(view, view.model)) or "spawners alone"
    if view.version is not None:
        described["Version of the data"] = str(view.version)
    return described | options_in_words(view, OPTIONS)


def options_in_words(view: View, keys: Iterable[str]) -> dict[str, str]:
    """Those of these options that differ from their defaults."""
    given = view.analysis_parameters
    return {NAMES[key]: in_words(OPTIONS[key], given[key], view.dataset) for key in keys if key in given}


def as_sentences(described: Mapping[str, str]) -> str:
    return " ".join(f"{name}: {value.rstrip('.')}." for name, value in described.items())


def differences(before: View, after: View) -> list[str]:
    """A sentence for each setting that differs."""
    sentences = [
        f"{verb} {wording.listed(_names(view, codes))}."
        for verb, view, other in (("Added", after, before), ("Took out", before, after))
        if (codes := tuple(code for code in view.predictors if code not in other.predictors))
    ]
    old, new = settings(before), settings(after)
    return sentences + [
        f"{wording.capitalised(name)}: {new.get(name, 'as usual')}, was {old.get(name, 'as usual')}."
        for name in old | new
        if name != "Predictors" and old.get(name) != new.get(name)
    ]


def _names(view: View, codes: tuple[str, ...]) -> list[str]:
    return [wording.mid_sentence(view.dataset.column(code).name) for code in codes]
