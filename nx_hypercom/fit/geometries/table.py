"""The one place in the fit that asks which geometry a graph has."""

from nx_hypercom.fit.geometries.base import GeometryFit
from nx_hypercom.fit.geometries.symmetric import SymmetricFit
from nx_hypercom.fit.geometries.two_sided import BipartiteFit, DirectedFit
from nx_hypercom.models.kind import BIPARTITE, DIRECTED, SYMMETRIC, Kind

_FITS = {SYMMETRIC: SymmetricFit(), BIPARTITE: BipartiteFit(), DIRECTED: DirectedFit()}


def find_geometry_fit(kind: Kind) -> GeometryFit:
    return _FITS[kind.geometry]
