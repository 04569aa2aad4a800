import re
from decimal import Decimal

import pytest

from decsim.errors import DecsimError
from decsim.text.tables import read_table

pytestmark = pytest.mark.filterwarnings("ignore::decsim.errors.Notice")


def read(tmp_path, text, columns):
    (tmp_path / "t.csv").write_bytes(text.encode())
    return list(read_table(tmp_path / "t.csv", columns))


@pytest.mark.parametrize(
    "text",
    [
        "0.5 2\n-1.25 30",
        "x,y\r\n0.5,2\r\n-1.25,30\r\n",
        "Some arguments\n\nx;y\n0,5;2\n;\n-1,25;30;\n",
        '"0.5"\t"2"\n"−1.25"\t"3E+1"\n',
        "# pairs\n  .5, 2.  # the first\n-0.125D 01, 30\n",
        "n,y,x,note\n1,2,0.5,first one\n2,30,-1.25\n",
        'name,x,y,note\nfoo,0.5,2,ok\n"no. #2",-1.25,30,ok\n',
        ",x,y\n0,0.5,2\n1,-1.25,30\n",
        "0.5,2,very good\n-1.25,30\n",
        ";;0,5;2\n;;-1,25;30\n",
        "\t0.5\t\t2\n-1.25\t30\n",
        "y\t\tx\n2\t\t0.5\n30\t-1.25\n",
        "# y x\n2 0.5\n30 -1.25\n",
        "y (m);x [s];error\n2;0,5;1\n30;-1,25;1\n",
        "y, m;x, s\n2;0,5\n30;-1,25\n",
        "y,x\nmetres,seconds\n2,0.5\n30,-1.25\n",
        "sin(x),x\n2,0.5\n30,-1.25\n",
        "y against x\n0.5 2\n-1.25 30\n",
        "x;y\n0,5;2\n-1,250;30\n",
    ],
)
def test_spellings_of_one_table(tmp_path, text):
    rows = read(tmp_path, text, 2)
    assert [row.values for row in rows] == [(Decimal("0.5"), 2), (Decimal("-1.25"), 30)]


def test_a_lone_column_may_have_decimal_commas(tmp_path):
    assert read(tmp_path, "x\n\n1,5\n", 1) == [(3, (Decimal("1.5"),))]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("x\n", 1, "t.csv: there is no row of numbers"),
        ("1\nabc\n", 1, "t.csv:2: 'abc' is not a number"),
        ("1.2.3\n4\n", 1, "t.csv:1: '1.2.3' is not a number"),
        ("x\nn/a\n4\n", 1, "t.csv:2: 'n/a' is not a number"),
        ("x\nabout 0.5\n4\n", 1, "t.csv:2: expected 1 number"),
        ("x\n\uff15\n4\n", 1, "t.csv:2: "),
        ("1\n#N/A\n", 1, "t.csv:2: #N/A is a spreadsheet's error"),
        ("1 2\n3\n", 2, "t.csv:2: expected 2 numbers"),
        ("1,000\n", 2, "t.csv:1: '1,000' is ambiguous"),
        ("1;2\n;3\n", 2, "t.csv:2: cell 1 is empty"),
        ("1 2 3\n", 2, "3 cells between blanks; a header can pick columns, as x and y"),
        ("1,2,3\n", 2, "t.csv:1: expected 2 numbers"),
        ("x\nO.5\n2\n", 1, "t.csv:2: 'O.5' is not a number"),
        ("-pi/2\n1\n", 1, "t.csv:1: '-pi/2' is not a number"),
        ("30 deg\n", 1, "t.csv:1: expected 1 number"),
        ("x,y\n1,250.5,2\n", 2, "t.csv:2: expected 2 numbers"),
        ("n x y\n1 2 3\n4 5\n", 2, "t.csv:3: expected 3 cells"),
        ("x,y\nabc,2,ok\n1,2\n", 2, "t.csv:2: 'abc' is not a number"),
        (";1;2\n3;4;5\n", 2, "t.csv:2: expected 2 numbers"),
        ("1,2\n1,000\n", 2, "t.csv:2: '1,000' is ambiguous"),
        ("1\xa0250,5\n", 2, "is ambiguous"),
        ("1\n1,000\n2\n", 1, "t.csv:2: '1,000' is ambiguous"),
        ("0.5\t1,250\n", 2, "t.csv:1: '1,250' is ambiguous"),
        ("1.250;2\n0,5;3\n", 2, "t.csv:1: '1.250' is ambiguous: its point"),
        (",1\n,2\n", 1, "t.csv:1: ',1' is ambiguous"),
        ("# t,n\n1,1\n", 1, "t.csv:2: expected 1 number"),
        ("x, rad\n1,5\n", 1, "t.csv:2: '1,5' is ambiguous"),
        ('1\n"2\n', 1, "t.csv:2: a quotation mark is not closed"),
    ],
)
def test_mistakes_have_their_line(tmp_path, text, columns, message):
    with pytest.raises(DecsimError, match=re.escape(message)):
        read(tmp_path, text, columns)


@pytest.mark.parametrize("text", ["y,x\n2,0.5", '"Y";"X"\n2;0,5', "f(x)  x\n2 0.5", "x,y\n0.5,2"])
def test_a_header_may_put_y_first(tmp_path, text):
    assert [row.values for row in read(tmp_path, text, 2)] == [(Decimal("0.5"), 2)]


@pytest.mark.parametrize("text", ["x,y\n1.5,2", "n;x\n7;1,5", "1.5,very good", "1,500\n#\n1,5"])
def test_one_column_among_others(tmp_path, text):
    assert {row.values for row in read(tmp_path, text, 1)} == {(Decimal("1.5"),)}
