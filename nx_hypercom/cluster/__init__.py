"""Communities and cores of graphs that do not fit on one machine, from Dask frames."""
