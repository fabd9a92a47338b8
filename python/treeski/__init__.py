"""A query engine for trees: XML, HTML, JSON and treebanks.

>>> import treeski
>>> document = treeski.loads("<cart><price>3</price><price>4.5</price></cart>")
>>> document.query("sum(//price)")
7.5
"""

from ._errors import (
    DocumentError,
    Error,
    InexpressibleError,
    LimitError,
    Note,
    QueryError,
    UndecidedError,
)
from ._native import Document, Node, Query, Records, Verdict, __version__
from ._questions import equiv, explain, rewrite, sat, subset, translate
from ._reading import columns, load, loads, records

__all__ = [
    "Document",
    "DocumentError",
    "Error",
    "InexpressibleError",
    "LimitError",
    "Node",
    "Note",
    "Query",
    "QueryError",
    "Records",
    "UndecidedError",
    "Verdict",
    "__version__",
    "columns",
    "equiv",
    "explain",
    "load",
    "loads",
    "records",
    "rewrite",
    "sat",
    "subset",
    "translate",
]
