//! Errors while they are still offsets.

use super::Error;
use super::error::excerpt;

pub(super) type Result<T> = std::result::Result<T, Box<Fault>>;

#[derive(Debug)]
pub(super) struct Fault {
    pub(super) offset: usize,
    message: String,
    is_limit: bool,
}

impl Fault {
    #[cold]
    pub(super) fn new(offset: usize, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { offset, message: message.into(), is_limit: false })
    }

    #[cold]
    pub(super) fn limit(offset: usize, message: String) -> Box<Fault> {
        Box::new(Fault { offset, message, is_limit: true })
    }

    #[cold]
    pub(super) fn expected(what: &str, text: &[u8], offset: usize) -> Box<Fault> {
        let rest = &text[offset..];
        let word = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let found = match bstr::decode_utf8(rest) {
            (_, 0) => "nothing more".to_owned(),
            (_, length) => format!("`{}`", excerpt(&rest[..length.max(word)])),
        };
        Fault::new(offset, format!("expected {what}, found {found}"))
    }

    /// The error, counted from a place before it that is on `line`.
    pub(super) fn locate(self, text: &[u8], from: usize, line: usize) -> Error {
        let start = memchr::memrchr2(b'\n', b'\r', &text[..from]).map_or(0, |end| end + 1);
        let error = Error::at(&text[start..], self.offset - start, self.message);
        Error { offset: self.offset, line: line + error.line - 1, is_limit: self.is_limit, ..error }
    }
}
