"""Fish that were weighed and not counted: a weighed subsample is raised, and a count of none is not believed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.common.notes import Note
from recruitment_core.data.indices.annual import remark
from recruitment_core.data.indices.choosing import group_numbers
from recruitment_core.data.records.columns import best_named
from recruitment_core.data.records.sheet import Sheet
from recruitment_core.data.tables import measures
from recruitment_core.data.tables.cells import rough_number

ROLES = ("catch_weight", "sample_count", "sample_weight")

_FEWEST_ZEROS = 3


def raised(sheet: Sheet, catch: pd.Series) -> pd.Series:
    """The catch's weight times the subsample's count over its weight, where no count of the whole is given."""
    if not {"catch_weight", "sample_weight"} <= sheet.named.keys():
        return catch
    (whole, ours), (part, theirs) = _weights(sheet, "catch_weight"), _weights(sheet, "sample_weight")
    if ours and theirs:
        part = pd.Series(measures.convert(part.to_numpy(), theirs, ours), part.index)
    name, is_part = sheet.named["catch"], (part > 0) & (whole > part)
    if counts := sheet.named.get("sample_count") or "".join(best_named([name], "sample_count")):
        counted = catch if counts == name else pd.Series(sheet.converter.numbers(counts), sheet.rows)
    else:
        if is_part.any() and sheet.recipe.columns.get("sample_count") != "":
            question = Question.offering(
                f"In {sheet.table.place(np.flatnonzero(is_part)[:2000])}, “{sheet.named['sample_weight']}” is only "
                f"part of “{sheet.named['catch_weight']}”. Does “{name}” count that part, or the whole catch?",
                Answer("sample_count", name, "The subsample: raise it by the weights"),
                Answer("sample_count", "", "The whole catch: take it as it is"),
            )
            if sheet.occasion == "first":
                raise question
            sheet.converter.doubts.append(f"{question} It was taken as the whole catch, as in the stored years.")
        return catch
    # The whole cannot have the subsample's count and a greater weight.
    lacking = (counted > 0) & (part > 0) & (whole > 0) & (~(catch > 0) | ((catch == counted) & is_part))
    if lacking.any():
        rows = wording.counted(int(lacking.sum()), sheet.table.row_word)
        ratio = f"“{counts}” × “{sheet.named['catch_weight']}” ÷ “{sheet.named['sample_weight']}”"
        sheet.notes.append(Note(f"In {rows}, a weighed subsample was raised to the whole catch: {ratio}.", "method"))
    return catch.mask(lacking, counted * whole / part)


def with_uncounted(
    sheet: Sheet, rows: pd.DataFrame, tows: pd.Series, wanted: pd.Series, kinds: Mapping[str, pd.Series]
) -> pd.DataFrame:
    """A blank or zero beside a weight takes the year's mean weight of a fish, and is `filled`.

    Leaving such tows out would keep only the empty ones, so a year with no catch both counted and weighed has no value.
    Each of the `kinds` of fish has its own mean weight.
    """
    catch = rows["catch"]
    name, none = sheet.named.get("catch_weight", ""), (wanted & ~(catch > 0)).to_numpy()
    if not (name and any(map(rough_number, sheet.table.columns[name][none].distinct))):
        return rows
    weight = _weights(sheet, "catch_weight")[0].where(wanted)
    # A tow's weight may stand in each of its rows.
    lots = group_numbers(pd.DataFrame({"tow": tows, "weight": weight, **kinds}))
    counts = catch.groupby(lots).transform("sum")
    weight = weight.where(~lots.duplicated())
    uncounted = (weight > 0) & (counts == 0)
    if not uncounted.any():
        return rows
    years = rows.get("year", pd.Series(0.0, rows.index))
    both = (weight > 0) & (counts > 0)
    alike = group_numbers(pd.DataFrame({"year": years, **kinds}))
    per_weight = counts.where(both).groupby(alike).sum() / weight.where(both).groupby(alike).sum(min_count=1)
    estimate = (weight * alike.map(per_weight)).where(uncounted)
    lost = alike.isin(alike[uncounted & estimate.isna()])
    where = sheet.table.place(np.flatnonzero(uncounted)[:2000])
    zeros = wanted & (catch == 0) & (counts == 0) & ~lots.duplicated()
    fault = f"In {where}, “{name}” has a weight and “{sheet.named['catch']}” no fish"
    if zeros.sum() >= _FEWEST_ZEROS and uncounted[zeros].all():
        fault += ", as in every row with none"
    sheet.converter.doubts.append(
        f"{fault}, so fish were caught and not counted. Their number was worked out from the year's mean weight of a "
        f"fish{', where it has one' * bool(lost.any())}. If “{name}” is not the weight of these fish, say "
        '--catch-weight "".'
    )
    if "year" in rows and not kinds:
        said = "No catch of {} was both counted and weighed, so there is no value."
        sheet.converter.doubts += remark(said, lost.groupby(years).any().rename(int))
    return rows.assign(catch=catch.mask(uncounted, estimate).mask(lost), filled=uncounted)


def _weights(sheet: Sheet, role: str) -> tuple[pd.Series, str]:
    """With their unit, if it is a known one. Only ratios of them are used."""
    name = sheet.named[role]
    written = measures.measures_written(name, sheet.table.measures.get(name, ""), "mass")[0]
    measure = measures.measure_called(sheet.answered(role, name), "mass") or next(iter(written), "")
    return pd.Series(sheet.glance(name), sheet.rows), measure
