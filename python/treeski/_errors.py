"""Exceptions and warnings."""

import sys
import warnings


class Error(Exception):
    """The base of treeski's exceptions. Each part of the place is `None` where it does not apply.

    Attributes:
        file: The name of the input.
        line: The line of the fault in the input or the query, counted from 1.
        column: Its column, in characters counted from 1.
        offset: The number of bytes before it, once unpacked and in UTF-8.
    """

    __module__ = "treeski"

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        offset: int | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.column, self.offset = file, line, column, offset


class QueryError(Error, ValueError):
    """The query is not valid, or does not give what was asked of it."""

    __module__ = "treeski"


class DocumentError(Error, ValueError):
    """The document is not well-formed."""

    __module__ = "treeski"


class LimitError(Error):
    """The query or the document is past one of the documented limits."""

    __module__ = "treeski"


class InexpressibleError(Error):
    """No query of the kind that was asked for means the same."""

    __module__ = "treeski"


class UndecidedError(Error):
    """No answer was found, though there may be one."""

    __module__ = "treeski"


class Note(UserWarning):
    """Something to know, such as an entity that was left out or a rewrite in another language."""

    __module__ = "treeski"


def warn(note: str) -> None:
    """Give a note as a warning about the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(note, Note, stacklevel=level)
