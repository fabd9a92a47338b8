"""Reads MAME's records with Spark's XML source or ours, in one session on all cores.

Usage: spark.py RUNS SOURCE=PATH...

After jobs to warm up, it prints a line for each argument: the median seconds from `load` to the
result, the number of records, and a checksum of their columns. SOURCE is `treeski` or `xml`, or
`cut` for just the driver's pass over a file.
"""

import json
import os
import statistics
import sys
import time

from pyspark.sql import DataFrame, SparkSession

from treeski.spark import TreeskiDataSource

COLUMNS = {"_name": "@name", "description": "description", "year": "year", "publisher": "publisher"}
# The JVM takes this many to reach its full speed.
WARMING_JOBS = 3


def load(spark: SparkSession, source: str, path: str) -> DataFrame:
    reader = spark.read.format(source)
    if source == "treeski":
        return reader.load(path, record="software", columns=json.dumps(COLUMNS))
    # With a schema, Spark need not read everything once more to infer one.
    reader = reader.schema(", ".join(f"{name} string" for name in COLUMNS))
    return reader.load(path, rowTag="software", ignoreSurroundingSpaces=False, mode="FAILFAST")


def job(spark: SparkSession, source: str, path: str) -> tuple[float, str]:
    start = time.perf_counter()
    if source == "cut":
        ours = TreeskiDataSource({"path": path, "record": "software"})
        partitions = ours.reader(ours.schema()).partitions()
        return time.perf_counter() - start, str(len(partitions))
    checksum = f"sum(crc32(concat_ws('', {', '.join(COLUMNS)})))"
    (row,) = load(spark, source, path).selectExpr("count(*)", checksum).collect()
    return time.perf_counter() - start, f"{row[0]} {row[1]}"


def main(runs: str, *jobs: str) -> None:
    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    builder = SparkSession.builder.master("local[*]").config("spark.ui.enabled", False)
    spark = builder.config("spark.ui.showConsoleProgress", False).getOrCreate()
    cold = {"treeski", "xml"}
    for source, path in (argument.split("=", 1) for argument in jobs):
        for _ in range(WARMING_JOBS if source in cold else 0):
            job(spark, source, path)
        cold.discard(source)
        times, answers = zip(*(job(spark, source, path) for _ in range(int(runs))), strict=True)
        print(statistics.median(times), *set(answers), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
