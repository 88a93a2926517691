"""`yearclass index` on a million fish records, from the start of its process to its answer.

The peer is a bare pandas script that reads the same file and takes one mean by year, with no checks.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from timing import counting, describe_machine, peak_megabytes, report, side_by_side

ROWS = 1_000_000
KINDS = ("age", "eggs", "condition", "trawl", "gillnet")
NETTED = ".sets.csv"
PEER = "import sys, pandas; print(pandas.read_csv(sys.argv[1]).groupby('Tow')['Weight'].mean())"


def write_fish(path: Path, rows: int) -> None:
    random = np.random.default_rng(0)
    tow, age = np.sort(random.integers(0, 4000, rows)), random.integers(1, 7, rows)
    length = np.round(60 + 30 * age + random.normal(0, 12, rows))
    fish = {
        "Date": (np.datetime64("1980-09-01") + (tow // 100 * 365.25 + tow % 50).astype(int)).astype(str),
        "Tow": tow,
        "Length": length.astype(int),
        "Weight": np.round(8e-6 * length**3 * random.lognormal(0, 0.1, rows), 2),
        "Age": pd.Series(age, dtype="Int64").where(random.random(rows) < 0.1),
        "Sex": random.choice(["F", "M", "U"], rows),
    }
    # For gill nets no column counts the fish, and the effort is a product.
    pd.DataFrame(fish).assign(Number=1).to_csv(path, index=False)
    pd.DataFrame(fish).assign(Nets=1 + tow % 3, Nights=1 + tow % 2).to_csv(f"{path}{NETTED}", index=False)


def measure(commands: list[tuple[str, ...]]) -> list[tuple[float, float]]:
    """Each command's median seconds, and the most megabytes that it used."""
    megabytes = dict.fromkeys(commands, 0.0)

    def run(command: tuple[str, ...]) -> None:
        megabytes[command] = max(megabytes[command], peak_megabytes(command))

    seconds = side_by_side("pandas and each index", *(partial(run, command) for command in commands), repeats=5)
    return list(zip(seconds, megabytes.values(), strict=True))


def main() -> None:
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        files = {rows: str(Path(folder, f"{rows}.csv")) for rows in (1000, ROWS // 4, ROWS)}
        for rows, path in counting("writing the files", files.items()):
            # In a process of its own, since a child's memory is counted from its parent's.
            subprocess.run([sys.executable, __file__, path, str(rows)], check=True)
        cases = [("age", 1000), ("age", ROWS // 4), *((kind, ROWS) for kind in KINDS)]
        ours = [("-m", "yearclass", "index", kind, files[rows] + NETTED * (kind == "gillnet")) for kind, rows in cases]
        (peer, _), (start, _), (quarter, _), *whole = measure([("-c", PEER, files[ROWS]), *ours])
    for kind, (seconds, memory) in zip(KINDS, whole, strict=True):
        found = f"{kind}: {seconds:.1f} s and {memory:.0f} MB, {seconds / peer:.1f} times bare pandas's {peer:.1f} s"
        report(found, "3 times, and 1 GB", met=seconds <= 3 * peer and memory < 1024)
    growth = (whole[0][0] - start) / (quarter - start)
    report(f"4 times the records take {growth:.1f} times as long, past the start", "linear", met=growth < 5)


if __name__ == "__main__":
    write_fish(Path(sys.argv[1]), int(sys.argv[2])) if sys.argv[1:] else main()
