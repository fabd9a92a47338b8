//! Where to go on after a fault among the records of XML.
//!
//! Ill-formed text has no one structure, so the aim is to invent no record: what looks like one
//! inside a broken record, or inside a comment, is skipped with it.

use memchr::memmem;

use super::characters::is_name_byte;

/// How the markup starts and ends in which `<` is only a character.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// Something that starts like a tag.
struct Tag<'a> {
    start: usize,
    name: &'a [u8],
    is_end_tag: bool,
    /// `None` if another `<` comes before its `>`.
    end: Option<usize>,
}

/// The end of the broken thing at the start of `text`, or `None` if that takes more text to tell.
///
/// A record reaches to the end tag that matches it by count, or else to that of its `parent`.
/// Anything else reaches to the first tag after its fault.
pub(super) fn end_of_broken(
    text: &[u8],
    fault: usize,
    record: &[u8],
    parent: &[u8],
) -> Option<usize> {
    let mut tag = next_tag(text, 0)?;
    let is_record = tag.start == 0 && !tag.is_end_tag && tag.name == record;
    let (mut open_records, mut open_parents) = (0_usize, 0_usize);
    loop {
        let is_after_fault = tag.start >= fault.max(1);
        let opens = !tag.is_end_tag && tag.end.is_some_and(|end| text[end - 2] != b'/');
        if !is_record && is_after_fault {
            return Some(tag.start);
        } else if is_record && tag.name == record {
            if !tag.is_end_tag && open_records == 0 && is_after_fault {
                return Some(tag.start);
            }
            open_records =
                (open_records + usize::from(opens)).saturating_sub(tag.is_end_tag.into());
            if open_records == 0 && tag.end.is_some_and(|end| end > fault) {
                return tag.end;
            }
        } else if tag.name == parent {
            if tag.is_end_tag && open_parents == 0 && is_after_fault {
                return Some(tag.start);
            }
            open_parents =
                (open_parents + usize::from(opens)).saturating_sub(tag.is_end_tag.into());
        }
        tag = next_tag(text, tag.start + 1)?;
    }
}

/// The first tag from `offset` on that is in no comment or the like, unless the text ends first.
fn next_tag(text: &[u8], mut offset: usize) -> Option<Tag<'_>> {
    let start = loop {
        offset += memchr::memchr(b'<', &text[offset..])?;
        let opaque = OPAQUE.iter().find(|(open, _)| text[offset..].starts_with(open.as_bytes()));
        let Some((open, close)) = opaque else { break offset };
        offset += open.len();
        offset += memmem::find(&text[offset..], close.as_bytes())? + close.len();
    };
    let is_end_tag = text.get(start + 1) == Some(&b'/');
    let rest = &text[start + 1 + usize::from(is_end_tag)..];
    let name = &rest[..rest.iter().take_while(|&&byte| is_name_byte(byte)).count()];
    let mut quote = None;
    let last = (start + 1..text.len()).find(|&index| {
        let byte = text[index];
        if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == byte) {
            quote = quote.xor(Some(byte));
        }
        byte == b'<' || (byte == b'>' && quote.is_none())
    })?;
    Some(Tag { start, name, is_end_tag, end: (text[last] == b'>').then_some(last + 1) })
}
