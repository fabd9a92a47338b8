//! Where to cut a stream of XML.
//!
//! Any cut before a `<` or after a `>` is safe: if it falls inside markup, the reader finds that
//! unclosed and reads it again with the next batch. A cut between records spares it that.

use memchr::memmem;

use super::characters::is_name_byte;

/// How much of the end of a text is searched first.
const WINDOW: usize = 16 << 10;

/// The last place where `text` can be cut.
pub(crate) fn last_cut(text: &[u8]) -> Option<usize> {
    memchr::memrchr(b'>', text).map(|index| index + 1)
}

/// The last place where `text` can be cut that is not after `offset`.
pub(crate) fn cut_before(text: &[u8], offset: usize) -> usize {
    let opening = memchr::memrchr(b'<', &text[..text.len().min(offset + 1)]);
    opening.max(last_cut(&text[..offset])).unwrap_or(0)
}

/// A late place in `text` that looks to be outside every element called `name`.
pub(crate) fn likely_boundary(text: &[u8], name: &str) -> Option<usize> {
    let window = text.len().saturating_sub(WINDOW);
    shallowest(text, window, name).or_else(|| shallowest(text, 0, name))
}

/// The last of the least nested places beside what look like tags of `name`, from `start` on.
fn shallowest(text: &[u8], start: usize, name: &str) -> Option<usize> {
    let (mut depth, mut best) = (0_isize, None);
    for index in memmem::find_iter(&text[start..], name).map(|index| start + index) {
        let (before, after) = (&text[..index], &text[index + name.len()..]);
        if !matches!(before, [.., b'<'] | [.., b'<', b'/'])
            || after.first().is_none_or(|&byte| is_name_byte(byte))
        {
            continue;
        }
        let close = memchr::memchr2(b'>', b'<', after).filter(|&close| after[close] == b'>');
        let end = close.map(|close| index + name.len() + close + 1);
        let candidate = match end {
            Some(end) if before.ends_with(b"/") => {
                depth -= 1;
                (depth, end)
            }
            Some(end) if text[..end].ends_with(b"/>") => (depth, end),
            _ if before.ends_with(b"/") => continue,
            _ => {
                depth += 1;
                (depth - 1, index - 1)
            }
        };
        best = best.filter(|&(least, _)| least < candidate.0).or(Some(candidate));
    }
    best.map(|(_, cut)| cut)
}
