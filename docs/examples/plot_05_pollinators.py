"""
Which species are generalists in a bipartite graph?
===================================================

Field data often comes as a table, with a row for each plant and a column for each pollinator. With
``bipartite=True``, each side gets a core of generalists and a tail of specialists.

We generate a table here. To use your own, read it with ``pandas.read_csv(path, index_col=0)``.
"""

import pandas as pd

import nx_hypercom as hc

matrix, _ = hc.hygen_two_sided([(20, 45, -1, 0, 24)], density_out=0.04, output="scipy", seed=1)
visits = pd.DataFrame(
    matrix[:20, 20:].toarray(),
    index=[f"plant {number}" for number in range(20)],
    columns=[f"insect {number}" for number in range(45)],
)

model = hc.fit_hyperbolic_communities(visits, bipartite=True)
print("Generalist plants:", model[0].row_core)
print("Generalist insects:", model[0].column_core)
figure = model.plot_matrix(visits)

# %%
# Is the table nested? NODF measures that from 0 to 100. The equiprobable null model keeps only the
# number of links. The fixed-fixed null model also keeps each species' number of partners, and is
# the stricter test.

print(hc.nestedness(visits, n_samples=199, seed=1))

# %%
# :doc:`../bipartite` continues with a real pollination network.
