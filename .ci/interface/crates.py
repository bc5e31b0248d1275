"""List the interface of the Rust crates, from the pages of `cargo doc`.

Those show an item wherever it is exported, whichever crate defines it. They spell an item from
another crate differently, so signatures are brought to one spelling.
"""

import html
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

CRATES = ["gp2-jit", "gp2-formats", "gp2-draw"]

_MEMBER = re.compile(
    r'<(?:section|span) id="(?P<id>[^"]+)" class="(?P<kind>[^"]+)">.*?'
    r'(?:<h\d class="code-header">|<code>)(?P<code>.*?)</(?:h\d|code)>',
    re.DOTALL,
)
# These lists come from other crates, and change with them.
_BORROWED = re.compile(r'<h2 id="(?:deref-methods|blanket-impl).*?(?=<h2 id="[\w-]+-impl|\Z)', re.S)
# Nobody can rely on a trait's absence, or name an unstable one.
_NO_PROMISE = re.compile(r"!|\b(?:Freeze|StructuralPartialEq|UnsafeUnpin) for ")


def promises() -> Iterator[str]:
    """Document the crates, and list what their pages show."""
    packages = [f"--package={crate}" for crate in CRATES]
    subprocess.run(["cargo", "doc", "--quiet", "--locked", "--no-deps", *packages], check=True)
    for crate in CRATES:
        yield from _crate(Path(os.getenv("CARGO_TARGET_DIR", "target"), "doc"), crate)


def _crate(docs: Path, crate: str) -> Iterator[str]:
    folder = docs / crate.replace("-", "_")
    # The folder may also hold the pages of items that are gone.
    index = (folder / "all.html").read_text()
    for file, path in re.findall(r'<li><a href="([\w/]+\.\w+\.html)">([\w:]+)</a>', index):
        yield from _item(folder.name, path, (folder / file).read_text())


def _item(crate: str, path: str, page: str) -> Iterator[str]:
    name, item = path.split("::")[-1], f"rust {crate}::{path}"
    declaration = page.split('item-decl"><code>')[1].split("</code></pre>")[0]
    head = _text(declaration, name)
    if head.startswith(("struct ", "enum ", "trait ", "const ")) and " fn " not in head:
        head = re.split(r" \{|\(|;| = ", head)[0]
    yield from _signature(item, head)

    # Users may match or build all of a type or variant that is not marked as open to additions.
    is_open = declaration.startswith("<div") and "non_exhaustive" in declaration.split("pub ")[0]
    is_closed = not is_open and not re.search(r"private fields|some \w+ omitted", declaration)
    parts: dict[str, list[str]] = {item: []} if is_closed else {}
    trait_impl = ""
    for member in _MEMBER.finditer(_BORROWED.sub("", page)):
        code, place = _text(member["code"], name), member["id"].split(".")
        if member["kind"] == "impl":
            trait_impl = code if " for " in code else ""
            # It may show on the pages of several types, so it is filed under none.
            if trait_impl and not _NO_PROMISE.search(code):
                yield f"rust {crate}: {code}"
        elif "trait-impl" in member["kind"]:
            if place[0] == "associatedtype":
                yield f"rust {crate}: {trait_impl}: {code}"
        elif place[0] in ("variant", "structfield"):
            owner = f"{item}::{place[1]}" if "field" in place[2:] else item
            parts.get(owner, []).append(place[-1])
            if place[0] == "variant" and owner == item and "non_exhaustive" not in member["code"]:
                parts[f"{item}::{place[1]}"] = []
            yield f"{owner}: {code}"
        else:
            yield from _signature(item, code)
    for owner, names in parts.items():
        if names:
            yield f"{owner} has exactly {', '.join(sorted(names))}"


def _signature(item: str, code: str) -> Iterator[str]:
    """Leave out the names of parameters, which no caller uses, and let a function become const."""
    if "fn " in code:
        code = re.sub(r"(?:(?<=\()|(?<=, ))(?:mut )?[a-z_]\w*: ", "", code)
    yield from {f"{item}: {code}", f"{item}: {code.replace('const fn ', 'fn ')}"}


def _text(code: str, own_name: str) -> str:
    """Turn the HTML of a declaration into one line."""
    code = re.sub(r'<div class="code-attribute">.*?</div>', "", code)
    code = re.sub(r'title="\w+ \w+::(io|fmt)::[^"]*">(?=Error<|Result<)', r">\1::", code)
    code = html.unescape(re.sub(r"<[^>]*>", "", code.replace('<div class="where">', " <div>")))
    text = " ".join(code.split()).removeprefix("pub ").removesuffix(",")
    for pattern, replacement in [
        (r"(?<=[(<]) |,? (?=\))| ⓘ", ""),
        (r"\bSelf\b", own_name),
        (r"<'_>|(?<=&)'_ |'_, ", ""),
        (r"(?<!:)\bResult<(.*), io::Error>", r"io::Result<\1>"),
    ]:
        text = re.sub(pattern, replacement, text)
    return text
