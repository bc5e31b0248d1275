"""All that the package offers."""

from gp2_jit._comparison import Comparison, compare
from gp2_jit._errors import (
    Error,
    Failed,
    GraphError,
    InputWarning,
    InternalError,
    LimitError,
    ProgramError,
    RunError,
)
from gp2_jit._exploration import Exploration
from gp2_jit._graph import Graph
from gp2_jit._growth import Exponents, Growth, Measurement
from gp2_jit._items import Edge, Label, Mark, Node
from gp2_jit._program import Program
from gp2_jit._reports import Change, Match, Profile, RuleProfile, Step, Trace
from gp2_jit._rule import Rule
from gp2_jit._session import Changes, Session
from gp2_jit._testing import Counterexample, Coverage, Family, TestReport

__all__ = [
    "Change",
    "Changes",
    "Comparison",
    "Counterexample",
    "Coverage",
    "Edge",
    "Error",
    "Exploration",
    "Exponents",
    "Failed",
    "Family",
    "Graph",
    "GraphError",
    "Growth",
    "InputWarning",
    "InternalError",
    "Label",
    "LimitError",
    "Mark",
    "Match",
    "Measurement",
    "Node",
    "Profile",
    "Program",
    "ProgramError",
    "Rule",
    "RuleProfile",
    "RunError",
    "Session",
    "Step",
    "TestReport",
    "Trace",
    "compare",
]

# Tracebacks and pickles then name a class where users find it, whichever file defines it.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = "gp2_jit"
del _public
