//! Writes JSON.

use bstr::ByteSlice;

/// Writes valid JSON again, without the white space between its tokens.
pub(in crate::output) fn write_compact(json: &[u8], out: &mut Vec<u8>) {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for &byte in json {
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        if is_in_string || !byte.is_ascii_whitespace() {
            out.push(byte);
        }
    }
}

pub(in crate::output) fn write_string(text: &[u8], out: &mut Vec<u8>) {
    // Writing a string to memory cannot fail.
    let _ = serde_json::to_writer(out, &text.to_str_lossy());
}

/// Escapes the control characters that JSON allows in a string, but that a terminal may act on.
pub(in crate::output) fn escape_controls(json: &[u8]) -> Vec<u8> {
    let escaped = |character: char| match character {
        '\x7F'..='\u{9F}' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    json.chars().map(escaped).collect::<String>().into_bytes()
}
