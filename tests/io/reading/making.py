"""Small files in every format, for the tests of the readers."""

import datetime as dt
import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from railsched import load
from railsched.io.source import File

LINE = "from,to,p,delta,k,alpha\nMine,Yard,60,90,2,20\nYard,Port,30,60,2,20\n"
ONE_ORDER = "from,to,release\nMine,Port,0\n"


def file(content, name="file.csv"):
    if isinstance(content, str | bytes):
        return File(name, content.encode() if isinstance(content, str) else content)
    return content


def loaded(orders=ONE_ORDER, network=LINE, **options):
    tables = {
        k: file(options.pop(k), f"{k}.csv") for k in options.keys() & {"closures", "slots", "plan"}
    }
    return load(file(network, "network.csv"), file(orders, "orders.csv"), **tables, **options)


def from_the_mine(header, *rows, **options):
    """Orders from Mine to Port, with these further columns, separated by semicolons."""
    return loaded(
        "\n".join([f"from;to;{header}", *(f"Mine;Port;{row}" for row in rows)]), **options
    )


def at(text):
    """An ISO date, as a problem holds it."""
    moment = dt.datetime.fromisoformat(text)
    return int(moment.replace(tzinfo=moment.tzinfo or dt.UTC).timestamp()) // 60


def serial(text, from_1904=False):
    return at(text) / 1440 + 25569 - 1462 * from_1904


class Formatted(NamedTuple):
    number: float
    code: str


def xlsx(rows, merged=(), hidden=(), from_1904=False, **more_sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "date_1904": from_1904}) as book:
        for name, own in (({"First": rows} if rows else {}) | more_sheets).items():
            sheet = book.add_worksheet(name)
            for corners in merged:
                sheet.merge_range(*corners, None)
            for r, row in enumerate(own):
                sheet.set_row(r, options={"hidden": r in hidden})
                for c, cell in enumerate(row):
                    if isinstance(cell, Formatted):
                        sheet.write(r, c, cell.number, book.add_format({"num_format": cell.code}))
                    else:
                        sheet.write(r, c, cell)
    return buffer.getvalue()


def xls(rows, merged=(), hidden=(), from_1904=False):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("First", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for r, row in enumerate(rows):
        sheet.row(r).hidden = r in hidden
        for c, cell in enumerate(row):
            number, code = cell if isinstance(cell, Formatted) else (cell, "General")
            sheet.write(r, c, number, xlwt.easyxf(num_format_str=code))
    book.save(buffer)
    return buffer.getvalue()


_CLOCK = "<number:hours/><number:text>:</number:text><number:minutes/>"
_ODS_STYLES = {
    "yyyy-mm-dd": ("date", "<number:year/><number:month/><number:day/>"),
    "yyyy-mm-dd hh:mm": ("date", "<number:year/><number:month/><number:day/>" + _CLOCK),
    "hh:mm": ("time", _CLOCK),
    "[h]:mm": ("time", _CLOCK),
    "00000": ("number", '<number:number number:min-integer-digits="5"/>'),
    '0" t"': ("number", "<number:number/><number:text> t</number:text>"),
}


def ods(rows, merged=(), hidden=(), from_1904=False):
    """As LibreOffice writes it, with the empty cells and rows that pad a sheet to its end."""
    spans = {(t, left): (b - t + 1, right - left + 1) for t, left, b, right in merged}

    def cell(r, c, value):
        text, kind = "", ""
        if isinstance(value, Formatted):
            kind = _ODS_STYLES[value.code][0]
            day = dt.datetime(1899, 12, 30) + dt.timedelta(value.number + 1462 * from_1904)
            minutes = round(value.number * 1440)
            kind = {
                "date": f'"date" office:date-value="{day.isoformat().removesuffix("T00:00:00")}"',
                "time": f'"time" office:time-value="PT{minutes // 60}H{minutes % 60}M00S"',
                "number": f'"float" office:value="{value.number}"',
            }[kind] + f' table:style-name="ce{list(_ODS_STYLES).index(value.code)}"'
        elif isinstance(value, str):
            text, kind = f"<text:p>{escape(value)}</text:p>", '"string"'
        elif value is not None:
            kind = f'"float" office:value="{value}"'
        down, across = spans.get((r, c), (1, 1))
        return (
            f'<table:table-cell table:number-rows-spanned="{down}" '
            f'table:number-columns-spanned="{across}" {kind and "office:value-type=" + kind}>'
            f"{text}</table:table-cell>"
        )

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(
        f'<table:table-row table:visibility="{"filter" if r in hidden else "visible"}">'
        f"{''.join(cell(r, c, value) for c, value in enumerate(row))}{padding}</table:table-row>"
        for r, row in enumerate(rows)
    )
    styles = "".join(
        f'<number:{kind}-style style:name="N{i}">{parts}</number:{kind}-style>'
        f'<style:style style:name="ce{i}" style:data-style-name="N{i}"/>'
        for i, (kind, parts) in enumerate(_ODS_STYLES.values())
    )
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(
        f'xmlns:{name}="{urn}:{name.replace("number", "datastyle")}:1.0"'
        for name in ("office", "table", "text", "style", "number")
    )
    return zipped(
        {
            "content.xml": f"<office:document-content {spaces}><office:automatic-styles>{styles}"
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f'<table:table table:name="First">{body}'
            f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
            "</table:table></office:spreadsheet></office:body></office:document-content>"
        }
    )


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()
