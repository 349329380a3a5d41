"""The costs table: names and values, down the sheet or across it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.errors import Fault
from solver.formats.tables.cells import is_figure
from solver.formats.tables.columns import ITEMS, header_key
from solver.formats.tables.headers import TOTAL, foreign_unit, misspelt, note_of
from solver.formats.tables.sheets import Sheet
from solver.model.parse import show
from solver.prepare.guesses import Guesses

_ITEM_OF = {header_key(name): item for item, column in ITEMS.items() for name in column.names}
_ITEM_OF |= {f"costs{key}": item for key, item in _ITEM_OF.items() if f"costs{key}" not in _ITEM_OF}
_VALUE_HEADERS = ("value", "amount", "rate", "price", "cost", "值")
_MAX_LINES = 1_000


@dataclass
class Items:
    sheet: Sheet
    cells: dict[str, tuple[int, int]] = field(default_factory=dict)  # item -> the row and column of its value


def _known(sheet: Sheet) -> list[tuple[int, int]]:
    rows = enumerate(sheet.rows[:_MAX_LINES])
    return [(r, c) for r, cells in rows for c, cell in enumerate(cells[:100]) if header_key(cell) in _ITEM_OF]


def looks_like_costs(sheet: Sheet) -> bool:
    return len({header_key(sheet.cell(*at)) for at in _known(sheet)}) >= 4


def find_items(items: Items, guesses: Guesses) -> Iterator[Fault]:
    sheet, known = items.sheet, _known(items.sheet)
    if not known:
        yield sheet.place().fault(
            "no cost is named in it. List names, such as sea_fuel_per_t, beside their values."
        )
        return
    (row, across), (column, down) = (Counter(axis).most_common(1)[0] for axis in zip(*known, strict=True))
    lines = _across(sheet, row) if across > down else _down(sheet, column)
    for name_at, value_at, note in lines:
        name, value = sheet.cell(*name_at), sheet.cell(*value_at)
        item = _ITEM_OF.get(header_key(name))
        if value == "" or name == "" or TOTAL.fullmatch(str(name)):
            continue
        if item is None:
            meant = misspelt(header_key(name), list(ITEMS), 0.6)
            if (meant and is_figure(value)) or misspelt(header_key(name), list(ITEMS), 0.8):
                remedy = f"Did you mean {meant}? If not, delete it."
                yield sheet.place(*name_at).fault(f"{show(name)} is not a known cost. {remedy}")
            else:
                guesses.add(f"{sheet.title}: unknown names were passed over", show(name))
        elif item in items.cells:
            yield sheet.place(*name_at).fault(f"{item} is given twice. Keep one.")
        elif ITEMS[item].kind == "number" and (wrong := foreign_unit(item, f"{note_of(name)} {note}")):
            yield sheet.place(*name_at).fault(wrong)
        elif sheet.separator == "," and across <= down and _is_split(sheet, *value_at):
            yield sheet.place(*value_at).fault(f"{item} runs into the next column. Write it without commas.")
        else:
            items.cells[item] = value_at


_Line = tuple[tuple[int, int], tuple[int, int], str]  # where the name is, where the value is, and its unit


def _down(sheet: Sheet, names: int) -> Iterator[_Line]:
    first, values, units = 0, None, -1
    for row, cells in enumerate(sheet.rows[:_MAX_LINES]):
        keys = [header_key(cell) if column != names else "" for column, cell in enumerate(cells)]
        if heading := next((key for key in _VALUE_HEADERS if key in keys), None):
            first, values = row + 1, keys.index(heading)
            units = next((keys.index(key) for key in ("unit", "units") if key in keys), -1)
            break
    rows = range(first, len(sheet.rows))
    if values is None:
        named = [row for row in rows if header_key(sheet.cell(row, names)) in _ITEM_OF]
        figures = Counter(c for row in named for c, cell in enumerate(sheet.rows[row]) if is_figure(cell))
        values = names + 1 if names + 1 in figures or not figures else figures.most_common(1)[0][0]
    return (((row, names), (row, values), str(sheet.cell(row, units))) for row in rows[:_MAX_LINES])


def _across(sheet: Sheet, names: int) -> Iterator[_Line]:
    below = [row for row in range(names + 1, len(sheet.rows)) if any(map(is_figure, sheet.rows[row]))]
    below = [row for row in below if not any(TOTAL.fullmatch(str(cell)) for cell in sheet.rows[row])]
    rows = (
        below[:2] or range(names + 1, len(sheet.rows))[:1]
    )  # a second row of figures is reported as a repeat
    return (
        ((names, c), (row, c), "") for row in rows for c in range(min(len(sheet.rows[names]), _MAX_LINES))
    )


def _is_split(sheet: Sheet, row: int, column: int) -> bool:
    """1,200 with no quotation marks, in a file whose other rows are shorter."""
    ragged = len(sheet.rows[row]) > min(len(cells) for cells in sheet.rows[:_MAX_LINES] if len(cells) > 1)
    return ragged and is_figure(sheet.cell(row, column)) and is_figure(sheet.cell(row, column + 1))
