"""Imports point one way. docs/architecture.md says what each folder holds."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# A package's folders and loose modules. Each may import only those before it, and never the package itself.
ORDERS = {
    "solver": [
        "errors",
        "collector",
        "model",
        "gazetteer",
        "rules",
        "audit",
        "search",
        "report",
        "prepare",
        "formats",
        "planning",
    ],
    "solver.search": [
        "findings",
        "chromosome",
        "watch",
        "compiler",
        "state",
        "kernels",
        "warm",
        "workspace",
        "crew",
        "moves",
        "evolution",
        "phases",
    ],
    "service": [
        "bundled",
        "logs",
        "children",
        "problems",
        "records",
        "settings",
        "store",
        "context",
        "webhooks",
        "work",
        "jobs",
        "console",
        "api",
        "cli",
    ],
    "makeway": ["errors", "arguments", "answers", "local", "webhooks", "uploads", "connection", "client"],
}
NOT_FOR_THE_SOLVER = {"service", "makeway", "benchmarks", "fastapi", "sqlalchemy", "celery"}


def read_imports(root, top):
    """Each module under a top package, with the modules that it imports."""
    paths = {module_name(path.relative_to(root)): path for path in (root / top).rglob("*.py")}
    return {module: set(imported_by(module, path, paths)) for module, path in paths.items()}


def module_name(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def imported_by(module, path, modules):
    """Wherever the statement stands: one in a function or under TYPE_CHECKING is a dependency too."""
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                yield submodule if submodule in modules else source


def part_of(package, module):
    """The package's folder or loose module that holds the module. None if it is not inside the package."""
    if not module.startswith(f"{package}."):
        return None
    return module.removeprefix(f"{package}.").partition(".")[0]


def imports_against(order, package, imports):
    wrong = []
    for module, targets in sorted(imports.items()):
        part = part_of(package, module)
        if part in order:
            later = order[order.index(part) + 1 :]
            forbidden = [name for name in targets if name == package or part_of(package, name) in later]
            wrong += [f"{module} imports {name}" for name in sorted(forbidden)]
    return wrong


def find_cycle(imports):
    """Modules of which each is imported by the next. Empty if there is no cycle."""
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.fixture(scope="module")
def imports():
    return {top: read_imports(ROOT, top) for top in ORDERS if "." not in top}


@pytest.mark.parametrize("package", ORDERS)
def test_every_folder_and_loose_module_has_one_place_in_the_order(imports, package):
    modules = imports[package.partition(".")[0]]
    parts = {part_of(package, module) for module in modules} - {None}
    assert sorted(parts) == sorted(ORDERS[package])


@pytest.mark.parametrize("package", ORDERS)
def test_each_part_imports_only_those_before_it(imports, package):
    assert imports_against(ORDERS[package], package, imports[package.partition(".")[0]]) == []


def test_no_modules_import_each_other_in_a_cycle(imports):
    assert find_cycle(imports["solver"] | imports["service"] | imports["makeway"]) == []


def test_the_public_package_stands_between_the_services_records_and_the_command_line(imports):
    used = {part_of("service", name) for targets in imports["makeway"].values() for name in targets}
    assert used - {None} == {"problems", "records", "settings", "webhooks"}
    users = {
        part_of("service", module)
        for module, targets in imports["service"].items()
        if any(name.partition(".")[0] == "makeway" for name in targets)
    }
    assert users == {"cli"}


def test_the_solver_never_imports_the_service(imports):
    packages = {name.partition(".")[0] for targets in imports["solver"].values() for name in targets}
    assert "numpy" in packages
    assert not packages & NOT_FOR_THE_SOLVER


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("import ship.deck", "ship.deck"),
        ("from ship.deck import crane", "ship.deck"),
        ("from ship import deck", "ship.deck"),
        ("from .. import deck", "ship.deck"),
        ("def load():\n    from ship.deck import crane", "ship.deck"),
        ("if TYPE_CHECKING:\n    from ship.deck import Crane", "ship.deck"),
        ("from ship import crane", "ship"),
    ],
)
def test_a_wrong_import_is_found_however_it_is_written(tmp_path, source, target):
    (tmp_path / "ship/hull").mkdir(parents=True)
    (tmp_path / "ship/__init__.py").write_text("from ship.deck import crane")
    (tmp_path / "ship/deck.py").write_text("from ship.hull import keel")
    (tmp_path / "ship/hull/keel.py").write_text(source)
    imports = read_imports(tmp_path, "ship")
    assert imports_against(["hull", "deck"], "ship", imports) == [f"ship.hull.keel imports {target}"]
    assert set(find_cycle(imports)) == {"ship.hull.keel", "ship.deck", target}
