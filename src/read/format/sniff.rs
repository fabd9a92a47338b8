//! Tells a format from the start of a text.

use bstr::ByteSlice;

use crate::read::encoding::UTF8_MARK;
use crate::read::{Format, ptb};

pub(super) fn sniff(start: &[u8]) -> Option<Format> {
    let start = start.strip_prefix(UTF8_MARK).unwrap_or(start).trim_ascii_start();
    let lines = start.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut lines =
        lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty() && !ptb::is_filler(line));
    let first = lines.next().unwrap_or_default();
    let is_word = |line: &[u8]| line.starts_with(b"1") && line.find_iter("\t").count() > 1;
    Some(match (start.first()?, first) {
        (b'<', _) if is_html(start) => Format::Html,
        (b'<', _) => Format::Xml,
        (_, [b'(', ..]) => Format::Ptb,
        (_, line) if is_word(line) => Format::Conllu,
        (b'#', []) => Format::Conllu,
        (b'{' | b'[', line)
            if is_closed(line)
                && lines.next().is_some_and(is_closed)
                && !lines.any(|line| matches!(line, b"{" | b"[")) =>
        {
            Format::JsonLines
        }
        (b'{' | b'[' | b'"' | b'-' | b'0'..=b'9', _) => Format::Json,
        _ if ["true", "false", "null"].iter().any(|word| start.starts_with_str(word)) => {
            Format::Json
        }
        _ => return None,
    })
}

/// Whether a line is exactly one JSON value.
fn is_closed(line: &[u8]) -> bool {
    serde_json::from_slice::<serde_json::Value>(line).is_ok()
}

/// Whether the first thing after any comments is HTML's doctype or root element.
fn is_html(mut start: &[u8]) -> bool {
    while let Some((_, rest)) =
        start.strip_prefix(b"<!--").and_then(|comment| comment.split_once_str("-->"))
    {
        start = rest.trim_ascii_start();
    }
    let mut words = start[start.len().min(1)..]
        .split(|byte| byte.is_ascii_whitespace() || *byte == b'>')
        .filter(|word| !word.is_empty());
    let name = words.next().and_then(|word| {
        if word.eq_ignore_ascii_case(b"!doctype") { words.next() } else { Some(word) }
    });
    name.is_some_and(|name| name.eq_ignore_ascii_case(b"html"))
}
