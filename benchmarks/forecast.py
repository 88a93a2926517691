"""The threshold model against mgcv's gamm, and the paper's whole search. It needs Debian's r-cran-mgcv."""

import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import which

import numpy as np
import pandas as pd

from recruitment_core import fit_early_forecast, load_dataset
from recruitment_core.models.forecast.fit import fit_form
from timing import describe_machine, report, say, side_by_side

SAMPLED = 100

GAMM = """
suppressMessages(library(mgcv))
fit <- function(d) tryCatch({
  model <- gamm(y ~ larvae + wind + s(temperature, by = z, bs = "cr", k = 4), data = d, method = "ML",
                correlation = corARMA(form = ~year, p = 2))
  as.numeric(logLik(model$lme))
}, error = function(e) NaN)
tables <- read.csv(commandArgs(TRUE)[1])
tables <- split(tables, tables$model)
invisible(fit(tables[[1]]))
seconds <- system.time(found <- suppressWarnings(sapply(tables, fit)))[["elapsed"]]
cat(format(c(seconds, found), digits = 12))
"""


def main() -> None:
    if not which("Rscript"):
        sys.exit("This benchmark needs R with mgcv. On Debian: apt-get install r-cran-mgcv")
    pollock = load_dataset("example-pollock")
    model = fit_early_forecast(pollock)
    years, values, y = model.fit.years, model.design.values, model.fit.response
    forms = [model.search.forms[row] for row in np.random.default_rng(0).choice(7452, SAMPLED, replace=False)]
    tables = [
        pd.DataFrame({"model": index, "year": years, "y": y, "larvae": np.log(values[form.larvae])})
        .assign(wind=values[form.linear[0]], temperature=values[form.temperature])
        .assign(z=np.log(values[form.predator]) * (years > form.threshold_year))
        for index, form in enumerate(forms)
    ]
    say("fitting with mgcv")
    with tempfile.TemporaryDirectory() as folder:
        pd.concat(tables).to_csv(path := Path(folder) / "models.csv", index=False)
        printed = subprocess.run(["Rscript", "-e", GAMM, str(path)], capture_output=True, text=True, check=True).stdout
    peer_time, *theirs = map(float, printed.split())

    def alone() -> list[float]:
        return [fit.log_likelihood for form in forms if len((fit := fit_form(form, years, values, y)).mean)]

    our_time, whole = side_by_side("single fits and the search", alone, lambda: fit_early_forecast(pollock), repeats=3)
    gaps = np.subtract(alone(), theirs)
    describe_machine()
    print(
        f"Of {SAMPLED} models, {(abs(gaps) < 1e-3).sum()} agree to 0.001 in log-likelihood. Yearclass finds a higher "
        f"maximum in {(gaps >= 1e-3).sum()} and a lower in {(gaps <= -1e-3).sum()}; gamm fails in "
        f"{np.isnan(gaps).sum()}."
    )
    each = f"Yearclass {our_time / SAMPLED * 1000:.2f} ms, gamm {peer_time / SAMPLED * 1000:.0f} ms"
    report(f"One fit: {each}: {peer_time / our_time:.0f} times faster", "50 times", met=peer_time / our_time >= 50)
    report(f"The search of 7,452 models, with its checks and tables: {whole:.2f} s", "10 s", met=whole <= 10)


if __name__ == "__main__":
    main()
