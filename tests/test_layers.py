"""Every import and include points down the layers, no package uses another's modules, and no files form a cycle."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# Each folder, with those directly below it. It may also use what they may. "." holds the private helpers.
CPP = {
    "core/base": [],
    "simd": ["core/base"],
    "simd/formulas": ["core/base"],
    "simd/lanes": ["simd", "simd/formulas"],
    "core/numerics": ["simd", "simd/formulas"],
    "core/model": ["core/numerics"],
    "core/law": ["core/model"],
    "core/lift": ["core/model"],
    "core/paths": ["core/law", "core/lift"],
    "core/pricing": ["core/law", "core/lift"],
    "core/estimation": ["core/paths", "core/pricing"],
    "core/monte_carlo": ["core/paths", "core/pricing"],
    "core/books/mortality": ["core/pricing"],
    "core/books/rows": ["core/books/mortality"],
    "core/books/rows/checks": ["core/books/rows"],
    "core/books/benefits": ["core/books/rows"],
    "core/books/value": ["core/books/benefits"],
    "core/books/markets": ["core/books/value"],
    "core/books/risk": ["core/books/value", "core/paths"],
    "core/books/risk/trend": ["core/books/risk"],
    "core/books/risk/deaths": ["core/books/risk"],
    "bindings": [
        "core/books/rows/checks",
        "core/estimation",
        "core/monte_carlo",
        "core/books/markets",
        "core/books/risk/trend",
        "core/books/risk/deaths",
    ],
}
PYTHON = {
    ".": [],
    "model": ["."],
    "pricing": ["model"],
    "tabular": ["."],
    "tabular/formats": ["tabular"],
    "tabular/records": ["tabular/formats"],
    "data/tables": ["tabular/formats", "pricing"],
    "data/curves": ["data/tables"],
    "data/layout": ["data/curves"],
    "data/readers": ["data/layout"],
    "data": ["data/readers"],
    "calibration": ["data"],
    "basis": ["data"],
    "basis/projection": ["basis"],
    "basis/risk": ["basis/projection"],
    "basis/build": ["basis/risk"],
    "backtesting": ["calibration", "basis/build"],
    "books": ["basis"],
    "books/rules": ["books", "tabular/records"],
    "books/reading": ["books/rules"],
    "books/valuation": ["books/reading"],
    "books/risk/losses": ["pricing"],
    "books/risk": ["books/valuation", "books/risk/losses"],
    "books/report": ["books/risk"],
    "books/interface": ["books/report"],
    "studies": ["backtesting", "books/interface"],
    "cli/options": ["studies"],
    "cli": ["cli/options"],
    "front": ["cli"],
}
FRONT = ("__init__.py", "__main__.py", "fitting.py", "reports.py")
# These export public names from the folders inside them. They load those on first use, so no cycle runs through them.
LATE = {"basis/__init__.py": "basis/", "books/__init__.py": "books/"}


def cpp_graph(root):
    """Return each file's folder and the files that it includes."""
    graph = {}
    for path in (path for path in root.rglob("*") if path.is_file()):
        found = re.findall(r'#\s*include\s*(?:"(.+)"|<((?:core|simd|bindings)/.+)>)', path.read_text("utf-8"))
        name = path.relative_to(root)
        graph[name.as_posix()] = name.parent.as_posix(), {quoted or bracketed for quoted, bracketed in found}
    return graph


def python_graph(root):
    """Return the same for imports, wherever they stand: in a function, or only for annotations."""
    graph = {}
    for path in root.rglob("*.py"):
        name = path.relative_to(root)
        modules = imported(ast.parse(path.read_text("utf-8")), ["fracmort", *name.parent.parts], root)
        files = {
            file_of(module[1:], root) for module in modules if module[0] == "fracmort" and module[1:2] != ["_core"]
        }
        if inner := LATE.get(name.as_posix()):
            files = {file for file in files if not re.match(f"{inner}\\w+/", file)}
        graph[name.as_posix()] = "front" if name.as_posix() in FRONT else name.parent.as_posix(), files
    return graph


def imported(tree, package, root):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = package[: len(package) + 1 - node.level] if node.level else []
            module += node.module.split(".") if node.module else []
            for alias in node.names:
                is_module = alias.name == "_core" or (root / file_of([*module[1:], alias.name], root)).exists()
                yield [*module, alias.name] if is_module and alias.name != "__init__" else module


def file_of(parts, root):
    # Some file systems ignore case, and would take the class Basis for the package basis.
    is_folder = root.joinpath(*parts).is_dir() and all(part.islower() for part in parts)
    return "/".join([*parts, "__init__.py"]) if is_folder else "/".join(parts) + ".py"


def is_private(file):
    """A package offers other packages only what its folders' __init__.py files name."""
    return "/" in file and file.endswith(".py") and not file.endswith("/__init__.py")


def faults(graph, layers):
    def below(layer):
        return {layer}.union(*map(below, layers[layer]))

    found = [f"{layer} has no files" for layer in layers.keys() - {folder for folder, _ in graph.values()}]
    for name, (folder, targets) in graph.items():
        if folder not in layers:
            found.append(f"{name} is in an unknown folder")
            continue
        for target in targets:
            if target not in graph:
                found.append(f"{name} uses {target}, which is no file here")
            elif graph[target][0] not in below(folder):
                found.append(f"{name} uses {target}, which is not below it")
            elif is_private(target) and target.split("/")[0] != name.split("/")[0]:
                found.append(f"{name} uses {target}, which is private; import from its folder's __init__.py")
    try:
        graphlib.TopologicalSorter({name: targets for name, (_, targets) in graph.items()}).prepare()
    except graphlib.CycleError as error:
        found.append(f"a cycle: {' <- '.join(error.args[1])}")
    return found


def test_the_tree_keeps_its_layers():
    assert faults(cpp_graph(ROOT / "cpp"), CPP) + faults(python_graph(ROOT / "python" / "fracmort"), PYTHON) == []


def test_each_package_has_its_folder_of_tests():
    packages = {name.split("/")[0] for name in PYTHON} - {".", "front"}
    assert all(any((ROOT / "tests" / name).glob("test_*.py")) for name in packages)


@pytest.mark.parametrize(
    ("file", "text", "fault"),
    [
        ("low/a.py", "from ..high.b import x", "not below"),
        ("low/a.py", "from .. import high", "not below"),
        ("low/a.py", "import fracmort.high.b", "not below"),
        ("low/a.py", "def f():\n    from fracmort.high import b", "not below"),
        ("low/a.py", "if TYPE_CHECKING:\n    from .c import x", "a cycle"),
        ("low/a.py", "from ..gone import x", "no file"),
        ("high/b.py", "from ..low.a import x", "private"),
        ("high/b.py", "from ..low import a", "private"),
        ("low/inner/d.py", "", "unknown folder"),
        ("other/d.py", "", "unknown folder"),
        ("low/a.hpp", '#include "high/b.hpp"', "not below"),
        ("low/a.hpp", '#include "../high/b.hpp"', "no file"),
        ("low/a.hpp", '#include "low/c.hpp"', "a cycle"),
        ("other/d.hpp", "", "unknown folder"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, file, text, fault):
    python = {"low/__init__.py": "", "low/a.py": "", "low/c.py": "from . import a"}
    python |= {"high/__init__.py": "", "high/b.py": "from ..low import x"}
    cpp = {"low/a.hpp": "", "low/c.hpp": '#include "low/a.hpp"', "high/b.hpp": '#include "low/c.hpp"'}
    sound, read = (python, python_graph) if file.endswith(".py") else (cpp, cpp_graph)

    def faults_in(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)
        return faults(read(tmp_path), {"low": [], "high": ["low"]})

    assert faults_in(sound) == []
    assert fault in "\n".join(faults_in({file: text}))


@pytest.mark.parametrize(
    ("pattern", "homes"),
    [
        (r"\bdefault\s*:", []),
        (
            r"\bFamily::\w",
            ["simd/lanes/shapes.hpp", "core/model/jumps.hpp", "core/model/jump_families.cpp", "core/paths/sampler.cpp"],
        ),
        (
            r"\brow\.(term|frequency|escalation)\b",
            ["core/books/benefits/pension.cpp", "core/books/benefits/products.cpp"],
        ),
    ],
    ids=["a switch has no default", "only a jump law's own code names it", "only a product reads a row's terms"],
)
def test_where_the_core_may_say(pattern, homes):
    files = (path for path in (ROOT / "cpp").rglob("*.?pp") if re.search(pattern, path.read_text("utf-8")))
    assert {path.relative_to(ROOT / "cpp").as_posix() for path in files} == set(homes)
