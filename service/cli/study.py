"""study."""

from argparse import Namespace
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial

from service.children import ChildDied, Children, Link
from service.cli.inputs import Inputs, check_output, load_inputs, naming
from service.cli.solve import interruptible
from service.cli.terminal import bar, console, load_search, print_json, table
from service.settings import Settings
from solver.errors import MakewayError
from solver.formats.study_table import Cell, study_csv, study_table, swept
from solver.model.disruption import Disruption
from solver.model.studies import Study, StudyFigures, StudyPoint, StudyResults, StudyRow
from solver.model.warnings import in_order, labelled
from solver.planning.cores import allowed_threads, searches_at_once
from solver.planning.replanning import pose
from solver.planning.studies import expand, figures, results
from solver.prepare.guesses import printable

_HEADINGS = {
    "port": "Port",
    "closure_hours": "Closed, h",
    "wait_hours": "Queue, h",
    "carbon_per_t": "Carbon price",
    "strategies": "Strategies",
    "action_types": "Actions",
    "recovery_cost": "Recovery cost",
    "saving_vs_wait": "Saving on waiting",
    "co2_t": "CO2, t",
    "late_teu": "Late TEU",
    "undelivered_teu": "Undelivered TEU",
    "vessels_diverted": "Diverted",
    "extra_calls": "Extra calls",
    "tolls": "Tolls",
    "haulage": "Haulage",
}
_IF_ANY = ("undelivered_teu", "vessels_diverted", "extra_calls", "tolls", "haulage")


def study(arguments: Namespace) -> int:
    settings = Settings.from_environment()
    if arguments.csv:
        check_output(arguments.csv)
    if arguments.plot:
        check_output(arguments.plot, ".svg")
    given = load_inputs(arguments, Study)
    with naming(arguments.request):
        inherited = given.basis.request.events if given.basis else None
        requests = expand(given.snapshot, given.scenario, inherited, settings.max_study_plans)
    warnings = list(given.warnings)
    threads = allowed_threads(given.scenario.options.threads or 1, warnings)
    for warning in in_order(warnings):
        console(stderr=True).print(labelled(printable(warning)))
    load_search()  # once here, or every child would compile it
    at_once = searches_at_once(threads, settings.workers)
    found = results(given.snapshot.currency, _solve_all(given, requests, at_once))
    if arguments.json:
        print_json(found)
    else:
        _show(found)
    if arguments.csv:
        arguments.csv.write_bytes(study_csv(found))
    if arguments.plot:
        from solver.formats.study_plot import study_svg  # Matplotlib takes a second to load

        arguments.plot.write_bytes(study_svg(found))
    return 0 if any(row.figures for row in found.rows) else 1


def _solve_all(
    given: Inputs[Study], requests: Sequence[tuple[StudyPoint, Disruption]], workers: int
) -> list[StudyRow]:
    children = Children(partial(_share, given), workers)

    def row(point: StudyPoint, disruption: Disruption) -> StudyRow:
        if interrupted():
            return StudyRow(point=point, status="cancelled")
        try:
            with children.borrow() as child:
                return StudyRow(point=point, status="succeeded", figures=child.call(_solve, disruption))
        except MakewayError as error:
            return StudyRow(point=point, status="failed", error=str(error))
        except ChildDied as error:
            return StudyRow(point=point, status="failed", error=f"Its process died ({error}).")

    with bar(len(requests)) as shown, interruptible() as interrupted, ThreadPoolExecutor(workers) as threads:
        try:
            rows = [threads.submit(row, *request) for request in requests]
            for done, _ in enumerate(as_completed(rows), start=1):
                shown.update(done, f"{done} of {len(rows)} plans")
            return [future.result() for future in rows]
        finally:
            children.close()


def _share(given: Inputs[Study], link: Link) -> Inputs[Study]:
    return given


def _solve(given: Inputs[Study], disruption: Disruption) -> StudyFigures:
    return figures(pose(given.snapshot, disruption, given.basis).solve())


def _show(found: StudyResults) -> None:
    headings, cells = study_table(found)
    rows = [dict(zip(headings, row, strict=True)) for row in cells]
    rows.sort(key=lambda row: float(row.get("fragility_rank") or len(rows) + 1))
    axes = swept(found)
    names = [*axes, "action_types", "recovery_cost", "saving_vs_wait", "co2_t", "late_teu"]
    names += [name for name in _IF_ANY if any(row[name] for row in rows)]

    def text(row: dict[str, Cell], name: str) -> str:
        value = row[name]
        if value is None:
            return str(row["status"]) if name == "action_types" else ""
        return (
            value.replace(" + ", ", ")
            if isinstance(value, str)
            else f"{value:,g}"
            if name in axes
            else f"{value:z,.0f}"
        )

    out = console()
    out.print(
        printable(
            f"Costs are in {found.currency}." + " The most fragile port comes first." * ("port" in axes)
        )
    )
    out.print(
        table(
            [_HEADINGS[name] for name in names],
            ([text(row, name) for name in names] for row in rows),
            len(axes) + 1,
        )
    )
    for finding in found.findings:
        out.print(printable(finding))
    for row in rows:
        if row["error"]:
            out.print(printable(f"{', '.join(text(row, name) for name in axes)}: {row['error']}"))
