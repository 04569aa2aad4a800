"""Tables as spreadsheets, R, pandas, NumPy, gnuplot and instruments write them."""

import re
import warnings
from decimal import Decimal

import pytest

from decsim.errors import DecsimError
from decsim.text.tables import read_table

POINTS = [(Decimal("0.5"), 2), (Decimal("1.5"), 30)]
ROWS = "0.5,2\n1.5,30\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Gives a table's rows, and its notices as one text."""
    monkeypatch.chdir(tmp_path)

    def read(text, columns=2):
        (tmp_path / "t").write_bytes(text.encode())
        with warnings.catch_warnings(record=True, action="always") as caught:
            rows = [row.values for row in read_table("t", columns)]
        return rows, "\n".join(str(each.message) for each in caught)

    return read


@pytest.mark.parametrize(
    "header",
    [
        "y / mm,x / s",
        "y_mm,x_s",
        "y/mm,x/s",
        "Y(mm),X(s)",
        "y in mm,x in s",
        "y-value,x-value",
        "ydata,xdata",
        "y1,x1",
        "y-mm,x-s",
        "yMm,xSec",
        "y*1000,x",
        "pos_y,pos_x",
        "Height y (m),Distance x (m)",
        "y = x^2,x",
        "f(x) / V,x / s",
        '"y\n(mm)","x\n(s)"',
        "# y_mm x_s",
        "% y, x",
    ],
)
def test_headings_with_units_name_their_columns(read, header):
    rows, said = read(f"{header}\n2,0.5\n30,1.5\n")
    assert rows == POINTS
    assert re.match("t: took 2 rows, with x from column 2.* and y from column 1", said)


@pytest.mark.parametrize(
    "text",
    [
        '"","x","y"\n"1",0.5,2\n"2",1.5,30\n',  # R: write.csv
        '"";"t";"v"\n"1";0,5;2\n"2";1,5;30\n',  # write.csv2
        '"x" "y"\n"1" 0.5 2\n"2" 1.5 30\n',  # write.table
        '"x" "y"\n"1" 0,5 2\n"2" 1,5 30\n',
        '"y","x"\n"7",2,0.5\n"9",30,1.5\n',
        '"wt" "mpg"\n"Mazda RX4" 0.5 2\n"Fiat 128" 1.5 30\n',
        "x\ty\n1\t0.5\t2\n2\t1.5\t30\n",
        "    x  y\n1 0.5  2\n2 1.5 30\n",  # print
        "    x  y\na 0.5  2\nb 1.5 30\n",
        ",t,v\n0,0.5,2\n1,1.5,30\n",  # pandas
        "\tt\tv\n0\t0.5\t2\n1\t1.5\t30\n",
        ",0,1\n0,0.5,2\n1,1.5,30\n",
        "|    |   x |  y |\n|---:|----:|---:|\n|  0 | 0.5 |  2 |\n|  1 | 1.5 | 30 |\n",
        "# n,x,y\n1.0e+00 5.0e-01 2.0e+00\n2.0e+00 1.5e+00 3.0e+01\n",  # numpy.savetxt
        "\n# Curve 0 of 1, 2 points\n# x y type\n 0.5  2  i\n 1.5  30  o\n",  # gnuplot
        "y / mm  x / s\n2  0.5\n30  1.5\n",
        '"y, m" "x, s" "n"\n2 0.5 1\n30 1.5 2\n',
        "x  note  y\n0,5  ok  2,0\n1,5  ok  30\n",
        "x\t\ty\t\tnote\n0.5\t\t2\n1.5\t\t30\t\tok\n",
        "note,x,y\na;b,0.5,2\n,1.5,30\n",
        "Run #,x,y\n1,0.5,2\n2,1.5,30\n",
        "No.,time,volts\n1,0.5,2\n2,1.5,30\n",
        "name,time,volts\na,0.5,2\nb,1.5,30\n",
        "x,x_err,y,y_err\n0.5,1,2,1\n1.5,1,30,1\n",
        "x_s,x_err,y_m,y_err\n0.5,1,2,1\n1.5,1,30,1\n",
        "when,x,y\n2024-03-01 10:00,0.5,2\n2024-03-01 10:05,1.5,30\n",
        'x,y,note\n0.5,2,"two\nlines"\n1.5,30,#N/A\n',
        "x,y,err\n0.5,2,0.1\n1.5,30,0.1,outlier\n",
        "Model,DS1054\nRange,0,10\nPoints,2\n\nTIME,CH1\n" + ROWS,  # an oscilloscope
        "Time,Channel 1\n(s),(V)\n" + ROWS,
        "t,x\n" + ROWS,
        "2theta,counts\n" + ROWS,
        "x,y\ns,1/s\n" + ROWS,
        "x;y\n[1];10^-3 m\n0,5;2\n1,5;30\n",
        "x y\ns 1/s\n0.5 2\n1.5 30\n",
    ],
)
def test_a_choice_is_made_rightly_and_told(read, text):
    rows, said = read(text)
    assert rows == POINTS
    assert said.startswith("t: took 2 rows, with x from column")


@pytest.mark.parametrize(
    "title",
    ["2024 results", "Run 3, 2024", "2024-03-01", "01.03.2024", "3/1/24 10:15", "1 March 2024"],
)
@pytest.mark.parametrize("header", ["x,y\n", "time,volts\n", "# x,y\n", ""])
def test_a_title_may_have_numbers(read, title, header):
    rows, said = read(f"{title}\n{header}{ROWS}")
    assert rows == POINTS
    assert f"left out line 1 ({title!r})" in said


@pytest.mark.parametrize(
    "head", ["3 first point", "about 3", "2024\nx", "Run 3, 2024\nangle", "Points,2\nx"]
)
def test_a_title_that_may_be_an_argument_is_shown(read, head):
    rows, said = read(f"{head}\n4\n5\n", 1)
    assert rows == [(4,), (5,)]
    assert said.endswith(f"; left out line 1 ({head.splitlines()[0]!r})")


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\na,0.5,2\nb,1.5,30\nTotal,2,32\n",
        "n,x,y\n1,0.5,2\n2,1.5,30\nMean:,1,16\nMax,1.5,30\n",
        "x,y\n0.5,2\n1.5,30\nSumme,32\n",
        "x,y\n0.5,2\n1.5,30\n2,32,Total\n",
    ],
)
def test_a_summary_is_no_point(read, text):
    rows, said = read(text)
    assert rows == POINTS
    assert "took 2 rows" in said
    assert "left out line 4" in said


def test_a_name_may_resemble_a_summary(read):
    assert read("case,x\nPartial,1\nTotal pressure,2\n", 1)[0] == [(1,), (2,)]
    assert read("case,x\nzero,0\nmin,1\nmean,2\nmax,3\n", 1)[0] == [(0,), (1,), (2,), (3,)]


@pytest.mark.parametrize("separator", ";\t ")
def test_points_that_may_mark_thousands_are_told(read, separator):
    rows, said = read("x;y\n1;950\n2;2.500\n3;12.750\n".replace(";", separator))
    assert rows == [(1, 950), (2, Decimal("2.5")), (3, Decimal("12.75"))]
    assert said == (
        "t:3: the point in '2.500' is read as a decimal point; if it marks thousands, write 2500"
    )


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "x,y\n" + ROWS,
        "Results\nx (s),y (m)\n" + ROWS,
        "sep=;\nx;y\n0.5;2.000\n1.5;30.000\n",
        "x,y\n0.5,2\nx,y\n1.5,30\n",
        ",x,y\n,0.5,2\n,1.5,30\n",
        "x    y\n---  ---\n0.5  2\n1.5  30\n",
        "# a long preamble\n" * 2500 + ROWS,
    ],
    ids=lambda text: text[:30],
)
def test_nothing_is_said_where_nothing_was_chosen(read, text):
    assert read(text) == (POINTS, "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,note\n1,950,a\n2,2,500,b\n", "t:3: expected 3 cells, but '2,2,500,b' has 4"),
        ("x,y,note\n1,2,5,a\n2,3,5,b\n", "t:2: expected 3 cells"),
        ("x,y,note\n1,950,a\n2,2,500\n", "t:3: '2,500' is ambiguous"),
        ("x,y\n1,1,250\n2,2,500\n", "t:2: expected 2 numbers"),
        ("x y\n1 1 250\n2 2 500\n", "t:2: expected 2 numbers"),
        ("n,x,y\n1,1,30\n2,2,40\nYhteensä,3,70\n", "t:4: the last row, 'Yhteensä,3,70', is"),
        ("name,x,y\na,1,30\nb,2,40\n,3,70\n", "t:4: the last row, ',3,70', is labelled unlike"),
        ("x,y\n1,2 V\n3,4\n", "t:2: '2 V' is not a number"),
        ("x,y\n1,\n3,4\n", "t:2: expected 2 numbers"),
        ("t,v\nabc,2\n3,4\n", "t:2: 'abc' is not a number"),
        ("t,v\n2020,n/a\n2021,4\n", "t:2: 'n/a' is not a number"),
        ("2020,\n2021,4\n", "t:1: expected 2 numbers"),
        ("t,v\n2024-03-01,2\n2024-03-02,4\n", "t:2: '2024-03-01' is not a number"),
        ("1,2\n3,4\nx,y\n5,6\n", "t:3: 'x' is not a number"),
        ("# x y type\n0 0 u\n1 1 i\n", "t:2: gnuplot marks this point with u"),
    ],
)
def test_what_is_in_doubt_is_refused(read, text, message):
    with pytest.raises(DecsimError, match=re.escape(message)):
        read(text)
