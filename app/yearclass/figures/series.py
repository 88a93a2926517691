"""Observed recruits over time, beside a model's line and band."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from recruitment_core.common import wording
from recruitment_core.common.intervals import Band, Floats, Mask
from recruitment_core.models.shared.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import amount_axis, plot_area, whole_axis
from yearclass.figures.style import ACCENT, INK, WARNING, Spec
from yearclass.findings.origin import in_terms_of


@dataclass(frozen=True, eq=False)
class Line:
    """A value for each year class used. `label` may hold markup."""

    label: str
    values: Floats
    colour: str


def recruits_over_time(
    sample: Sample, band: Band, centre_label: str, band_label: str, *, log: bool, lines: Sequence[Line] = ()
) -> tuple[list[Spec], Spec, str]:
    """The traces, the layout, and a remark for the caption if the band does not fit. NaN leaves a year unmodelled."""
    unused_years = np.array([year for year, _ in sample.unused])
    unused = np.array([recruits for _, recruits in sample.unused])
    x = whole_axis("Year class", np.concatenate([sample.years, unused_years]))
    # A very wide band would flatten everything else, so it may run off the chart.
    modelled = ~np.isnan(band.centre)
    centre, years = band.centre, sample.years[modelled]
    band = Band(centre[modelled], band.low[modelled], band.high[modelled])
    lines = [replace(line, values=line.values[modelled]) for line in lines]
    centres = np.concatenate([band.centre, *(line.values for line in lines)])
    drawn = np.append(sample.recruits, np.clip(centres, sample.recruits.min() / 100, sample.recruits.max() * 100))
    limits = np.clip([band.low, band.high], drawn.min() / 30, drawn.max() * 30 if log else 2 * drawn.max())
    y = amount_axis(sample.dataset.recruits.label, np.concatenate([drawn, unused, *limits]), log=log)

    traces = marks.yearly_line_with_band(years, band)
    traces += [marks.yearly_line(years, line.values, colour=line.colour) for line in lines]
    traces += observed(sample, sample.years, y.placed(sample.counted), centre)
    labels = [
        (in_terms_of(sample.dataset, "Observed"), y.fraction(sample.counted[-1]), INK),
        (centre_label, y.fraction(band.centre[-1]), ACCENT),
        (band_label, y.fraction(band.low[-1] if log else band.high[-1]), ACCENT),
        *((line.label, y.fraction(line.values[-1]), line.colour) for line in lines),
    ]
    if len(unused):
        hover = [f"{year}: {wording.number(recruits)}, left out" for year, recruits in sample.unused]
        shown = np.where(unused > 0, unused, y.ends[0])
        traces.append(marks.points(unused_years, shown, hover, colour=WARNING, symbol="x", size=9))
        traces += marks.flagged(unused_years, shown, thin=thin_recruits(sample, unused_years))
        labels.append(("× Left out" + ("<br>(zero: on axis)" if (unused <= 0).any() else ""), 0, WARNING))
    if sample.replaced.any():
        labels.append(("◇ Zero", 0, INK))
    layout = plot_area(x, y, right=116) | {"annotations": marks.edge_labels(labels)}
    return traces, layout, " The band runs off the chart." if (band.high > limits[1]).any() else ""


def observed(sample: Sample, x: Floats | np.ndarray, y: Floats, modelled: Floats) -> list[Spec]:
    hover = [
        f"{name}: {wording.number(recruits)}" + ("" if np.isnan(value) else f", model {wording.number(value)}")
        for name, recruits, value in zip(row_names(sample), sample.counted, modelled, strict=True)
    ]
    symbols = np.where(sample.replaced, "diamond-open", "circle").tolist()
    flags = marks.flagged(x, y, filled=sample.filled, thin=thin_recruits(sample))
    return [*flags, marks.points(x, y, hover, symbol=symbols)]


def thin_recruits(sample: Sample, years: ArrayLike | None = None) -> Mask:
    """For a chart of recruits alone: which of the sample's, or of these year classes, come from a thin survey."""
    code = sample.dataset.info.roles.recruits
    return sample.record.thin(code).to_numpy()[sample.rows] if years is None else sample.record.is_thin(code, years)


def row_names(sample: Sample) -> list[str]:
    return [str(year) for year in sample.years] or [f"Point {row + 1}" for row in range(sample.n)]


def year_column(sample: Sample) -> dict[str, np.ndarray]:
    return {"Year class": sample.years} if len(sample.years) else {}
