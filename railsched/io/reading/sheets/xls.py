"""Excel's old .xls files."""

from __future__ import annotations

import io

from railsched.io.reading import cells
from railsched.io.reading.sheets.sheet import Sheet
from railsched.io.reading.sheets.xlsx import BUILT_IN
from railsched.io.source import Room


def read(content: bytes, room: Room) -> dict[str, Sheet]:
    """The visible worksheets."""
    import xlrd  # noqa: PLC0415 (seldom needed)

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: own.format_str or "" for key, own in book.format_map.items()} | BUILT_IN
    formats = [
        cells.formatter(codes.get(x.format_key, ""), bool(book.datemode)) for x in book.xf_list
    ]

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return formats[cell.xf_index or 0](float(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(int(cell.value), "#N/A"))
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    sheets = {}
    for source in book.sheets():
        if not source.visibility:
            sheet = sheets[source.name] = Sheet(room)
            for index in range(source.nrows):
                sheet.put(index, list(map(text, source.row(index))))
            sheet.merged = [
                (top, left, low, right) for top, low, left, right in source.merged_cells
            ]
            sheet.hidden_rows = {i for i, row in source.rowinfo_map.items() if row.hidden}
            sheet.hidden_columns = {i for i, column in source.colinfo_map.items() if column.hidden}
    return sheets
