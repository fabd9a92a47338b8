//! Errors while they are still offsets, which are cheap to make and to throw away.

use super::characters;
use super::scan::InstructionSet;
use crate::read::Error;
use crate::read::error::excerpt;

pub(super) type Result<T, E = Box<Fault>> = std::result::Result<T, E>;

#[derive(Debug)]
pub(super) struct Fault {
    /// The place in the text that was being read, which may be that of an entity.
    pub(super) offset: usize,
    message: String,
    is_limit: bool,
    /// Whether the text ended inside some markup, so that more of it might mend the fault.
    pub(super) is_unclosed: bool,
}

impl Fault {
    #[cold]
    pub(super) fn new(offset: usize, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { offset, message: message.into(), is_limit: false, is_unclosed: false })
    }

    #[cold]
    pub(super) fn limit(offset: usize, message: String) -> Box<Fault> {
        Box::new(Fault { offset, message, is_limit: true, is_unclosed: false })
    }

    #[cold]
    pub(super) fn unclosed(opening: usize, what: &str) -> Box<Fault> {
        let message = format!("this {what} is never closed");
        Box::new(Fault { offset: opening, message, is_limit: false, is_unclosed: true })
    }

    /// Moves a fault from the text of an entity to the reference that led there.
    pub(super) fn in_entity(mut self: Box<Fault>, name: &str, reference: usize) -> Box<Fault> {
        (self.offset, self.is_unclosed) = (reference, false);
        if !self.is_limit {
            self.message += &format!(" (in the entity `{}`)", excerpt(name));
        }
        self
    }

    /// The first error in `text`. Characters are checked after the markup around them, so a bad
    /// one may come before this fault, or be its cause.
    pub(super) fn locate(self: Box<Fault>, text: &[u8]) -> Error {
        let read = 0..text.len().min(self.offset + 1);
        let first = characters::check(text, read, InstructionSet::best()).err().unwrap_or(self);
        Error { is_limit: first.is_limit, ..Error::at(text, first.offset, first.message) }
    }
}
