//! Reads one value into a tree. The builder's open nodes are the only stack.

use super::string::{self, Decoder};
use crate::read::builder::Builder;
use crate::read::fault::{Fault, Result};
use crate::tree::Label;

pub(super) struct Parser<'p, 'a> {
    pub(super) text: &'p [u8],
    pub(super) at: usize,
    pub(super) builder: &'p mut Builder<'a>,
    pub(super) strings: &'p mut Decoder,
}

impl Parser<'_, '_> {
    /// Reads the value of the document node, and gives its end.
    pub(super) fn document(mut self) -> Result<usize> {
        loop {
            let mut is_first = self.value()?;
            // Each turn ends a value, and the last finds the place of the next one.
            let is_object = loop {
                if !is_first {
                    if self.builder.depth() == 1 {
                        return Ok(self.at);
                    }
                    self.builder.close(self.at);
                }
                let is_object =
                    self.builder.innermost_start().is_some_and(|start| self.text[start] == b'{');
                match (self.skip_space(), is_object) {
                    (Some(b'}'), true) | (Some(b']'), false) => self.at += 1,
                    _ if is_first => break is_object,
                    (Some(b','), _) => {
                        self.at += 1;
                        break is_object;
                    }
                    (_, true) => return Err(self.expected("`,` or `}`")),
                    (_, false) => return Err(self.expected("`,` or `]`")),
                }
                is_first = false;
            };
            self.open_child(is_object)?;
        }
    }

    /// Opens the element of a member or an item, and stops before its value.
    #[inline(always)]
    fn open_child(&mut self, is_member: bool) -> Result<()> {
        let symbol = if is_member {
            if self.skip_space() != Some(b'"') {
                return Err(self.expected("a key in double quotes"));
            }
            let start = self.at;
            let (end, has_escapes) = string::scan(self.text, start)?;
            let key = &self.text[start + 1..end - 1];
            let symbol = self
                .builder
                .symbol(if has_escapes { self.strings.decode(key) } else { key }, start)?;
            self.at = end;
            if self.skip_space() != Some(b':') {
                return Err(self.expected("`:`"));
            }
            self.at += 1;
            symbol
        } else {
            self.builder.symbol(b"_", self.at)?
        };
        self.skip_space();
        self.builder.open(symbol, self.at);
        Ok(())
    }

    /// Reads a scalar, or the bracket that opens a container. Returns whether it was the latter.
    #[inline(always)]
    fn value(&mut self) -> Result<bool> {
        let start = self.at;
        match self.text.get(start) {
            Some(b'"') => return self.string().map(|()| false),
            Some(&bracket @ (b'{' | b'[')) => {
                self.add_type(if bracket == b'{' { "object" } else { "array" })?;
                self.at += 1;
                return Ok(true);
            }
            Some(b'-' | b'0'..=b'9') => self.add_type("number").and_then(|()| self.number())?,
            Some(b't') => self.literal("true", "boolean")?,
            Some(b'f') => self.literal("false", "boolean")?,
            _ => self.literal("null", "null")?,
        }
        if self.builder.keeps_text() {
            self.builder.leaf(Label::TEXT, start..self.at);
        }
        Ok(false)
    }

    #[inline(always)]
    fn add_type(&mut self, name: &str) -> Result<()> {
        if self.builder.keeps_attributes()
            && let Some(label) = self.builder.attribute(b"type", self.at)?
        {
            self.builder.decoded_leaf(label, self.at, name.as_bytes());
        }
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self) -> Result<()> {
        self.add_type("string")?;
        let (end, has_escapes) = string::scan(self.text, self.at)?;
        let content = self.at + 1..end - 1;
        self.at = end;
        if content.is_empty() || !self.builder.keeps_text() && !self.builder.may_print() {
            return Ok(());
        }
        if has_escapes {
            self.builder.decoded_leaf(
                Label::TEXT,
                content.start,
                self.strings.decode(&self.text[content]),
            );
        } else {
            self.builder.leaf(Label::TEXT, content);
        }
        Ok(())
    }

    #[inline(always)]
    fn literal(&mut self, word: &str, type_name: &str) -> Result<()> {
        if !self.text[self.at..].starts_with(word.as_bytes()) {
            return Err(self.expected("a value"));
        }
        self.add_type(type_name)?;
        self.at += word.len();
        Ok(())
    }

    #[inline]
    fn number(&mut self) -> Result<()> {
        self.eat(b"-");
        if !self.eat(b"0") {
            self.digits()?;
        }
        if self.eat(b".") {
            self.digits()?;
        }
        if self.eat(b"eE") {
            self.eat(b"+-");
            self.digits()?;
        }
        Ok(())
    }

    #[inline]
    fn digits(&mut self) -> Result<()> {
        let count = self.text[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        if count == 0 { Err(self.expected("a digit")) } else { Ok(()) }
    }

    /// Takes the next byte if it is one of these.
    #[inline(always)]
    fn eat<const N: usize>(&mut self, bytes: &[u8; N]) -> bool {
        let is_there =
            self.text.get(self.at).is_some_and(|next| bytes.iter().any(|byte| byte == next));
        self.at += usize::from(is_there);
        is_there
    }

    /// Gives the byte that the white space ends at.
    #[inline(always)]
    fn skip_space(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn expected(&self, what: &str) -> Box<Fault> {
        Fault::expected(what, self.text, self.at)
    }
}
