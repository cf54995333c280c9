"""Tables are read as people save them, and numbers keep the resolution of their digits."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trustprops.files.digits import parse, readings
from trustprops.files.table import parse_table


def values(text, header=True):
    table = parse_table(text, "t", (lambda cells: "b" in cells) if header else None)
    columns = [k for k in range(len(table.rows[0].cells)) if not header or table.header[k]]
    return [[n and n.value for n in row] for row in zip(*table.numbers(columns), strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,-0.002\n3,4\n",
        "a;b\n1,5;-0,002\n3;4",
        'a,b\n"1,5","-0,002"\n"3","4"',
        "a\tb\t\n1.5\t−2e-3\t\n\t\t\n3\t4\t",
        "| a | b |\n|---|--:|\n| 1.5 | -2D-3 |\n| 3 | 4 |",
        "  a x      b\n  1,5  -,002\n    3      4",
        "sep=:\na:b\n1.5:-.002\n3.:+4",
        'Run 7, "final\n\na,b\n# it\'s "odd\n1.5,-0.002 # why\n\nA,B\n3,4\nDone in 2 steps',
        "# a,b\n1.5 -0.002\n3 4",
        "# a, b\na,b\n1.5,-0.002\n3,4",
        "     a       b\n0  1.5  -0.002\n1    3       4",
    ],
)
def test_one_table_however_it_is_saved(text):
    assert values(text) == [[1.5, -0.002], [3, 4]]


@pytest.mark.parametrize("text", ["B\n1.5, 2\n3, 4", "1,5;2\n3;4", "% 9 9\n1,5 2\n3 4"])
def test_a_matrix_needs_no_header(text):
    assert values(text, header=False) == [[1.5, 2], [3, 4]]


def test_other_cells_settle_thousands():
    assert values("a;b\n1,500;0,5") == [[1.5, 0.5]]
    assert values("a;b\n1,500;0.5") == [[1500, 0.5]]
    assert values("a;b\n1.234,5;1 000") == [[1234.5, 1000]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n\n3", "line 4: expected 2 cells, but found 1"),
        ("a,b\n1,5,2,5", "line 2: .* decimal marks"),
        ("a;b\n1,500;2", "line 2: a is '1,500', which may be a decimal or thousands"),
        ("a;b\n1.500;0,5", "line 2: a is '1.500', which may be"),
        ("a,b\n1,two", "line 2: b is 'two', which is not a number"),
        ('a,b\n1,"2\n3,4\n5,6', "line 2: a quotation mark"),
        ("a,b\n" + "1" * 200_000, "line 2: over 100,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(ValueError, match=message):
        values(text)


def test_spellings():
    assert all(math.isnan(parse(text).value) for text in ["NaN", "-nan(ind)", "1.#QNAN", "#NUM!"])
    assert {parse(text).value for text in ["-Inf", "−∞", "-Infinity", "-1.#INF"]} == {-math.inf}
    assert parse("－１．５").value == -1.5
    assert parse("0.15-102").value == 0.15e-102
    assert not any(map(parse, ["", ".", "1_0", "1e", "0x1", "1-2"]))


@pytest.mark.parametrize(
    ("column", "width"),
    [
        ("0.0000 1.5000", 1e-4),
        ("2.50e-07 1.00e+00", 1e-9),
        ("0.5 0.123456", 1e-6),
        ("0.5 0.12345678901234567", 0),
        ("0.0012 0.5000 1.2345e-05", 1e-4),
        ("1200.0 0.123", 10),
    ],
)
def test_resolution_of_the_first_entry(column, width):
    first = readings([parse(text) for text in column.split()])[0]
    assert first.high - first.low == pytest.approx(width, rel=1e-6, abs=1e-16)


@settings(max_examples=100, deadline=None)
@given(
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=5),
    st.integers(1, 17),
    st.sampled_from("efg"),
)
def test_a_reading_holds_the_value_that_was_printed(column, precision, style):
    found = readings([parse(f"{x:.{precision}{style}}") for x in column])
    for x, reading in zip(column, found, strict=True):
        assert reading.low - 4 * math.ulp(x) <= x <= reading.high + 4 * math.ulp(x)
