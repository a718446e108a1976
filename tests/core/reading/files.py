"""Small files, built in memory."""

import io

import openpyxl

from spr_core import read_hypotheses


def read(content, **arguments):
    data = content.encode() if isinstance(content, str) else content
    return read_hypotheses(io.BytesIO(data), **arguments)


def weights(pair):
    columns = pair.labels, pair.weights0.tolist(), pair.weights1.tolist()
    return {label: (a, b) for label, a, b in zip(*columns, strict=True)}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
