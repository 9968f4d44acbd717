"""Graphs and covers as arrays, and the way in and out of graph libraries."""
