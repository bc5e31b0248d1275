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
graph across runs, with undo. `Program.explore` lists every result that a program can have, and
`compare` tells whether two graphs are the same up to isomorphism.
"""

from gp2_jit._native import VERSION as _VERSION

__version__: str = _VERSION

# The command starts here too, and loading the rest, or `typing`, would double its start-up time.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from gp2_jit._public import *  # noqa: F403
else:

    def _load() -> dict[str, object]:
        import gp2_jit._public as public

        globals().update({name: getattr(public, name) for name in ("__all__", *public.__all__)})
        return globals()

    def __getattr__(name: str) -> object:
        if (name == "__all__" or not name.startswith("_")) and name in _load():
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(_load())


del TYPE_CHECKING
