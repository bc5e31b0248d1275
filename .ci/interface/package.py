"""List the public names and signatures of the Python package, from its sources."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

SOURCES = Path("gp2-python/python/gp2_jit")

_PUBLIC = re.compile(r"[a-zA-Z]\w*|__(?!getstate|repr|setstate|slots)\w+__")

_Definition = ast.ClassDef | ast.FunctionDef | ast.expr


def promises() -> Iterator[str]:
    """List each name in `__all__`, and `__version__`."""
    package = _Package()
    for name in ["__version__", *package.exported]:
        yield from (f"python gp2_jit.{line}" for line in package.item(name))


class _Package:
    def __init__(self) -> None:
        self.names: dict[str, _Definition] = {}
        for file in sorted(SOURCES.glob("*.py")):
            for node in ast.parse(file.read_text()).body:
                match node:
                    case ast.ClassDef(name=name) | ast.FunctionDef(name=name):
                        self.names[name] = node
                    case (
                        ast.Assign(targets=[ast.Name(id=name)], value=value)
                        | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
                    ):
                        self.names[name] = value
        self.exported: list[str] = ast.literal_eval(ast.unparse(self.names["__all__"]))

    def item(self, name: str) -> Iterator[str]:
        match self.names.get(name):
            case ast.ClassDef() as node:
                yield f"{name} is a class"
                yield from self._members(name, node)
            case ast.FunctionDef() as node:
                yield from self._function(name, node)
            case ast.expr() as node:
                yield f"{name} = {self._text(node)}" if name in self.exported else name

    def _members(self, owner: str, node: ast.ClassDef) -> Iterator[str]:
        bases = [ast.unparse(base) for base in node.bases]
        for base in bases:
            if not base.startswith("_"):
                yield f"{owner} derives from {base}"
            if isinstance(parent := self.names.get(base), ast.ClassDef):
                yield from self._members(owner, parent)
        fields = [it for it in node.body if isinstance(it, ast.AnnAssign)]
        for position, field in enumerate(fields):
            if _PUBLIC.fullmatch(name := ast.unparse(field.target)):
                place = f", at {position}" if "NamedTuple" in bases else ""
                yield f"{owner}.{name}: {self._text(field.annotation)}{place}"
        for method in node.body:
            match method:
                case ast.Assign([ast.Name(name)], ast.Attribute(attr=function)) if name[0] != "_":
                    # A function of another module, which the class takes as a method.
                    if isinstance(taken := self.names.get(function), ast.FunctionDef):
                        yield from self._function(f"{owner}.{name}", taken)
            if isinstance(method, ast.FunctionDef) and _PUBLIC.fullmatch(method.name):
                # Only the package can call what takes its native objects.
                if "_native." not in ast.unparse(method.args):
                    yield from self._function(f"{owner}.{method.name}", method)
                for part in ast.walk(method):
                    match part:
                        case ast.Attribute(ast.Name("self"), name, ast.Store()) if name[0] != "_":
                            yield f"{owner}.{name}"

    def _function(self, name: str, node: ast.FunctionDef) -> Iterator[str]:
        """Give each parameter a line, so that only a new one without a default changes any."""
        decorators = [ast.unparse(it).replace("cached_", "") for it in node.decorator_list]
        name = " @".join([name, *decorators])
        given = node.args
        positional = given.posonlyargs + given.args
        defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults
        required = []
        for position, (parameter, default) in enumerate(
            zip(positional + given.kwonlyargs, defaults + given.kw_defaults, strict=True)
        ):
            if parameter.arg in ("self", "cls"):
                continue
            place = f"at {position}" if parameter in positional else "by keyword"
            place += " only" if parameter in given.posonlyargs else ""
            value = f" = {self._text(default)}" if default else ""
            yield f"{name} takes {self._text(parameter)}{value}, {place}"
            required += [] if default else [parameter.arg]
        for stars, rest in [("*", given.vararg), ("**", given.kwarg)]:
            match rest:
                case ast.arg(annotation=ast.Subscript(ast.Name("Unpack"), ast.Name(options))):
                    keys = (line for line in self.item(options) if ":" in line)
                    yield from (f"{name} takes {key.partition('.')[2]}, by keyword" for key in keys)
                case ast.arg():
                    yield f"{name} takes {stars}{self._text(rest)}"
        result = self._text(node.returns) if node.returns else "Any"
        yield f"{name} requires ({', '.join(required)}) and returns {result}"

    def _text(self, node: ast.AST) -> str:
        """Write out private aliases and constants, since only their meanings are promised."""

        def expand(word: re.Match[str]) -> str:
            meaning = self.names.get(word[1])
            is_private = isinstance(meaning, ast.expr) and word[1] not in self.exported
            return self._text(meaning) if meaning and is_private else word[0]

        return re.sub(r"(?<![\w.'])(?:_\w+\.)?([A-Z_]\w*)", expand, ast.unparse(node))
