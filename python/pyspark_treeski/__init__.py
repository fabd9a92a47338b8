"""Spark registers the `DefaultSource` of each module whose name starts with `pyspark_`."""

from contextlib import suppress

# Without the extra `spark`, an error here would hide the other packages' sources too.
with suppress(ImportError):
    from treeski.spark import TreeskiDataSource as DefaultSource

    __all__ = ["DefaultSource"]
