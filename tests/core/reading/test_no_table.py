"""What is no table is told so, and an odd table is not."""

import io
import json
import zipfile

import pytest

from spr_core import InputError, read_distribution
from tests.core.reading.files import read
from tests.oracle import ROOT

LETTER = """Dear Sam,

Thanks for the data, which I read on the train. It covers 2023, doesn't it?
Let me know what you think.

Best wishes,
Kim
"""


def zipped(*names, **contents):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in (contents | dict.fromkeys(names, "<x/>")).items():
            archive.writestr(name, content)
    return file.getvalue()


OTHERS = {
    "letter": (LETTER, "running text"),
    "letter with no gaps": (LETTER.replace("\n\n", "\r\n").encode("utf-16"), "running text"),
    "few commas": (
        "We asked two hundred people what they drink at\nbreakfast. Most said tea, some said "
        "coffee.\nThe counts will follow next week.\nLet me know what you think.\nKim\n",
        "running text",
    ),
    "sentence": ("Please find the table attached, as we agreed.", "running text"),
    "Chinese": (
        "你好：\n\n请看附件里的表格，然后告诉我你的想法。\n谢谢你的帮助和支持。",
        "running text",
    ),
    "Python": ("import sys\n\ndef main(a, b):\n    print(a, b)\n\nmain(1, 2)\n", "a program"),
    "R": ("library(dplyr)\nx <- read.csv('a.csv')\nsummary(x)\n", "a program"),
    "shell": ("#!/bin/sh\ncd data\nls -l\n", "a program"),
    "JavaScript": ("const a = 1;\nfunction f(x) {\n  return x + a;\n}\n", "a program"),
    "TOML": ('[project]\nname = "x"\nversion = "1.0"\n', "settings"),
    "package.json": ((ROOT / "package.json").read_bytes(), "settings"),
    "manifest": (
        json.dumps(
            {"name": "x", "version": "1.0", "keywords": ["a", "b"], "scripts": {"test": "jest"}}
        ),
        "settings",
    ),
    "notebook": ('{"cells": [{"source": []}], "nbformat": 4}', "notebook"),
    "docx": (zipped("[Content_Types].xml", "word/document.xml"), "Word document"),
    "odt": (
        zipped("content.xml", mimetype="application/vnd.oasis.opendocument.text"),
        "text document",
    ),
    "doc": (b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"), "Word document"),
    "zip": (zipped("data/", "data/counts.csv"), "zip archive of “data/counts.csv”. Unpack"),
    "empty zip": (zipped(), "empty zip"),
    "PDF": (b"%PDF-1.7\n", "a PDF"),
}


@pytest.mark.parametrize("name", OTHERS)
def test_what_is_no_table_is_told_so(name):
    content, kind = OTHERS[name]
    data = content.encode() if isinstance(content, str) else content
    for reader in (read, lambda data: read_distribution(io.BytesIO(data))):
        with pytest.raises(InputError, match=f"This is no table: .*{kind}"):
            reader(data)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("I agree with all of this.,30\n\nI do not agree with any of it.,10\n", 40),
        ("answer\nI like it a lot.\nI do not like it.\n\nI like it a lot.\nI do not like it.\n", 4),
        ("answer\nI like it a lot.\nI do not like it.\nI have never tried it.\n", 3),
        ("yes: 30\nno: 10\n", 40),
        ("x=1,30\nx=2,10\n", 40),
        ("answer\nf(x)\ng(x)\nf(x)\nf(x)\n", 4),
        ('{"title": "Tea", "source": "A poll", "year": "recent", "n": {"yes": 3, "no": 1}}', 4),
        ('{"answer": ["yes", "no", "yes"]}', 3),
        ('{"answer": {"0": "yes", "1": "no"}}', 2),
    ],
)
def test_sentences_and_formulas_can_be_answers(text, total):
    assert read_distribution(io.BytesIO(text.encode())).sum() == total
