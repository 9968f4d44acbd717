from nx_hypercom.detect.detection import (
    detect_hyperbolic_communities as detect_hyperbolic_communities,
)
from nx_hypercom.generate.graphon import hygen_sequence as hygen_sequence
from nx_hypercom.generate.hygen import hygen_graph as hygen_graph
from nx_hypercom.generate.look_alike import hygen_like as hygen_like
from nx_hypercom.graph.convert import to_csr as to_csr
from nx_hypercom.graph.csr import CSRGraph as CSRGraph
from nx_hypercom.graph.hooks import hookimpl as hookimpl
from nx_hypercom.graph.nodes import NodeTable as NodeTable
from nx_hypercom.hyperbolic.community import HyperbolicCommunity as HyperbolicCommunity
from nx_hypercom.hyperbolic.fit import fit_hyperbolic_communities as fit_hyperbolic_communities
from nx_hypercom.hyperbolic.model import HyperbolicModel as HyperbolicModel
from nx_hypercom.hyperbolic.shape import HyperbolicShape as HyperbolicShape
from nx_hypercom.hyperbolic.significance import CommunityTest as CommunityTest
from nx_hypercom.hyperbolic.significance import LikelihoodRatioTests as LikelihoodRatioTests
from nx_hypercom.hyperbolic.significance import likelihood_ratio_test as likelihood_ratio_test
from nx_hypercom.io.communities import read_communities as read_communities
from nx_hypercom.io.graphs import read_graph as read_graph
from nx_hypercom.io.saved import load as load
from nx_hypercom.io.saved import save as save

__version__: str
