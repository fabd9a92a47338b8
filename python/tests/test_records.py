"""Records, and tables of them."""

import io

import pandas as pd
import polars as pl
import pytest

import treeski


def test_records_are_read_as_they_are_asked_for():
    file = io.BytesIO(b"<r>" + b"<a>1</a>\n" * 500_000 + b"</r>")
    records = treeski.records(file, "a")
    assert [next(records).root.line for _ in range(3)] == [1, 2, 3]
    assert file.tell() < 1 << 20


@pytest.mark.parametrize(
    ("data", "options", "rest"),
    [
        (b"1\n{\n3\n", {"format": "jsonl"}, ["3"]),
        (b"<r><a>1</a>\n<a>&</a><a>3</a></r>", {"record": "a"}, []),
        (b"<r><a>1</a>\n<a>&</a><a>3</a></r>", {"record": "a", "recover": True}, ["3"]),
    ],
)
def test_a_broken_record_raises_in_its_place(data, options, rest):
    records = treeski.records(data, **options)
    assert next(records).root.text == "1"
    with pytest.raises(treeski.DocumentError) as raised:
        next(records)
    assert raised.value.line == 2
    assert [record.root.text for record in records] == rest


def test_what_may_surprise_is_a_warning():
    with pytest.warns(treeski.Note, match="papers.xml: the external DTD is not read") as notes:
        treeski.load("samples/papers/papers.xml")
    assert notes[0].filename == __file__
    with pytest.warns(treeski.Note, match="no element is named `Book`"):
        treeski.columns("samples/library.xml", "*", {"id": "@id"}, record="Book")
    document = treeski.load("samples/papers/papers.xml", dtd="samples/papers/papers.dtd")
    assert document.query("string(//paper/@status)") == "final"


@pytest.mark.parametrize(
    ("xpath", "cells"),
    [
        ("max(b)", [4.0, None]),
        ("avg(b)", [3.0, None]),
        ("b[1]/number()", [2.0, None]),
        ("b[last()]/(. > 3)", [True, None]),
        ("@n/number()", [7.0, None]),
        ("if (b) then count(b) else ()", [2.0, None]),
        ("for $x in b[2] return $x * 2", [8.0, None]),
        ("b/number()", ["2; 4", None]),
        ("b[position() < 3]/number()", ["2; 4", None]),
        ("if (b) then b/number() else 0", ["2; 4", "0"]),
    ],
)
def test_a_column_has_its_items_type_if_it_never_has_two(xpath, cells):
    document = treeski.loads("<r><a n='7'><b>2</b><b>4</b></a><a/></r>")
    assert document.columns("//a", {"cell": xpath}) == {"cell": cells}


def test_columns_have_types_and_go_into_data_frames():
    data = b"<r><a n='1.5'><b>x</b><b>y</b></a><a><b/></a><a/></r>"
    columns = {"b": "b", "all": ["b"], "n": "number(@n)", "has": "boolean(b)", "row": "position()"}
    expected = {
        "b": ["x; y", "", None],
        "all": [["x", "y"], [""], []],
        "n": [1.5, None, None],
        "has": [True, True, False],
        "row": [1.0, 2.0, 3.0],
    }
    document = treeski.loads(data)
    assert treeski.columns(data, "//a", columns) == expected
    assert document.columns("//a", columns) == expected
    assert document.query("r")[0].columns("a", columns) == expected
    assert treeski.columns(data, "a", columns, record="a") == expected | {"row": [1.0] * 3}
    assert treeski.columns(data, "//c", {"b": "b"}) == {"b": []}
    assert pd.DataFrame(expected)["n"].sum() == 1.5
    assert pl.DataFrame(expected).dtypes[:4] == [
        pl.String,
        pl.List(pl.String),
        pl.Float64,
        pl.Boolean,
    ]


def test_a_long_table_loses_no_row_between_batches():
    data = "".join(f'{{"n": {n}}}\n' for n in range(20_000)).encode()
    table = treeski.columns(
        data, ".[n mod $m = 0]", {"n": "n + $m"}, format="jsonl", vars={"m": "2"}
    )
    assert table == {"n": list(range(2, 20_002, 2))}


def test_the_named_nodes_of_a_pattern_are_variables():
    data = b"(S (NP-SBJ (JJ red) (NN wine)) (NP (NN water)))"
    columns = {"phrase": ".", "adjective": "$a"}
    table = treeski.columns(data, "@NP < NN ?< JJ=a", columns, lang="tregex")
    assert table == {"phrase": ["red wine", "water"], "adjective": ["red", None]}
