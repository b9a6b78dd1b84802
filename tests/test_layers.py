"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import tenrho

PACKAGE = Path(tenrho.__file__).parent

# A part may import the parts in the rows below its own.
LAYERS = [
    ["__main__"],
    ["cli"],
    ["__init__"],
    ["distributed", "batch", "networkx_backend"],
    ["relatives"],
    ["io", "ranking", "plot", "gallery"],
    ["solve"],
    ["structure"],
    ["interop"],
    ["hypergraph"],
    ["tensor"],
    ["protocol"],
    ["wide", "threads"],
    ["float_mode", "processors"],
    ["_kernels", "keys", "wording"],
    ["arrays"],
    ["exceptions"],
]
DEPTH = {part: depth for depth, row in enumerate(LAYERS) for part in row}


def module_of(dotted):
    """The source file, relative to the package, that importing this name runs."""
    path = Path(*dotted.split(".")[1:])
    for candidate in f"{path}.py", f"{path}.pyi", path / "__init__.py":
        if (PACKAGE / candidate).is_file():
            return Path(candidate)
    return module_of(dotted.rpartition(".")[0])


def imported_by(file):
    """Imports inside functions count too."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{file} has a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [prefix + alias.name for alias in node.names]
            yield from (module_of(name) for name in names if name.split(".")[0] == "tenrho")


IMPORTS = {file.relative_to(PACKAGE): set(imported_by(file)) for file in PACKAGE.rglob("*.py")}


def part(module):
    return Path(module.parts[0]).stem


def test_every_part_has_a_layer():
    assert {part(module) for module in IMPORTS} == set(DEPTH)


def test_a_part_imports_only_from_lower_layers():
    upward = [
        f"{module} imports {other}"
        for module, others in IMPORTS.items()
        for other in others
        if part(other) != part(module) and DEPTH[part(other)] <= DEPTH[part(module)]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= set(IMPORTS)


def test_a_format_imports_no_other_format():
    formats = {module for module in IMPORTS if module.parent == Path("io/formats")}
    formats.remove(Path("io/formats/__init__.py"))
    assert formats
    assert [module for module in formats if IMPORTS[module] & formats] == []


def test_distributed_uses_only_the_interface_of_io():
    used = {
        other.as_posix()
        for module, others in IMPORTS.items()
        for other in others
        if (part(module), part(other)) == ("distributed", "io")
    }
    assert used <= {
        *("io/parts.py", "io/context.py", "io/errors.py", "io/options.py"),
        *("io/sniff/columns.py", "io/sniff/trials.py"),
    }
