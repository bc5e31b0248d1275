"""Run programs in the graph language GP 2 as native code.

>>> import gp2_jit as gp2
>>> program = gp2.Program('''
...     Main = double!
...     double(i: int) [ (n, i) | ] => [ (n, 2 * i # red) | ] interface = {n}''')
>>> graph = gp2.Graph()
>>> graph.add_node("São Paulo", 21)
'São Paulo'
>>> program.run(graph).nodes()
[Node(key='São Paulo', label=42, mark='red', root=False)]

A `Graph` is built in code, read from a file, or converted from NetworkX or from arrays. A
`Program` runs on any number of graphs, in any number of threads and processes. A `Session` keeps a
graph across runs, with undo.
"""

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
from gp2_jit._graph import Graph
from gp2_jit._items import Edge, Label, Mark, Node
from gp2_jit._native import VERSION as _VERSION
from gp2_jit._program import Program
from gp2_jit._reports import Profile, RuleProfile, Step, Trace
from gp2_jit._rule import Rule
from gp2_jit._session import Changes, Match, Session

__version__: str = _VERSION

__all__ = [
    "Changes",
    "Edge",
    "Error",
    "Failed",
    "Graph",
    "GraphError",
    "InputWarning",
    "InternalError",
    "Label",
    "LimitError",
    "Mark",
    "Match",
    "Node",
    "Profile",
    "Program",
    "ProgramError",
    "Rule",
    "RuleProfile",
    "RunError",
    "Session",
    "Step",
    "Trace",
]

# Tracebacks and pickles then name a class where users find it, whichever file defines it.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
del _public
