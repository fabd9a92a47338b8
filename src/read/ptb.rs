//! Reads bracketed trees, as the Penn Treebank writes them.

use bstr::ByteSlice;

use super::builder::Builder;
use super::fault::{Fault, Result};
use super::series::{Grammar, line_end, line_starts_backwards, starts_line};
use crate::tree::{Label, Notation};

/// What treebanks write for characters that would break the notation. Tregex reads them so too.
const ESCAPES: [(&str, &str); 6] =
    [(r"\*", "*"), (r"\/", "/"), ("-LRB-", "("), ("-RRB-", ")"), ("=LRB=", "("), ("=RRB=", ")")];
/// A label keeps its spelling of brackets, since `-LRB-` is a part of speech.
const LABEL_ESCAPES: usize = 2;

#[derive(Default)]
pub(super) struct Brackets {
    /// Once a tree has run to the end of the text, a bracket in the first column always starts one.
    goes_by_lines: bool,
}

impl Grammar for Brackets {
    const NOTATION: Notation = Notation::Brackets;

    /// The treebank's copyright banner, and comment lines.
    fn skip_filler(&self, text: &[u8], offset: usize) -> usize {
        if is_filler(&text[offset..]) { line_end(text, offset) } else { offset }
    }

    fn document(&mut self, text: &[u8], start: usize, builder: &mut Builder<'_>) -> Result<usize> {
        if text[start] != b'(' {
            return Err(Fault::expected("`(` to start a tree", text, start));
        }
        let mut at = start;
        loop {
            match text.get(at) {
                Some(b'(') if at == start || !self.starts_tree(text, at) => {
                    at = open(text, at, builder)?
                }
                Some(b'(') | None => {
                    self.goes_by_lines |= at == text.len();
                    let missing = builder.depth() - 1;
                    return Err(Fault::new(
                        start,
                        format!("the tree is not closed: it lacks {missing} `)`"),
                    ));
                }
                Some(b')') => {
                    at += 1;
                    builder.close(at);
                    if builder.depth() == 1 {
                        break;
                    }
                }
                Some(..=b' ') => at += 1,
                Some(_) => {
                    let end = token_end(text, at);
                    if builder.keeps_text() {
                        add_token(Label::TEXT, &ESCAPES, text, at..end, builder);
                    }
                    at = end;
                }
            }
        }
        match text[at..].trim_ascii_start() {
            rest @ [b')', ..] => {
                Err(Fault::new(text.len() - rest.len(), "this `)` closes nothing"))
            }
            _ => Ok(at),
        }
    }

    fn resume(&mut self, text: &[u8], _: usize, fault: usize) -> usize {
        let mut brackets =
            memchr::memchr_iter(b'(', &text[fault + 1..]).map(|index| fault + 1 + index);
        brackets.find(|&bracket| starts_line(text, bracket)).unwrap_or(text.len())
    }
}

impl Brackets {
    #[inline]
    fn starts_tree(&self, text: &[u8], bracket: usize) -> bool {
        starts_line(text, bracket) && (self.goes_by_lines || is_top(&text[bracket..]))
    }
}

/// Opens the node whose bracket is at `bracket`, and gives the end of its label.
#[inline(always)]
fn open(text: &[u8], bracket: usize, builder: &mut Builder<'_>) -> Result<usize> {
    let start = text.len() - text[bracket + 1..].trim_ascii_start().len();
    let end = token_end(text, start);
    let name = match category(&text[start..end]) {
        [] if builder.depth() == 1 => b"ROOT",
        category => category,
    };
    let symbol = builder.symbol(name, start)?;
    builder.open(symbol, bracket);
    if builder.keeps_attributes()
        && let Some(label) = builder.attribute(b"label", start)?
    {
        add_token(label, &ESCAPES[..LABEL_ESCAPES], text, start..end, builder);
    }
    Ok(end)
}

fn add_token(
    label: Label,
    escapes: &[(&str, &str)],
    text: &[u8],
    place: std::ops::Range<usize>,
    builder: &mut Builder<'_>,
) {
    let token = &text[place.clone()];
    if token.contains(&b'\\') || token.windows(3).any(|part| matches!(part, b"RB-" | b"RB=")) {
        let value = escapes
            .iter()
            .fold(token.to_vec(), |value, (escape, meant)| value.replace(escape, meant));
        builder.decoded_leaf(label, place.start, &value);
    } else {
        builder.leaf(label, place);
    }
}

#[inline(always)]
fn token_end(text: &[u8], start: usize) -> usize {
    start + text[start..].iter().take_while(|byte| !matches!(byte, 0..=b' ' | b'(' | b')')).count()
}

/// A label without its function tags and indices: `NP` of `NP-SBJ=2`, but all of `-NONE-`.
#[inline(always)]
fn category(label: &[u8]) -> &[u8] {
    let Some((&first, rest)) = label.split_first() else { return label };
    let is_mark = |byte: &u8| matches!(byte, b'-' | b'=');
    match rest.iter().position(is_mark) {
        Some(index) => &label[..1 + index + usize::from(is_mark(&first))],
        None => label,
    }
}

pub(super) fn is_filler(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'%' | b';', ..] | [b'*', b'x', b'*', ..])
}

/// Whether a text starts with a node that only wraps a whole tree.
fn is_top(text: &[u8]) -> bool {
    let Some(rest) = text.strip_prefix(b"(").map(<[u8]>::trim_ascii_start) else { return false };
    let end = token_end(rest, 0);
    end < rest.len() && matches!(&rest[..end], b"" | b"ROOT" | b"TOP" | b"VROOT" | b"S1")
}

/// The start of the last tree that has another before it.
pub(super) fn last_boundary(text: &[u8]) -> Option<usize> {
    line_starts_backwards(text).find(|&start| is_top(&text[start..])).or_else(|| {
        let (mut depth, mut last, mut from) = (0_usize, None, 0);
        for at in memchr::memchr2_iter(b'(', b')', text) {
            // Between trees, a bracket may be in a comment.
            let before = || text[from..at].rsplit(|byte| matches!(byte, b'\n' | b'\r')).next();
            if depth == 0 && before().is_some_and(|line| is_filler(line.trim_ascii_start())) {
                continue;
            }
            if depth == 0 && text[at] == b'(' && from > 0 {
                last = Some(at);
            }
            depth = if text[at] == b'(' { depth + 1 } else { depth.saturating_sub(1) };
            from = at + 1;
        }
        last
    })
}
