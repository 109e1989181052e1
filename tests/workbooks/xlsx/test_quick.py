import io
import zipfile

import xlsxwriter

from suikei.workbooks.xlsx.quick import QuickWorkbook


def filled(kind, file):
    with kind(file, {"in_memory": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"bold": True})
        values = [1, 0.1 + 0.2, 1e-30, "a<b", "", True, "=1"]
        cells = [
            cell
            for row, value in zip(range(1, 70, 10), values, strict=True)
            for cell in (
                (row, 0, None, value, style),
                (row, 1, None, None, style),
                (row, 30 + row, '=IF(A1<>2,"a"&B1,C1>0)', value, style),
            )
        ]
        for row in (0, 1, 40, 80):
            sheet.set_row_pixels(row, 30)
        if kind is QuickWorkbook:
            sheet.write_cells(cells)
            return book
        for row, column, formula, value, _ in cells:
            if formula:
                sheet.write_formula(row, column, formula, style, value)
            else:
                write = sheet.write_string if isinstance(value, str) else sheet.write
                write(row, column, value, style)
    return book


def test_the_short_cuts_write_what_xlsxwriter_writes():
    plain = io.BytesIO()
    filled(xlsxwriter.Workbook, plain)
    parts = filled(QuickWorkbook, io.BytesIO()).parts
    with zipfile.ZipFile(plain) as expected:
        assert list(parts) == expected.namelist()
        for name in parts.keys() - {"docProps/core.xml"}:
            assert parts[name] == expected.read(name)
