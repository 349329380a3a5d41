import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported_by(folder):
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
    assert names
    return names


def test_the_solver_never_imports_the_service():
    packages = {name.split(".")[0] for name in imported_by("solver")}
    assert not packages & {"service", "benchmarks", "fastapi", "sqlalchemy", "celery"}


def test_the_audit_owes_nothing_to_the_search():
    assert not [name for name in imported_by("solver/audit") if name.startswith("solver.search")]
