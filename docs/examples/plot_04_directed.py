"""
Who sends, and who receives, in a directed graph?
=================================================

With ``directed=True``, each member is ranked twice: as a sender and as a receiver. Each ranking has
its own core. This generated graph stands for the messages in an organisation of 120 people.
"""

import nx_hypercom as hc

G = hc.hygen_two_sided([(120, 120, 2, 0, 45)], directed=True, seed=1)
model = hc.fit_hyperbolic_communities(G, directed=True)
figure = model.plot(figsize=(6, 6))

# %%
# A node's role is "sender" or "receiver" if it is in only one of the two cores, "core" if it is in
# both, and "tail" if it is in neither.

nodes = model.to_node_frame().set_index("node")
print(nodes.role.value_counts())
figure = model.plot_network(G, color=nodes.role)

# %%
# :doc:`../directed` does the same with real links between political blogs.
