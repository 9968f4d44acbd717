from nx_hypercom.detect.detection import (
    detect_hyperbolic_communities as detect_hyperbolic_communities,
)
from nx_hypercom.generate.graphon import hygen_sequence as hygen_sequence
from nx_hypercom.generate.hygen import hygen_graph as hygen_graph
from nx_hypercom.generate.look_alike import hygen_like as hygen_like
from nx_hypercom.generate.planted_nested import planted_nested_graph as planted_nested_graph
from nx_hypercom.generate.planted_tensor import planted_tensor as planted_tensor
from nx_hypercom.graph.convert import to_csr as to_csr
from nx_hypercom.graph.csr import CSRGraph as CSRGraph
from nx_hypercom.graph.hooks import hookimpl as hookimpl
from nx_hypercom.graph.nodes import NodeTable as NodeTable
from nx_hypercom.graph.sequence import GraphSequence as GraphSequence
from nx_hypercom.graph.sequence import layers as layers
from nx_hypercom.graph.sequence import snapshots as snapshots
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
from nx_hypercom.nested.factorization import logistic_tropical_nested as logistic_tropical_nested
from nx_hypercom.nested.result import NestedFactorization as NestedFactorization
from nx_hypercom.nested.result import NestedSubgraph as NestedSubgraph
from nx_hypercom.tensor.clustering import boolean_tensor_clustering as boolean_tensor_clustering
from nx_hypercom.tensor.result import Centroid as Centroid
from nx_hypercom.tensor.result import TensorClustering as TensorClustering

__version__: str
