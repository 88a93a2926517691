"""Runs as files: a table of settlement by year, and trajectories in the CF conventions."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from recruitment_core.models.drift.michigan import SECTORS
from recruitment_core.models.drift.run import FATES, DriftRun

_FIELDS = {
    "longitude": ("lon", {"standard_name": "longitude", "units": "degrees_east"}),
    "latitude": ("lat", {"standard_name": "latitude", "units": "degrees_north"}),
    "depth": ("z", {"standard_name": "depth", "units": "m", "positive": "down", "axis": "Z"}),
    "bottom": ("bottom_depth", {"standard_name": "sea_floor_depth_below_sea_surface", "units": "m"}),
    "temperature": (
        "temperature",
        {"standard_name": "sea_water_temperature", "units": "degree_Celsius", "cell_methods": "time: mean"},
    ),
    "length": ("length", {"long_name": "length of the larva", "units": "mm"}),
}


def settlement_table(runs: Mapping[int, DriftRun]) -> pd.DataFrame:
    """A row for each year. Any mark of the flow is in the columns' names, so that it survives a join."""
    rows = []
    for year, run in runs.items():
        mark = f" with {run.paths.label.mark.replace(',', ' and')}" if run.paths.label.mark else ""
        shares = {"Settled": run.settled_share} | {
            f"Settled in {sector}": run.connectivity[sector].sum() / run.released for sector in list(SECTORS)[:-1]
        }
        percents = {f"{name}{mark} (%)": 100 * share for name, share in shares.items()}
        rows.append({"Year": year, **percents, f"Days to size{mark}": run.mean_days_to_size})
    return pd.DataFrame(rows)


def write_trajectories(run: DriftRun, path: Path) -> None:
    """CF's orthogonal multidimensional form. A larva has values from its hatching to its fate, and fills otherwise."""
    from recruitment_core.data.netcdf import created

    paths, label = run.paths, run.paths.label
    rows = np.arange(len(paths.times))
    absent = (rows < paths.hatched[:, None]) | (rows > run.larvae["last_row"].to_numpy()[:, None])
    with created(path) as file:
        file.setncatts(
            {
                "Conventions": "CF-1.8",
                "featureType": "trajectory",
                "title": f"Modelled drift of yellow perch larvae: {', '.join(filter(None, [label.name, label.mark]))}",
                "source": "Yearclass",
                "references": "Beletsky et al. 2007, Journal of Great Lakes Research",
                "comment": " ".join(
                    ["A mechanism, and no hindcast. The year is nominal."] * label.idealised + [*run.notes]
                ),
                **vars(run.biology),
                "diffusivity": paths.release.diffusivity,
                "seed": paths.release.seed,
            }
        )
        file.createDimension("trajectory", run.released)
        file.createDimension("time", len(rows))

        def add(name: str, dimensions: tuple[str, ...], values: np.ndarray, **attributes: object) -> None:
            fill = np.nan if values.ndim == 2 else None
            variable = file.createVariable(name, values.dtype, dimensions, zlib=True, complevel=1, fill_value=fill)
            variable.setncatts(attributes)
            variable[:] = values
            variable.set_var_chunk_cache(0)  # or each variable keeps tens of megabytes until the file is closed

        add("trajectory", ("trajectory",), np.arange(run.released, dtype=np.int32), cf_role="trajectory_id")
        since = f"days since {paths.times[0]:%Y-%m-%d %H:%M:%S}"
        add("time", ("time",), paths.days, standard_name="time", units=since, calendar="standard", axis="T")
        for field, (name, attributes) in _FIELDS.items():
            values = run.lengths if field == "length" else getattr(paths, field)
            placed = {} if name in ("lon", "lat", "z") else {"coordinates": "time lat lon z"}
            add(name, ("trajectory", "time"), np.where(absent, np.nan, values.T), **attributes, **placed)
        for name, meanings in (("fate", list(FATES)), ("sector", ["not_settled", *SECTORS])):
            codes = run.larvae[name].cat.codes.to_numpy(np.int8) + (name == "sector")
            flags = {"flag_values": np.arange(len(meanings), dtype=np.int8), "flag_meanings": " ".join(meanings)}
            add(name, ("trajectory",), codes, long_name=name, **flags)
        sites = "; ".join(f"{number}: {name}" for number, name in enumerate(run.larvae["site"].cat.categories))
        add("site", ("trajectory",), paths.site, long_name="release site", comment=sites)
