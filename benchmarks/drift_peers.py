"""Run Parcels and OpenDrift for benchmarks/drift.py, in their own environment. Each gets the folder's flow."""

import logging
import sys
import time
from datetime import timedelta
from pathlib import Path

import numpy as np
import parcels
import xarray as xr
from opendrift.models.oceandrift import OceanDrift
from opendrift.readers import reader_netCDF_CF_generic


def with_parcels(path, start, step, seconds):
    file = xr.load_dataset(path)
    fields = parcels.convert.copernicusmarine_to_sgrid(fields={"U": file["uo"], "V": file["vo"]})
    fieldset = parcels.FieldSet.from_sgrid_conventions(fields, mesh=parcels.SphericalMesh(radius=6_371_008.8))
    particles = parcels.ParticleSet(fieldset, x=start[0], y=start[1], z=start[2])
    particles.execute(
        parcels.kernels.AdvectionRK4,
        dt=timedelta(seconds=step),
        runtime=timedelta(seconds=seconds),
        verbose_progress=False,
    )
    return particles.x, particles.y


def with_opendrift(path, start, step, seconds):
    model = OceanDrift(loglevel=logging.ERROR)
    reader = reader_netCDF_CF_generic.Reader(str(path))
    model.add_reader(reader)
    model.set_config("general:use_auto_landmask", False)
    model.set_config("environment:constant:land_binary_mask", 0)
    model.set_config("drift:advection_scheme", "runge-kutta4")
    model.set_config("drift:stokes_drift", False)
    model.set_config("drift:vertical_advection", False)
    model.seed_elements(lon=start[0], lat=start[1], z=-start[2], time=reader.start_time)
    model.run(duration=timedelta(seconds=seconds), time_step=step, time_step_output=seconds)
    return model.elements.lon, model.elements.lat


if __name__ == "__main__":
    folder, step, seconds = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    start = np.load(folder / "start.npy")
    for name, run, file in (("Parcels", with_parcels, "sphere.nc"), ("OpenDrift", with_opendrift, "ellipsoid.nc")):
        run(folder / file, start[:, :10], step, 2 * step)
        began = time.perf_counter()
        ends = run(folder / file, start, step, seconds)
        np.savez(folder / name, seconds=time.perf_counter() - began, ends=np.array(ends, dtype=float))
