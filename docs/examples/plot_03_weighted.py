"""
Who has the strongest ties in a weighted graph?
===============================================

In this graph of the novel *Les Misérables*, an edge's weight counts the chapters in which two
characters appear together. Without weights, the core holds those who meet many others. With
weights, it holds those who meet others often.
"""

import matplotlib.pyplot as plt
import networkx as nx

import nx_hypercom as hc

G = nx.les_miserables_graph()
plain = hc.fit_hyperbolic_communities(G)  # without communities, the whole graph is one
weighted = hc.fit_hyperbolic_communities(G, weight="weight")

figure, axes = plt.subplots(1, 2, figsize=(11, 5.5), layout="constrained")
plain.plot(ax=axes[0])
weighted.plot(ax=axes[1])

# %%
# The members are sorted by degree on the left, and by strength on the right. Darker cells are
# heavier edges. The weights change who is in the core:

print("Only with weights:", sorted(set(weighted[0].core) - set(plain[0].core)))
print("Only without:", sorted(set(plain[0].core) - set(weighted[0].core)))

# %%
# :doc:`../weighted` explains how weights count.
