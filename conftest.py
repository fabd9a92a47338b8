"""What the Python tests and the manual's examples share."""

import os
import sys
import tempfile

import pytest


@pytest.fixture(autouse=True)
def _in_the_repository(monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)


@pytest.fixture(scope="session")
def spark():
    """One real cluster for all tests: two executor processes, on loopback."""
    from pyspark.sql import SparkSession

    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {
            "PYSPARK_PYTHON": sys.executable,
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
            "SPARK_LOCAL_DIRS": scratch,
            # These short-lived JVMs would spend most of their time on optimising.
            "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        }
        session = (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config("spark.ui.enabled", False)
            .config("spark.ui.showConsoleProgress", False)
            .config("spark.task.maxFailures", 1)
            .config("spark.sql.warehouse.dir", scratch)
            .getOrCreate()
        )
        yield session
        session.stop()


@pytest.fixture(autouse=True)
def _session_for_the_page_on_spark(request, doctest_namespace):
    if request.path.name == "spark.md":
        doctest_namespace["spark"] = request.getfixturevalue("spark")
