//! The fast loop, for plain text and for tags of a known shape.
//!
//! Each function gives the offset after what it read, or `None` with nothing changed if it met
//! anything else. The careful parser then reads the same thing from its start.

use super::builder::{Builder, Open, TEXT};
use super::characters::is_space;
use super::cursor::plain_reference;
use super::namespaces::Namespaces;
use super::parser::Parser;
use super::scan::{BLOCK, Scanner, Task, block_at};
use super::shapes::{Shapes, Step};

impl Parser<'_> {
    /// Reads what it can of the document, up to the first markup at or after `until`.
    pub(super) fn skim(&mut self, until: usize) {
        if let Some(instructions) = self.shared.tuning.instructions {
            self.cursor.pos = instructions.run(Skim {
                bytes: self.cursor.bytes,
                start: self.cursor.pos,
                until,
                least_depth: usize::from(!self.is_fragment),
                shapes: &self.shapes,
                namespaces: &mut self.namespaces,
                builder: &mut self.builder,
            });
        }
    }
}

struct Skim<'s, 'a> {
    bytes: &'a [u8],
    start: usize,
    until: usize,
    /// The number of open elements whose end tags are left to the careful parser.
    least_depth: usize,
    shapes: &'s Shapes,
    namespaces: &'s mut Namespaces,
    builder: &'s mut Builder<'a>,
}

impl Task for Skim<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run(mut self, scanner: impl Scanner) -> usize {
        let mut pos = self.start;
        loop {
            let Some(markup) = self.text(scanner, pos) else { return pos };
            if markup >= self.until {
                return markup;
            }
            let end = match self.bytes.get(markup + 1) {
                Some(b'/') => self.end_tag(scanner, markup),
                _ => self.start_tag(scanner, markup),
            };
            let Some(end) = end else { return markup };
            pos = end;
        }
    }
}

impl Skim<'_, '_> {
    /// The offset and value of the first byte from `pos` that is below `floor` or among `stops`.
    #[inline(always)]
    fn find<const N: usize>(
        &self,
        scanner: impl Scanner,
        mut pos: usize,
        floor: u8,
        stops: [u8; N],
    ) -> Option<(usize, u8)> {
        loop {
            let block = block_at(self.bytes, pos)?;
            let index = scanner.find(block, floor, stops);
            if index < BLOCK {
                return Some((pos + index, block[index]));
            }
            pos += BLOCK;
        }
    }

    #[inline(always)]
    fn text(&mut self, scanner: impl Scanner, start: usize) -> Option<usize> {
        if self.builder.keeps_text {
            return self.kept_text(scanner, start);
        }
        let mut pos = start;
        loop {
            pos = match self.find(scanner, pos, 0, [b'<', b'&', b']'])? {
                (end, b'<') => return Some(end),
                (stop, b'&') => stop + plain_reference(&self.bytes[stop..])?.1,
                (stop, _) if self.bytes[stop..].starts_with(b"]]>") => return None,
                (stop, _) => stop + 1,
            };
        }
    }

    #[inline(always)]
    fn kept_text(&mut self, scanner: impl Scanner, mut start: usize) -> Option<usize> {
        if self.bytes[start..].starts_with(b"\r\n") {
            start += 1;
        }
        let mut pos = start;
        let end = loop {
            pos = match self.find(scanner, pos, 0, [b'<', b'&', b']', b'\r'])? {
                (end, b'<') if !self.bytes[end..].starts_with(b"<![") => break end,
                (stop, b']') if !self.bytes[stop..].starts_with(b"]]>") => stop + 1,
                _ => return None,
            };
        };
        if start < end {
            self.builder.leaf(TEXT, start..end);
        }
        Some(end)
    }

    #[inline(always)]
    fn end_tag(&mut self, scanner: impl Scanner, pos: usize) -> Option<usize> {
        if self.builder.open.len() <= self.least_depth {
            return None;
        }
        let &Open { start, name_length, outer_bindings, .. } = self.builder.open.last()?;
        let (expected, found) = (block_at(self.bytes, start + 1)?, block_at(self.bytes, pos + 2)?);
        if scanner.common_prefix(expected, found) < name_length || *found.get(name_length)? != b'>'
        {
            return None;
        }
        let end = pos + "</>".len() + name_length;
        self.namespaces.truncate(outer_bindings);
        self.close(start, end);
        Some(end)
    }

    #[inline(always)]
    fn start_tag(&mut self, scanner: impl Scanner, start: usize) -> Option<usize> {
        let step =
            self.shapes.element(scanner, block_at(self.bytes, start + 1)?, self.namespaces)?;
        let (length, bindings) = (usize::from(step.length), self.namespaces.bindings().len());
        self.builder.open(start, length, bindings, step.name.label, step.keep);
        let end = self.rest_of_tag(scanner, step, start);
        if end.is_none() {
            self.builder.cancel();
        }
        end
    }

    #[inline(always)]
    fn rest_of_tag(
        &mut self,
        scanner: impl Scanner,
        element: &Step,
        start: usize,
    ) -> Option<usize> {
        let mut pos = start + 1 + usize::from(element.length);
        let mut step = element;
        loop {
            let mut byte = *self.bytes.get(pos)?;
            if is_space(byte) {
                while is_space(byte) {
                    pos += 1;
                    byte = *self.bytes.get(pos)?;
                }
                if byte != b'/' && byte != b'>' {
                    let block = block_at(self.bytes, pos)?;
                    step = self.shapes.attribute(scanner, step, block, self.namespaces)?;
                    pos = self.value(scanner, step, pos + usize::from(step.length))?;
                    continue;
                }
            }
            if !step.may_end {
                return None;
            } else if byte == b'>' {
                return Some(pos + 1);
            } else if byte != b'/' || *self.bytes.get(pos + 1)? != b'>' {
                return None;
            }
            self.close(start, pos + 2);
            return Some(pos + 2);
        }
    }

    /// Reads an attribute's value and closing quote.
    #[inline(always)]
    fn value(&mut self, scanner: impl Scanner, step: &Step, start: usize) -> Option<usize> {
        let stops = [step.quote, b'<', b'&'];
        if step.keep.itself {
            let (end, byte) = self.find(scanner, start, step.lowest_verbatim, stops)?;
            if byte != step.quote {
                return None;
            }
            self.builder.leaf(step.name.label, start..end);
            return Some(end + 1);
        }
        let mut pos = start;
        loop {
            let (stop, byte) = self.find(scanner, pos, 0, stops)?;
            if byte == step.quote {
                return Some(stop + 1);
            }
            pos = stop + plain_reference(&self.bytes[stop..])?.1;
        }
    }

    #[inline(always)]
    fn close(&mut self, start: usize, end: usize) {
        if let Some(row) = self.builder.close() {
            self.builder.rows.close(row, start..end);
        }
    }
}
