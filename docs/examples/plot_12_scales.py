"""
What are the communities at other scales?
=========================================

This graph imitates a school with three grades, each of four classes. Each class has a core and a
tail. Pupils meet mostly within their class, and sometimes within their grade.
"""

import matplotlib.pyplot as plt
import numpy as np

import nx_hypercom as hc

rng = np.random.default_rng(1)
G = hc.hygen_graph(shapes=[(25, 9, 2)] * 12, density_in=0.9, density_out=0.002, seed=1)
classes = [sorted(members) for members in G.graph["partition"]]
for grade in np.reshape(classes, (3, 100)):
    G.add_edges_from(rng.choice(grade, 2, replace=False).tolist() for _ in range(200))

tree = hc.community_hierarchy(G, seed=1)
print(tree)
tree.plot()

# %%
# Detection chooses the classes, and a coarser level holds the grades. The finer levels are grey,
# because they divide the classes no better than chance would.
#
# If you know how many communities you want, cut the tree.

figure, axes = plt.subplots(1, 2, figsize=(11, 5), layout="constrained")
for ax, k in zip(axes, (3, 12), strict=True):
    tree.cut(k).plot_matrix(G, ax=ax)
    ax.set_title(f"tree.cut({k})")

# %%
# :doc:`../scales` also shows how to limit the size of the communities.
