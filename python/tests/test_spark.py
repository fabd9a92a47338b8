"""The Spark source, on a cluster of separate processes. A job takes seconds, so they are few."""

import gzip
import json
import subprocess
import sys
from functools import reduce

import pytest
from pyspark.sql import DataFrame
from pyspark.sql.datasource import CaseInsensitiveDict

from treeski.spark import TreeskiDataSource

COLUMNS = {"n": "@n", "text": ".", "inner": "count(.//a)", "space": "namespace-uri()"}


def awkward(first, count):
    """Records whose tags also stand in comments, CDATA, values and other records."""
    fillers = ["<!--</a><a n='no'>-->", "<![CDATA[</a><a n='no'>]]>", "<a n='in'>é&e;</a>"]
    groups = (
        f"<g xmlns='urn:{n}'><a k='/>' n='{n}'>{fillers[n % 3] * 9}</a>{fillers[n % 2] * 9}</g>\r\n"
        for n in range(first, first + count)
    )
    return f"\ufeff<!DOCTYPE r [<!ENTITY e 'entity'>]><r>{''.join(groups)}</r>".encode()


def by_the_command(*arguments):
    columns = [f"--column={name}={xpath}" for name, xpath in COLUMNS.items()]
    command = [sys.executable, "-m", "treeski", "-H", "-o", "json", *columns, *arguments]
    return [json.loads(line) for line in subprocess.check_output(command).splitlines()]


def plan(**options):
    source = TreeskiDataSource(CaseInsensitiveDict(options))
    return source.reader(source.schema())


def test_rows_equal_the_command_s_at_each_split_size(spark, tmp_path):
    (tmp_path / "1.xml").write_bytes(awkward(0, 24))
    (tmp_path / "2.xml.gz").write_bytes(gzip.compress(awkward(24, 24)))
    (tmp_path / "3.xml").write_bytes(awkward(48, 1))
    (tmp_path / "_SUCCESS").touch()
    expected = by_the_command("--record", "a", "/*", tmp_path)
    assert len(expected) == 49

    reader = spark.read.format("treeski").options(record="a", columns=json.dumps(COLUMNS))
    reader = reader.option("fileColumn", "file")
    frames = [reader.load(str(tmp_path), splitSize=size) for size in ("701", "3k", "128m")]
    rows = reduce(DataFrame.union, frames).selectExpr("*", "spark_partition_id() as task").collect()
    assert [{name: row[name] for name in expected[0]} for row in rows] == expected * 3
    assert len({row.task for row in rows}) > 20


def test_a_broken_record_fails_the_job_or_is_a_row(spark, tmp_path):
    text = "<r>" + "<a>good</a>\n" * 20 + "<a>1 & 2</a>" + "<a>good</a>\n" * 20 + "</r>"
    (tmp_path / "bad.xml").write_text(text)
    (tmp_path / "empty").touch()
    place = f"{tmp_path}/bad.xml:21:6: .* \\(at byte {text.index('&')}\\)"
    reader = spark.read.format("treeski").options(record="a", splitSize=200)
    with pytest.raises(Exception, match=place):
        reader.load(str(tmp_path / "bad.xml")).collect()

    rows = reader.load(str(tmp_path), mode="permissive").collect()
    assert [row.value for row in rows] == ["good"] * 20 + [None] + ["good"] * 20 + [None]
    assert [index for index, row in enumerate(rows) if row._error] == [20, 41]
    assert rows[20]._error.endswith("bytes 243 to 255 are skipped (at byte 248)")


def test_each_type_of_column_keeps_its_values_and_nulls_across_batches(tmp_path):
    full, bare, broken = "<a n='-1.5'><b>é</b><b/></a>", "<a/>", "<a>&</a>"
    (tmp_path / "a.xml").write_text(f"<r>{(full + bare) * 4200}{broken}{full}</r>", "utf-8")
    columns = {"text": "@n", "number": "number(@n)", "flag": "boolean(b)", "list": ["b"]}
    reader = plan(path=str(tmp_path), record="a", columns=json.dumps(columns), mode="permissive")
    batches = [batch for partition in reader.partitions() for batch in reader.read(partition)]
    assert len(batches) > 1
    for batch in batches:
        batch.validate(full=True)
    rows = [[row[name] for name in columns] for batch in batches for row in batch.to_pylist()]
    full, bare = ["-1.5", -1.5, True, ["é", ""]], [None, None, False, []]
    assert rows == [full, bare] * 4200 + [[None] * 4, full]


def test_small_files_share_partitions_and_patterns_choose_them(tmp_path):
    for day in range(300):
        (tmp_path / f"{day:03}").mkdir()
        (tmp_path / f"{day:03}" / "log.jsonl").write_text(f'{{"day": {day}}}\n')
        (tmp_path / f"{day:03}" / "notes.txt").write_text("no document")
    reader = plan(query="day", path=f"{tmp_path.as_uri()}/*/*.jsonl")
    partitions = [list(reader.read(partition)) for partition in reader.partitions()]
    assert list(map(len, partitions)) == [128, 128, 44]
    days = [batch["value"][0].as_py() for batches in partitions for batch in batches]
    assert days == [str(day) for day in range(300)]

    reader = plan(query="day", path=str(tmp_path / "000"), mode="PERMISSIVE")
    *_, last = reader.read(reader.partitions()[0])
    assert "notes.txt:1:1: the format is not recognised" in last["_error"][0].as_py()


def test_a_file_that_changes_after_planning_is_refused(tmp_path):
    (tmp_path / "a.xml").write_bytes(awkward(0, 9))
    reader = plan(record="a", path=str(tmp_path), splitSize="1k", mode="PERMISSIVE")
    partitions = reader.partitions()
    (tmp_path / "a.xml").write_bytes(awkward(1, 10))
    with pytest.raises(OSError, match="has changed"):
        list(reader.read(partitions[1]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rowTag": "a"}, "not one of the options"),
        ({}, "must say what the rows are"),
        ({"record": "a", "mode": "DROPMALFORMED"}, "FAILFAST or PERMISSIVE"),
        ({"record": "a", "columns": "{'a': '.'}"}, "must be a JSON object"),
        ({"record": "a", "splitSize": "0"}, "not a size"),
        ({"record": "a", "fileColumn": "value"}, "have one name"),
        ({"record": "a", "path": "missing/*.xml"}, "no file to read"),
        ({"query": "count(a)"}, "set of nodes"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((ValueError, OSError), match=message):
        plan(**options).partitions()
