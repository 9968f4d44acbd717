"""Covering a graph with nested subgraphs by logistic-tropical factorisation."""
