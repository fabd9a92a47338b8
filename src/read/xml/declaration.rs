//! The XML declaration, and the encoding that it and the first bytes give (XML 1.0, appendix F).

use std::sync::Arc;

use super::characters::is_name_byte;
use super::cursor::Cursor;
use super::fault::{Fault, Result};
use crate::read::Error;
use crate::read::encoding::{Encoding, UTF8_MARK};
use crate::read::error::excerpt;
use crate::tree::Source;

pub(super) struct Declaration {
    /// The offset after the byte-order mark and the declaration, either of which may be missing.
    pub(super) end: usize,
    pub(super) is_standalone: bool,
    /// The encoding that is named, and the offset of its name.
    encoding: Option<(Encoding, usize)>,
}

/// Converts a document to UTF-8 unless it is that already, and reads its declaration.
pub(super) fn decode(mut source: Source) -> Result<(Source, Declaration), Error> {
    let bytes = (*source).as_ref();
    if bytes.starts_with(b"\x4C\x6F\xA7\x94") {
        return Err(Error::at(bytes, 0, "the encoding EBCDIC is not supported".to_owned()));
    }
    let evident = Encoding::marked(bytes).or_else(|| unmarked(bytes));
    if let Some(wide) = evident.filter(|encoding| encoding.width() > 1) {
        source = Arc::new(wide.decode(bytes)?);
    }
    let text = (*source).as_ref();
    let declaration = Declaration::read(text).map_err(|fault| fault.locate(text))?;
    let Some((declared, offset)) = declaration.encoding else { return Ok((source, declaration)) };
    let agrees = match evident {
        Some(evident) if evident.width() == 1 => declared == evident,
        _ => declared.width() == evident.map_or(1, Encoding::width),
    };
    if !agrees {
        let actual = evident.map_or("an 8-bit encoding", Encoding::name);
        let declared = excerpt(Cursor::in_source(text, offset).take_while(is_name_byte));
        let message = format!("the document is in {actual}, but declares {declared}");
        return Err(Error::at(text, offset, message));
    }
    let is_same = matches!(declared, Encoding::Ascii | Encoding::Iso(_)) && text.is_ascii();
    if evident.is_none() && declared != Encoding::UTF8 && !is_same {
        source = Arc::new(declared.decode(text)?);
    }
    Ok((source, declaration))
}

/// Recognises UTF-16 and UTF-32 by the zeros around the first character, which must be ASCII.
fn unmarked(bytes: &[u8]) -> Option<Encoding> {
    let is_first = |byte: &u8| b"< \t\r\n".contains(byte);
    match bytes {
        [0, 0, 0, byte, ..] if is_first(byte) => Some(Encoding::Utf32 { is_big_endian: true }),
        [byte, 0, 0, 0, ..] if is_first(byte) => Some(Encoding::Utf32 { is_big_endian: false }),
        [0, byte, ..] if is_first(byte) => Some(Encoding::UTF16_BE),
        [byte, 0, ..] if is_first(byte) => Some(Encoding::UTF16_LE),
        _ => None,
    }
}

impl Declaration {
    fn read(text: &[u8]) -> Result<Declaration> {
        let start = if text.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 };
        let mut declaration = Declaration { end: start, is_standalone: false, encoding: None };
        let mut cursor = Cursor::in_source(text, start);
        if !cursor.eat("<?xml") || cursor.peek().is_some_and(is_name_byte) {
            return Ok(declaration);
        }
        let Some((version, offset)) = field(&mut cursor, "version")? else {
            cursor.skip_space();
            return Err(cursor.expected("`version`"));
        };
        let minor = version.strip_prefix(b"1.").unwrap_or_default();
        if minor.is_empty() || !minor.iter().all(u8::is_ascii_digit) {
            let message = format!("expected the version `1.0`, found `{}`", excerpt(version));
            return Err(Fault::new(offset, message));
        }
        if let Some((name, offset)) = field(&mut cursor, "encoding")? {
            let is_name = name.first().is_some_and(u8::is_ascii_alphabetic)
                && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(byte));
            let known = str::from_utf8(name).ok().filter(|_| is_name).and_then(Encoding::named);
            let encoding = known.ok_or_else(|| {
                Fault::new(offset, format!("the encoding `{}` is not supported", excerpt(name)))
            })?;
            declaration.encoding = Some((encoding, offset));
        }
        match field(&mut cursor, "standalone")? {
            None | Some((b"no", _)) => {}
            Some((b"yes", _)) => declaration.is_standalone = true,
            Some((_, offset)) => return Err(Fault::new(offset, "expected `yes` or `no`")),
        }
        cursor.skip_space();
        cursor.expect("?>")?;
        Ok(Declaration { end: cursor.pos, ..declaration })
    }
}

/// Reads ` name="value"` if it comes next, and gives the value and its offset.
fn field<'a>(cursor: &mut Cursor<'a>, name: &str) -> Result<Option<(&'a [u8], usize)>> {
    let mut ahead = *cursor;
    if !(ahead.skip_space() && ahead.eat(name)) {
        return Ok(None);
    }
    ahead.equals()?;
    let value = ahead.quoted()?;
    *cursor = ahead;
    Ok(Some((&cursor.bytes[value.clone()], value.start)))
}
