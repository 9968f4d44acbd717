"""
Which nodes are the core of my whole graph?
===========================================

Without communities, the fit takes the whole graph as one. This graph imitates a study in which the
contacts of 40 participants were recorded. The other people appear only as their contacts. Some
participants have few contacts, and some other people have many, so the degree alone misleads.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_hypercom as hc

rng = np.random.default_rng(1)
activities = rng.gamma(1, size=400)
participants = set(range(40))
G = nx.Graph(
    (u, v)
    for u in participants
    for v in range(u + 1, 400)
    if rng.random() < 0.1 * activities[u] * activities[v]
)

figure, axes = plt.subplots(1, 2, figsize=(11, 5.5), layout="constrained")
for ax, ranking in zip(axes, ("degree", "likelihood"), strict=True):
    model = hc.fit_hyperbolic_communities(G, ranking=ranking, seed=1)
    core = set(model[0].core)
    model.plot(0, ax=ax)
    ax.set_title(f"By {ranking}: {len(core & participants)} participants in a core of {len(core)}")

# %%
# The ranking by likelihood also gives each node a probability of being in the core. It separates
# the participants from the others more sharply than the shape's curve does.

nodes = model.to_node_frame()
figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
for is_participant, group in nodes.groupby(nodes.node.isin(participants)):
    label = "participants" if is_participant else "other people"
    ax.scatter(group.degree, group.core_probability, alpha=0.6, label=label)
ax.set(xscale="log", xlabel="degree", ylabel="probability of being in the core")
ax.legend()

# %%
# :doc:`../shape` says when each ranking is the better one.
