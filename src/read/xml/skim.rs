//! The fast loop, for plain text and for tags of a known shape.
//!
//! Each function gives the offset after what it read, or `None` with nothing changed if it met
//! anything else. The careful parser then reads the same thing from its start.

use std::hint::cold_path;
use std::ops::Range;

use super::builder::{Builder, Open};
use super::cursor::plain_reference;
use super::entities::Ledger;
use super::namespaces::Namespaces;
use super::parser::Parser;
use super::scan::{BLOCK, Block, Blocks, Scanner, Task};
use super::shapes::{Guess, NO_END, Shapes, Step};
use crate::tree::Label;

impl<'a> Parser<'a> {
    /// Reads what it can of the document, up to the first markup at or after `until`.
    pub(super) fn skim(&mut self, until: usize) {
        if let Some(instructions) = self.shared.tuning.instructions {
            self.cursor.pos = instructions.run(self.skimmer(until));
        }
    }

    /// Reads the next tag, if it declares namespaces as an earlier one did.
    pub(super) fn skim_declaring_tag(&mut self) -> bool {
        let Some(instructions) = self.shared.tuning.instructions else { return false };
        let end = instructions.run(DeclaringTag(self.skimmer(usize::MAX)));
        end.inspect(|&end| self.cursor.pos = end).is_some()
    }

    fn skimmer(&mut self, until: usize) -> Skim<'_, 'a> {
        Skim {
            blocks: Blocks::new(self.cursor.bytes),
            start: self.cursor.pos,
            until,
            least_depth: self.floor + usize::from(!self.is_fragment),
            shapes: &self.shapes,
            namespaces: &mut self.namespaces,
            builder: &mut self.builder,
            ledger: &mut self.ledger,
        }
    }
}

struct Skim<'s, 'a> {
    blocks: Blocks<'a>,
    start: usize,
    until: usize,
    /// The number of open elements whose end tags are left to the careful parser.
    least_depth: usize,
    shapes: &'s Shapes,
    namespaces: &'s mut Namespaces,
    builder: &'s mut Builder<'a>,
    ledger: &'s mut Ledger,
}

impl Task for Skim<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run(mut self, scanner: impl Scanner) -> usize {
        let mut pos = self.start;
        let mut guess = self.shapes.first_guess();
        loop {
            let Some(markup) = self.text(scanner, pos) else { return pos };
            if markup >= self.until {
                return markup;
            }
            let end = match self.blocks.at(markup + 1) {
                Some([b'/', ..]) => {
                    guess.pass_end_tag();
                    self.end_tag(scanner, markup)
                }
                Some(block) => self.start_tag(scanner, markup, block, &mut guess),
                None => None,
            };
            let Some(end) = end else { return markup };
            pos = end;
        }
    }
}

/// This is a task of its own, to keep the main loop small.
struct DeclaringTag<'s, 'a>(Skim<'s, 'a>);

impl Task for DeclaringTag<'_, '_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, scanner: impl Scanner) -> Option<usize> {
        let DeclaringTag(mut skim) = self;
        let (start, depth) = (skim.start, skim.builder.open.len());
        let outer_bindings = skim.namespaces.bindings().len();
        for (opening, element) in skim.shapes.openings(skim.blocks.from(start)) {
            opening.bindings.iter().for_each(|&(prefix, uri)| skim.namespaces.bind(prefix, uri));
            let rest = start + opening.spelling.len();
            let end = match element.is_in_scope(skim.namespaces) {
                true => skim.element(scanner, element, start..rest, outer_bindings),
                false => None,
            };
            if skim.builder.open.len() == depth {
                skim.namespaces.truncate(outer_bindings);
            }
            if end.is_some() {
                return end;
            }
        }
        None
    }
}

impl<'s> Skim<'s, '_> {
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
            let block = self.blocks.at(pos)?;
            scanner.look_ahead(block);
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
            let (stop, byte) = self.find(scanner, pos, 0, [b'<', b'&', b']'])?;
            if byte == b'<' {
                return Some(stop);
            }
            cold_path();
            pos = match self.blocks.from(stop) {
                [b']', b']', b'>', ..] => return None,
                [b']', ..] => stop + 1,
                reference => stop + plain_reference(reference)?.1,
            };
        }
    }

    #[inline(always)]
    fn kept_text(&mut self, scanner: impl Scanner, mut start: usize) -> Option<usize> {
        if self.blocks.from(start).starts_with(b"\r\n") {
            start += 1;
        }
        let mut pos = start;
        let end = loop {
            pos = match self.find(scanner, pos, 0, [b'<', b'&', b']', b'\r'])? {
                (end, b'<') if !self.blocks.from(end).starts_with(b"<![") => break end,
                (stop, b']') if !self.blocks.from(stop).starts_with(b"]]>") => stop + 1,
                _ => return None,
            };
        };
        if start < end {
            self.builder.leaf(Label::TEXT, start..end);
        }
        Some(end)
    }

    #[inline(always)]
    fn end_tag(&mut self, scanner: impl Scanner, pos: usize) -> Option<usize> {
        if self.builder.open.len() <= self.least_depth {
            return None;
        }
        let &Open { start, name_length, outer_bindings, .. } = self.builder.open.last()?;
        let (expected, found) = (self.blocks.at(start + 1)?, self.blocks.at(pos + 2)?);
        if scanner.common_prefix(expected, found) < name_length || *found.get(name_length)? != b'>'
        {
            return None;
        }
        let end = pos + "</>".len() + name_length;
        self.namespaces.truncate(outer_bindings);
        self.close(start, end);
        Some(end)
    }

    /// Reads the tag at `start`, whose name `block` starts with.
    #[inline(always)]
    fn start_tag(
        &mut self,
        scanner: impl Scanner,
        start: usize,
        block: &Block,
        guess: &mut Guess<'s>,
    ) -> Option<usize> {
        let element = self.shapes.element(scanner, block, start, guess, self.namespaces)?;
        let name_end = start + 1 + usize::from(element.length);
        self.element(scanner, element, start..name_end, self.namespaces.bindings().len())
    }

    /// Reads on in a tag of which the part `seen` is known.
    #[inline(always)]
    fn element(
        &mut self,
        scanner: impl Scanner,
        element: &'s Step,
        seen: Range<usize>,
        outer_bindings: usize,
    ) -> Option<usize> {
        let Range { start, end: rest } = seen;
        if !element.makes_rows {
            let (end, is_empty) = self.rest_of_tag::<false>(scanner, element, rest)?;
            if !is_empty {
                self.open(element, start, outer_bindings);
            }
            return Some(end);
        }
        self.open(element, start, outer_bindings);
        let Some((end, is_empty)) = self.rest_of_tag::<true>(scanner, element, rest) else {
            self.builder.cancel();
            return None;
        };
        if is_empty {
            self.close(start, end);
        }
        Some(end)
    }

    /// Reads from after `step` to the end of the tag, and tells whether that ends the element too.
    #[inline(always)]
    fn rest_of_tag<const MAKES_ROWS: bool>(
        &mut self,
        scanner: impl Scanner,
        mut step: &'s Step,
        mut pos: usize,
    ) -> Option<(usize, bool)> {
        loop {
            // A control character may pass for white space, because it is refused when characters
            // are checked. Every byte that can start a name is above `>`.
            let &[byte, next, ..] = self.blocks.at(pos)?;
            if byte > b' ' {
                let is_empty = [byte, next] == *b"/>";
                let is_accepted = (is_empty || byte == b'>') && self.may_end(step);
                return is_accepted.then_some((pos + 1 + usize::from(is_empty), is_empty));
            } else if next <= b'>' {
                pos += 1;
                continue;
            }
            step =
                self.shapes.attribute(scanner, step, self.blocks.at(pos + 1)?, self.namespaces)?;
            pos += 1 + usize::from(step.length);
            pos = match MAKES_ROWS && step.keep.itself {
                true => self.kept_value(scanner, step, pos)?,
                false => self.value(scanner, step.quote, pos)?,
            };
        }
    }

    #[inline(always)]
    fn may_end(&mut self, step: &Step) -> bool {
        step.defaults_cost == 0
            || (step.defaults_cost != NO_END && self.ledger.try_spend(step.defaults_cost.into()))
    }

    /// Reads an attribute's value and closing quote.
    #[inline(always)]
    fn value(&self, scanner: impl Scanner, quote: u8, mut pos: usize) -> Option<usize> {
        loop {
            let (stop, byte) = self.find(scanner, pos, 0, [quote, b'<', b'&'])?;
            if byte == quote {
                return Some(stop + 1);
            }
            cold_path();
            pos = stop + plain_reference(self.blocks.from(stop))?.1;
        }
    }

    #[inline(always)]
    fn kept_value(&mut self, scanner: impl Scanner, step: &Step, start: usize) -> Option<usize> {
        let (end, byte) =
            self.find(scanner, start, step.lowest_verbatim, [step.quote, b'<', b'&'])?;
        if byte != step.quote {
            return None;
        }
        self.builder.leaf(step.name.label, start..end);
        Some(end + 1)
    }

    #[inline(always)]
    fn open(&mut self, element: &Step, start: usize, outer_bindings: usize) {
        let length = usize::from(element.length);
        self.builder.open(start, length, outer_bindings, element.name.label, element.keep);
    }

    #[inline(always)]
    fn close(&mut self, start: usize, end: usize) {
        if let Some(row) = self.builder.close() {
            self.builder.rows.close(row, start..end);
        }
    }
}
