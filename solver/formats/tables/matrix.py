"""Distances as a square or a triangle, with the ports along two sides."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solver.formats.tables.cells import number_readings
from solver.formats.tables.headers import HEADER_ROWS, TOTAL
from solver.formats.tables.sheets import Sheet
from solver.prepare.names import fold


@dataclass
class Matrix:
    sheet: Sheet
    header: int
    labels: int  # the column that names each row's port
    shared: int  # how many ports are named on both sides

    def cells(self) -> Iterator[tuple[int, int]]:
        for row in range(self.header + 1, len(self.sheet.rows)):
            if not TOTAL.fullmatch(str(self.sheet.cell(row, self.labels))):
                for column, cell in enumerate(self.sheet.rows[row]):
                    total = cell != "" and TOTAL.fullmatch(str(self.sheet.cell(self.header, column)))
                    if cell != "" and column != self.labels and not total:
                        yield row, column


def _is_name(cell: Any) -> bool:
    return type(cell) is str and any(map(str.isalpha, cell)) and number_readings(cell) == (None, None)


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
