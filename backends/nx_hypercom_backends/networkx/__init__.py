"""networkx: the graph adapter and the ``hypercom`` backend."""
