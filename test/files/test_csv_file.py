import pytest

from tpg_ros.errors import InputError
from tpg_ros.files.csv_file import parse_csv


def read(text):
    rows = parse_csv(text, "f.csv", ["name", "x", "yaw"], ["name", "x"]).items("")
    fields = [row.fields("", ["name", "x"]) for row in rows]
    return [(row["name"].text(""), row["x"].number("x")) for row in fields]


@pytest.mark.parametrize(
    "text",
    [
        "name,x\nthe lab,1.5\nhall,-2",
        "name;x\nthe lab;1,5\nhall;-2\n",
        "name\tx\nthe lab\t1,5\nhall\t-2\n",
        'Places of "floor 2, east\n\nname,x\n\nthe lab,1.5\n,\nhall,-2\n\n',
        'sep=;\n"NAME" ; X ;\n the  lab ; 1.5;\n"hall" ;-2;\n',
        'x,name\n"1,5",the lab\nx,name\n-2,hall',
    ],
)
def test_tables_as_people_save_them(text):
    assert read(text) == [("the lab", 1.5), ("hall", -2)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('name,x\na,"1,500"', "line 2: x '1,500' is ambiguous"),
        ("name;x\na;0,5\n\nb;1.500", "line 4: x '1.500' is ambiguous"),
        ("name,x\na,1,5", "line 2: '5' is under no column"),
        ("title\nname,x,yw\n", "line 2: unknown column 'yw'; did you mean 'yaw'"),
        ("name,x,X\n", "duplicate column"),
        ('name,x\n"a,1\nb,2', "line 2: not valid CSV"),
        ("a,1\n", "no header row"),
        ("name,x\n" + "a,1\n" * 10_001, "limit of 10000 rows"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_unclear_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_column_of_remarks_is_passed_over_with_a_warning(caplog):
    assert read("name,x,Remarks\nhall,2,draughty") == [("hall", 2)]
    assert "line 1: the column 'Remarks' is not used" in caplog.text
