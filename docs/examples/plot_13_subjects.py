"""
Does the core differ between groups of subjects?
================================================

Each of 24 subjects has a matrix of correlations between 40 brain regions. Eight regions follow a
common signal strongly. In the patients, two of them are replaced by others.
"""

import numpy as np
import pandas as pd

import nx_hypercom as hc

rng, regions = np.random.default_rng(1), [f"R{number}" for number in range(40)]


def measure(first):
    is_strong = np.isin(np.arange(40), range(first, first + 8))
    series = rng.normal(size=(300, 1)) * (0.3 + is_strong) + rng.normal(size=(300, 40))
    return pd.DataFrame(series, columns=regions).corr()


groups = ["control"] * 12 + ["patient"] * 12
matrices = [measure(2 if group == "patient" else 0) for group in groups]

cores = hc.compare_cores(matrices, groups=groups, negative="drop", seed=1)
print(cores)
cores.plot()

# %%
# A star marks each region whose frequency differs between the groups, after the adjustment for
# testing all 40. :doc:`../subjects` explains the test and its limits.
