"""Questions about queries. Each takes a `Query`, or a str with the options of one."""

from collections.abc import Iterable
from typing import Literal, Unpack

from ._native import Document, Query, Scope, Verdict
from ._types import Bindings, Language, QueryOptions, ScopeOptions, View


def explain(
    query: str | Query,
    document: Document | None = None,
    *,
    output: Literal["text", "json", "dot"] = "text",
    **options: Unpack[QueryOptions],
) -> str:
    """Describe a query's fragment, plan and cost; with a document, each step's size and time."""
    return Query._of(query, **options)._explain(document, output)


def translate(
    query: str | Query,
    to: Literal["xpath", "algebra", "rules", "sql"],
    **options: Unpack[QueryOptions],
) -> str:
    """Write a query in another language.

    Raises:
        InexpressibleError: That language has no such query.
        UndecidedError: None was found.
    """
    return Query._of(query, **options)._translate(to)


def rewrite(
    query: str | Query,
    *,
    without: str | Iterable[str] | None = None,
    acyclic: bool = False,
    explain: bool = False,
    lang: Language | None = None,
    ns: Bindings | None = None,
    vars: Bindings | None = None,
    view: View | None = None,
    **scope: Unpack[ScopeOptions],
) -> str:
    """Write an equivalent query without some operators, or rules without cycles.

    The result needs the same `ns`, `vars` and `view`. A `Note` says if it is in another language.

    Args:
        query: What to rewrite.
        without: The operators to take out, as a list or with commas between them: `di`, `converse`,
            `projection`, `coprojection`, `intersection`, `difference` and `closure`. The keywords
            of `sat` then say what counts as equivalent.
        acyclic: Instead, write rules as a union of rules without cycles.
        explain: With `without`, give the steps, each with its theorem and the query after it.

    Raises:
        InexpressibleError: There is proof that no such query exists.
        UndecidedError: None was found.
    """
    compiled = Query._of(query, lang=lang, ns=ns, vars=vars, view=view)
    if without is not None and not acyclic:
        operators = without if isinstance(without, str) else ",".join(without)
        text, steps = Scope(**scope).rewrite(compiled, operators)
        return steps if explain else text
    if without is not None or not acyclic:
        raise TypeError("rewrite() takes either `without` or `acyclic=True`")
    if others := ["explain"] if explain else list(scope):
        raise TypeError(f"rewrite() takes no `{others[0]}` with `acyclic=True`")
    return compiled._rewrite_acyclic()


def sat(
    query: str | Query,
    *,
    lang: Language | None = None,
    ns: Bindings | None = None,
    vars: Bindings | None = None,
    view: View | None = None,
    **scope: Unpack[ScopeOptions],
) -> Verdict:
    """Decide whether a query has a result in some document. A "yes" comes with one.

    Keyword Args:
        boolean: Only whether a result is empty counts.
        root: Evaluation starts at the top.
        chains: No element has two child elements.
        unlabelled: All elements have one name.
        labels: The only names that elements have.
        timeout: The seconds after which the answer is "unknown". The default is 60.
        memory: About how many MiB a proof may take. The default is 1,024.
    """
    return Scope(**scope).sat(Query._of(query, lang=lang, ns=ns, vars=vars, view=view))


def subset(
    left: str | Query,
    right: str | Query,
    *,
    lang: Language | None = None,
    ns: Bindings | None = None,
    vars: Bindings | None = None,
    view: View | None = None,
    **scope: Unpack[ScopeOptions],
) -> Verdict:
    """Decide whether every result of `left` is one of `right`. A "no" comes with a document.

    The keywords are those of `sat`. For two languages, give a `Query` on one side.
    """
    return Scope(**scope).subset(*_both(left, right, lang=lang, ns=ns, vars=vars, view=view))


def equiv(
    left: str | Query,
    right: str | Query,
    *,
    lang: Language | None = None,
    ns: Bindings | None = None,
    vars: Bindings | None = None,
    view: View | None = None,
    **scope: Unpack[ScopeOptions],
) -> Verdict:
    """Decide whether two queries always have the same result. A "no" comes with a document.

    The keywords are those of `sat`. For two languages, give a `Query` on one side.
    """
    return Scope(**scope).equiv(*_both(left, right, lang=lang, ns=ns, vars=vars, view=view))


def _both(
    left: str | Query, right: str | Query, **options: Unpack[QueryOptions]
) -> tuple[Query, Query]:
    """Compile those of two queries that are text. The options must be for at least one."""
    if isinstance(left, Query) and not isinstance(right, Query):
        return left, Query(right, **options)
    first = Query._of(left, **options)
    return first, right if isinstance(right, Query) else Query(right, **options)
