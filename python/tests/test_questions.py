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
    assert treeski.equiv("a/b", "a[b]", view="sources")
    assert treeski.equiv("NP <, DT", "NP < (DT !$- __)", lang="tregex")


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


def test_a_rewrite_lacks_the_operators_and_means_the_same():
    query, options = "p:a[@k = $v]/* intersect */b", {"ns": {"p": "u"}, "vars": {"v": "1"}}
    document = treeski.loads("<a xmlns='u' k='1'><c/><b/></a>")
    text = treeski.rewrite(query, without="intersection, difference", **options)
    assert "intersect" not in text
    assert document.query(text, **options) == document.query("//b") != []
    compiled = treeski.Query(query, **options)
    assert treeski.rewrite(compiled, without={"intersection", "difference"}) == text
    steps = treeski.rewrite(compiled, without=["intersection"], explain=True).splitlines()
    assert (steps[0][:3], steps[-1].strip()) == ("1. ", text)


def test_restrictions_count_in_a_rewrite():
    query = treeski.Query("a^-1", lang="algebra")
    assert treeski.rewrite(query, without="converse", boolean=True) == "a"
    with pytest.raises(treeski.InexpressibleError, match="no rewrite without converse"):
        treeski.rewrite(query, without="converse")
    with pytest.raises(treeski.UndecidedError, match="1024 states"):
        treeski.rewrite("(a^40)+ & (a^41)+", without="intersection,difference", lang="algebra")


def test_a_rewrite_in_another_language_comes_with_a_note():
    with pytest.warns(treeski.Note, match="this is XPath") as notes:
        text = treeski.rewrite("Q(x) :- Child(y, x), Child(y, z), a(z).", without="converse")
    assert (text, notes[0].filename) == ("//*[a]/*", __file__)


def test_rules_are_rewritten_without_cycles():
    rule = "Q(z) :- a(x), b(y), Child+(x, z), Child+(y, z), Child+(r, x), Child+(r, y)."
    text = treeski.rewrite(rule, acyclic=True)
    assert text.count(":-") == 2
    assert treeski.equiv(rule, text)
