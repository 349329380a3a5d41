"""Distances as a square or a triangle, with the ports along two sides."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solver.formats.tables.cells import is_figure
from solver.formats.tables.headers import HEADER_ROWS, TOTAL
from solver.formats.tables.sheets import Sheet
from solver.prepare.names import fold


@dataclass
class Matrix:
    sheet: Sheet
    header: int
    labels: int  # the column that names each row's port
    shared: int  # how many ports are named on both sides

    def port(self, row: int) -> str:
        return str(self.sheet.cell(row, self.labels))

    def cells(self) -> Iterator[tuple[int, int]]:
        """Each filled cell, but for totals, a row of units and columns of remarks."""
        sheet, below = self.sheet, range(self.header + 1, len(self.sheet.rows))
        rows = [
            row
            for row in below
            if not TOTAL.fullmatch(self.port(row))
            and (self.port(row) not in ("", "-") or any(map(is_figure, sheet.rows[row])))
        ]
        side = {fold(self.port(row)) for row in rows}
        passed_over = {self.labels} | {
            column
            for column, name in enumerate(map(str, sheet.rows[self.header]))
            if TOTAL.fullmatch(name)
            or (
                fold(name) not in side and not any(is_figure(sheet.cell(row, column)) for row in rows[:1_000])
            )
        }
        for row in rows:
            filled = (column for column, cell in enumerate(sheet.rows[row]) if cell != "")
            yield from ((row, column) for column in filled if column not in passed_over)


def _is_name(cell: Any) -> bool:
    return type(cell) is str and any(map(str.isalpha, cell)) and not is_figure(cell)


def find_matrix(sheet: Sheet) -> Matrix | None:
    top = sheet.rows[: HEADER_ROWS + 1_000]
    names = Counter(column for cells in top for column, cell in enumerate(cells) if _is_name(cell))
    if not names:
        return None
    labels = names.most_common(1)[0][0]
    side = {fold(str(sheet.cell(row, labels))) for row in range(len(top))} - {""}

    def fit(row: int) -> tuple[int, int]:
        across = {fold(cell) for column, cell in enumerate(top[row]) if column != labels and _is_name(cell)}
        return len(across & side), len(across)

    header = max(range(min(HEADER_ROWS, len(top))), key=fit)
    shared, width = fit(header)
    return Matrix(sheet, header, labels, shared) if shared or width == 1 == len(side) else None
