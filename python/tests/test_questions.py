"""Questions about queries."""

import json

import pytest

import treeski


def test_a_counterexample_is_one():
    verdict = treeski.subset("a//b", "a/b")
    assert (verdict.answer, bool(verdict)) == (False, False)
    document = treeski.loads(verdict.document)
    context, result = (document.query(path)[0] for path in verdict.nodes)
    assert result in context.query("a//b")
    assert result not in context.query("a/b")


def test_restrictions_and_languages_count():
    assert not treeski.equiv("a/b", "a[b]")
    assert treeski.equiv("a/b", "a[b]", boolean=True)
    assert treeski.sat("*[a][b]")
    assert not treeski.sat("*[a][b]", chains=True)
    assert not treeski.sat("c", labels=["a", "b"])
    assert treeski.equiv(treeski.Query("descendant::*"), "edge+", lang="algebra")
    assert treeski.equiv("edge+", treeski.Query("descendant::*"), lang="algebra")


def test_an_unknown_is_not_taken_for_a_no():
    verdict = treeski.subset("a[count(b) > 2]", "a[count(*) > 1]", timeout=0.5)
    assert verdict.answer is None
    with pytest.raises(treeski.UndecidedError):
        bool(verdict)


def test_explain_has_three_forms():
    assert isinstance(json.loads(treeski.explain("//a", output="json")), dict)
    assert treeski.explain("//a", output="dot").startswith("digraph")
    assert treeski.explain("//a", treeski.loads("<a/>")) != treeski.explain("//a")
    assert "SELECT" in treeski.translate("Q(x) :- a(x).", "sql")
