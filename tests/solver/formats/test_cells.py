import random
from datetime import datetime, timedelta

import pytest

from solver.errors import InvalidInput
from solver.formats.tables.cells import number_readings
from solver.formats.tables.dates import date_readings
from solver.formats.tables.decoding import decode
from solver.prepare.guesses import Guesses


@pytest.mark.parametrize(
    ("text", "by_point", "by_comma"),
    [
        ("1,200", 1200, 1.2),
        ("1.200", 1.2, 1200),
        ("0.015", 0.015, None),
        ("1200,500", None, 1200.5),
        ("1,234.5", 1234.5, None),
        ("1.234,5", None, 1234.5),
        ("1\u202f234,5", None, 1234.5),
        ("1'234.5", 1234.5, None),
        ("1.2E+03", 1200, None),
        ("\u22123.25", -3.25, None),
        ("(3.25)", -3.25, None),
        ("3.25-", -3.25, None),
        ("\uff11\uff12", 12, 12),
        ("$600", 600, 600),
        *((junk, None, None) for junk in ("NaN", "inf", "1,2,3", "12 5", "about 12", "#REF!", "1_000", "")),
    ],
)
def test_numbers_by_either_decimal_mark(text, by_point, by_comma):
    assert number_readings(text) == (by_point, by_comma)


@pytest.mark.parametrize(
    ("text", "day_first", "month_first"),
    [
        ("03/04/2027", "2027-04-03", "2027-03-04"),
        ("13/04/27 0800", "2027-04-13T08:00:00", None),
        ("4/13/2027 12:30 AM", None, "2027-04-13T00:30:00"),
        ("03.04.2027 24:00", "2027-04-04T00:00:00", "2027-04-04T00:00:00"),
        ("Sat 03-Apr-27 8 pm", "2027-04-03T20:00:00", "2027-04-03T20:00:00"),
        ("April 3, 2027", "2027-04-03", "2027-04-03"),
        ("2027年4月3日 8:00", "2027-04-03T08:00:00", "2027-04-03T08:00:00"),
        ("2027-04-03T08:00:00+0530", "2027-04-03T08:00:00+05:30", "2027-04-03T08:00:00+05:30"),
        ("2027-04-03 08:00 UTC+8", "2027-04-03T08:00:00+08:00", "2027-04-03T08:00:00+08:00"),
        *((junk, None, None) for junk in ("03/04", "31/02/2027", "2027-04-03 25:00", "2027-04-03 08:00 CST")),
    ],
)
def test_dates_by_either_order(text, day_first, month_first):
    assert date_readings(text) == (day_first, month_first)


def test_dates_written_by_strftime_read_back():
    rng = random.Random(0)
    for _ in range(300):
        time = datetime.fromisoformat("2020-01-01") + timedelta(minutes=rng.randrange(5_000_000))
        for way, pattern in ((0, "%d/%m/%Y %H:%M"), (1, "%m/%d/%y %I:%M:%S %p"), (0, "%d %B %Y, %H%M")):
            assert date_readings(time.strftime(pattern))[way] == time.isoformat()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Göteborg 上海", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gb18030")),
        *((name, "windows-1252") for name in ("São Sebastião", "Conceição", "Århus €", "Zürich")),
        *((name, "gb18030") for name in ("深圳", "大连", "宁波舟山港", "Zürich", "Göteborg")),
    ],
)
def test_encodings_that_can_be_told_apart(name, encoding):
    text = f"id,name\nA,{name}\n"
    assert decode(text.encode(encoding), "ports.csv", None, Guesses()) == text


@pytest.mark.parametrize(
    ("name", "encoding"), [("Находка порт", "cp1251"), ("よこはま港", "cp932"), ("부산 광양 여수", "cp949")]
)
def test_other_code_pages_need_the_setting(name, encoding):
    content = f"id,name\nA,{name}\n".encode(encoding)
    with pytest.raises(InvalidInput, match=r"ports\.csv, line 2: .* set encoding"):
        decode(content, "ports.csv", None, Guesses())
    assert name in decode(content, "ports.csv", encoding, Guesses())


def test_one_stray_byte_in_utf8_does_not_garble_the_rest():
    with pytest.raises(InvalidInput, match="line 2"):
        decode("São Tomé\n".encode() + b"Z\xfcrich", "ports.csv", None, Guesses())
