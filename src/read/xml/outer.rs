//! What comes before and after the root element.

use super::builder::Builder;
use super::cursor::Cursor;
use super::declaration::Declaration;
use super::dtd::Dtd;
use super::entities::Ledger;
use super::fault::Result;
use crate::read::Options;

/// Reads from after the XML declaration up to the root element.
pub(super) fn prolog(
    cursor: &mut Cursor,
    declaration: &Declaration,
    options: &Options,
    builder: &mut Builder,
    ledger: &mut Ledger,
) -> Result<Dtd> {
    miscellany(cursor, builder)?;
    let dtd = Dtd::read(cursor, declaration.is_standalone, options.dtd.as_deref(), ledger)?;
    miscellany(cursor, builder)?;
    match cursor.rest() {
        [] => Err(cursor.fault("the document has no root element")),
        [b'<', b'!', ..] => {
            Err(cursor.fault("`<!` must start a comment here, or the only `<!DOCTYPE`"))
        }
        [b'<', b'/', ..] => Err(cursor.fault("this end tag has no start tag")),
        [b'<', ..] => Ok(dtd),
        _ => Err(cursor.expected("the root element")),
    }
}

/// Reads from after the root element to the end.
pub(super) fn epilog(cursor: &mut Cursor, builder: &mut Builder) -> Result<()> {
    miscellany(cursor, builder)?;
    match cursor.rest() {
        [] => Ok(()),
        [b'<', b'/', ..] => Err(cursor.fault("this end tag has no start tag")),
        [b'<', rest @ ..] if !rest.starts_with(b"!") => {
            Err(cursor.fault("a document can have only one root element"))
        }
        _ => Err(cursor.expected("nothing after the root element")),
    }
}

fn miscellany(cursor: &mut Cursor, builder: &mut Builder) -> Result<()> {
    cursor.skip_space();
    while builder.comment_or_instruction(cursor, None)? {
        cursor.skip_space();
    }
    Ok(())
}
