//! The forms that print each result by itself, followed by a newline.

use std::io;

use anstyle::AnsiColor;

use super::markup::Serializer;
use super::sink::write_escaped;
use super::{Printer, Sink, write_path};
use crate::tree::{Kind, NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Auto,
    Text,
    Markup,
    Path,
}

pub(crate) struct Lines<'t, 's, 'o> {
    document: &'t Tree,
    /// The tree that results are nodes of: the document's own, or its copy with namespace nodes.
    evaluated: &'t Tree,
    form: Form,
    sink: &'s mut Sink<'o>,
    serializer: Serializer<'t>,
    scratch: Vec<u8>,
}

impl<'t, 's, 'o> Lines<'t, 's, 'o> {
    pub(crate) fn new(
        document: &'t Tree,
        evaluated: &'t Tree,
        form: Form,
        sink: &'s mut Sink<'o>,
    ) -> Self {
        Lines {
            document,
            evaluated,
            form,
            sink,
            serializer: Serializer::new(document),
            scratch: Vec::new(),
        }
    }

    fn line_number(&self, node: NodeId) -> Option<usize> {
        self.sink.style.line_numbers.then(|| self.evaluated.line(node))
    }
}

impl Printer for Lines<'_, '_, '_> {
    fn node(&mut self, node: NodeId) -> io::Result<()> {
        let number = self.line_number(node);
        let (tree, node) = self.document.own_node(self.evaluated, node);
        let text = match (self.form, tree.kind(node)) {
            (Form::Text, _) | (Form::Auto, Kind::Attribute | Kind::Namespace | Kind::Text) => {
                return self.sink.line(number, |sink| sink.data(&tree.string_value(node)));
            }
            (Form::Auto, kind) if kind.is_branch() => tree.value(node).trim_ascii_end(),
            (Form::Auto | Form::Markup | Form::Path, _) => {
                self.scratch.clear();
                match self.form {
                    Form::Path => write_path(tree, node, &mut self.scratch),
                    _ => self.serializer.write(tree, node, &mut self.scratch),
                }
                &self.scratch
            }
        };
        let is_markup = self.form != Form::Path && !tree.kind(node).is_in_tag();
        self.sink
            .line(number, |sink| if is_markup { write_markup(text, sink) } else { sink.data(text) })
    }

    fn tuple(&mut self, nodes: &[NodeId]) -> io::Result<()> {
        let number = nodes.first().and_then(|&node| self.line_number(node));
        self.sink.line(number, |sink| {
            for (index, &node) in nodes.iter().enumerate() {
                let (tree, node) = self.document.own_node(self.evaluated, node);
                self.scratch.clear();
                match self.form {
                    Form::Auto | Form::Text => {
                        self.scratch.extend_from_slice(&tree.string_value(node))
                    }
                    Form::Markup => self.serializer.write(tree, node, &mut self.scratch),
                    Form::Path => write_path(tree, node, &mut self.scratch),
                }
                sink.raw(if index == 0 { b"" } else { b"\t" })?;
                write_escaped(&self.scratch, cell_escape, |piece| sink.data(piece))?;
            }
            Ok(())
        })
    }

    fn scalar(&mut self, text: &[u8]) -> io::Result<()> {
        self.sink.line(None, |sink| sink.data(text))
    }
}

fn cell_escape(byte: u8) -> Option<&'static str> {
    match byte {
        b'\\' => Some(r"\\"),
        b'\t' => Some(r"\t"),
        b'\n' => Some(r"\n"),
        b'\r' => Some(r"\r"),
        _ => None,
    }
}

/// Writes markup with its line ends as XML reads them, and its tags in colour if that is wanted.
fn write_markup(mut markup: &[u8], sink: &mut Sink<'_>) -> io::Result<()> {
    let mut is_in_tag = false;
    loop {
        let stop = match (sink.style.color, is_in_tag) {
            (false, _) => memchr::memchr(b'\r', markup),
            (true, false) => memchr::memchr2(b'\r', b'<', markup),
            (true, true) => memchr::memchr2(b'\r', b'>', markup)
                .map(|index| index + usize::from(markup[index] == b'>')),
        };
        let (piece, rest) = markup.split_at(stop.unwrap_or(markup.len()));
        if is_in_tag {
            sink.colored(AnsiColor::Blue, piece)?
        } else {
            sink.data(piece)?
        }
        is_in_tag = if is_in_tag { !piece.ends_with(b">") } else { rest.starts_with(b"<") };
        markup = match rest {
            [] => return Ok(()),
            [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => sink.raw(b"\n").map(|()| rest)?,
            _ => rest,
        };
    }
}
