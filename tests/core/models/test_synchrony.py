from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from recruitment_core.models.history.synchrony import synchronies, synchrony
from simulate_lake import lake_counts

PAIRS = list(combinations(range(12), 2))


def test_the_allowance_for_many_pairs_is_holms():
    found = synchronies(lake_counts(0, link=0.95, cv=0.1), PAIRS)
    assert [one.chance for one in found] == pytest.approx(multipletests([one.alone for one in found], method="holm")[1])
    assert [one.clear for one in found] == [True] + [False] * 65


def test_unrelated_species_with_runs_and_survey_error_seldom_raise_an_alarm():
    lakes = [lake_counts(seed, runs=0.8) for seed in range(40)]
    assert np.mean([any(one.probable for one in synchronies(counts, PAIRS)) for counts in lakes]) <= 0.1
    plain = [stats.spearmanr(np.column_stack(counts)).pvalue[np.triu_indices(12, 1)].min() for counts in lakes]
    assert np.mean(np.array(plain) * 66 < 0.1) > 0.5  # what allowing for the pairs alone would give


def test_two_rare_species_caught_in_one_year_are_not_judged():
    rare = pd.Series([0.0] * 29 + [3], range(1990, 2020))
    assert synchrony(rare, rare).correlation is None
