"""Fit the target's model with PyMC for benchmarks/target.py, in its own environment.

It is written from the equations in docs/methods/target.md, and shares no code with Yearclass. It reads a table, the
recruits' age and the sampler's settings as JSON, and writes the posterior's quantiles, its effective sample size and
its seconds.
"""

import json
import sys

import arviz as az
import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt


def history(rows, age):
    """The centred log of the running mean of the year classes at least `age` years old."""
    logs = []
    for year in rows["year"]:
        mean = rows["counted"].iloc[:3].mean()
        for recruits in rows.loc[rows["year"] <= year - age, "counted"]:
            mean = (mean + recruits) / 2
        logs.append(np.log(mean))
    return pd.Series(logs, rows.index) - np.mean(logs)


def variances(table, name):
    cvs = (table[f"{name}_se"] / table[name]).where(table[name] > 0)
    return np.log1p(cvs.fillna(cvs.median()).to_numpy() ** 2)


def errors_about(name, true, expected, table):
    """Make `true` differ from `expected` by AR(1) errors. One unit needs no matrices, which is far quicker."""
    rho, sd, errors = pm.Uniform(f"{name}_rho", -1, 1), pm.HalfNormal(f"{name}_sd", 2), true - expected
    years = table["year"].to_numpy()
    if table["unit"].nunique() == 1:
        carried = pt.concatenate([pt.zeros(1), rho ** np.diff(years)])
        given_the_last = pm.Normal.dist(carried * pt.roll(errors, 1), sd * pt.sqrt(1 - carried**2))
        pm.Potential(f"{name}_errors", pm.logp(given_the_last, errors))
        return
    apart, same_unit = np.abs(np.subtract.outer(years, years)), np.equal.outer(*[table["unit"].to_numpy()] * 2)
    share, powers = (
        pm.Uniform(f"{name}_share", 0, 1),
        pt.concatenate([pt.ones(1), rho ** np.arange(1, apart.max() + 1)]),
    )
    covariance = sd**2 * powers[apart] * (share + (1 - share) * same_unit)
    pm.Potential(f"{name}_errors", pm.logp(pm.MvNormal.dist(np.zeros(len(years)), covariance), errors))


def fit(table, age, draws, accept):
    table = table.assign(
        unit=table.get("unit", ""), counted=table["recruits"].clip(lower=table["recruits"][table["recruits"] > 0].min())
    )
    mean = table["spawners"].mean()
    seen_s = np.log(table["spawners"] / mean)
    offset = (np.log(table["counted"] / mean) - seen_s).mean()
    seen_r = (np.log(table["counted"] / mean) - offset).to_numpy()
    x = table.filter(regex="^x").pipe(lambda x: (x - x.mean()) / x.std()).to_numpy()
    h = pd.concat([history(rows, age) for _, rows in table.groupby("unit")]).sort_index().to_numpy()
    with pm.Model():
        s, r = pm.Flat("s", shape=len(table), initval=seen_s.to_numpy()), pm.Flat("r", shape=len(table), initval=seen_r)
        level = seen_s.groupby(table["unit"]).transform("mean").to_numpy()
        errors_about("s", s, level + pm.Normal("m0", 0, 10) + pm.Normal("m1") * h, table)
        effects = (x * pm.Normal("c", 0, 10, shape=x.shape[1])).sum(axis=1) if x.shape[1] else 0
        errors_about("r", r, pm.Normal("a", 0, 10) + s - pm.Normal("b", 1, 1.5) * pt.exp(s) + effects, table)
        pm.Normal("seen_s", s, np.sqrt(variances(table, "spawners")), observed=seen_s)
        survey = pm.Normal.dist(r, np.sqrt(variances(table, "recruits")))
        zero = (table["recruits"] == 0).to_numpy()
        pm.Potential("seen_r", pt.where(zero, pm.logcdf(survey, seen_r), pm.logp(survey, seen_r)))
        options = {"random_seed": 1, "progressbar": False, "compile_kwargs": {"mode": "NUMBA"}}
        found = pm.sample(draws, chains=4, cores=1, target_accept=accept, **options)
    posterior, levels = found.posterior, [0.025, 0.25, 0.5, 0.75, 0.975]
    return {
        "levels": levels,
        "beta": np.quantile(posterior["b"] / mean, levels).tolist(),
        "log_alpha": np.quantile(posterior["a"] + offset, levels).tolist(),
        "effective_draws": float(az.ess(posterior["b"].values, method="mean")),
        "r_hat": float(az.rhat(posterior["b"].values)),
        "divergences": int(found.sample_stats["diverging"].sum()),
        "seconds": found.sample_stats.attrs["sampling_time"],
        "version": pm.__version__,
    }


if __name__ == "__main__":
    asked = json.load(sys.stdin)
    json.dump(fit(pd.DataFrame(asked["table"]), asked["age"], asked["draws"], asked["accept"]), sys.stdout)
