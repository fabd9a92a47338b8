//! Drives html5ever, and stops it at a limit or at the declaration of another encoding.

use std::cell::RefCell;

use encoding_rs::{Encoding, WINDOWS_1252, X_USER_DEFINED};
use html5ever::TokenizerResult;
use html5ever::buffer_queue::BufferQueue;
use html5ever::tokenizer::{Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts, TreeSink};

use super::dom::{Dom, Node};
use crate::interrupt;

/// The standard's algorithm looks through the open elements at most tags, so time grows with the
/// square of the depth. Chrome and Safari stop nesting at 512.
const DEPTH_LIMIT: usize = 4096;
/// The parser makes each unclosed formatting element again in every block, which can square the size.
/// It may make this many nodes, and one more for each byte.
const SPARE_NODES: usize = 1 << 20;
const CHUNK: usize = 256 << 10;

pub(super) enum Stop {
    /// The page must be read again in this encoding.
    Encoding(&'static Encoding),
    /// The line at which a limit was passed, and the message.
    Limit(u64, String),
}

/// Stands between the tokenizer and the tree builder.
struct Watcher {
    builder: TreeBuilder<usize, Dom>,
    size_limit: usize,
    stop: RefCell<Option<Stop>>,
}

/// Parses UTF-8 that was decoded from `guess`, if the encoding is not certain. Gives the nodes, and
/// whether it still is not.
pub(super) fn parse(
    text: &[u8],
    mut guess: Option<&'static Encoding>,
) -> Result<(Vec<Node>, bool), Stop> {
    let options = TreeBuilderOpts { scripting_enabled: false, ..TreeBuilderOpts::default() };
    let builder = TreeBuilder::new(Dom::new(), options);
    let watcher =
        Watcher { builder, size_limit: SPARE_NODES + text.len(), stop: RefCell::new(None) };
    let tokenizer =
        Tokenizer::new(watcher, TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() });
    let queue = BufferQueue::default();
    let text =
        simdutf8::basic::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Into::into);
    let mut rest = &*text;
    while !rest.is_empty() {
        interrupt::poll();
        let chunk;
        (chunk, rest) = rest.split_at(rest.floor_char_boundary(CHUNK));
        queue.push_back(chunk.into());
        loop {
            match tokenizer.feed(&queue) {
                TokenizerResult::Done => break,
                TokenizerResult::Script(_) => {}
                TokenizerResult::EncodingIndicator(label) => {
                    if let Some(declared) = declared(&label)
                        && guess.take().is_some_and(|guess| guess != declared)
                    {
                        return Err(Stop::Encoding(declared));
                    }
                }
            }
        }
        tokenizer.sink.stop.take().map_or(Ok(()), Err)?;
    }
    tokenizer.end();
    tokenizer.sink.stop.take().map_or(Ok(()), Err)?;
    Ok((tokenizer.sink.builder.sink.finish(), guess.is_some()))
}

/// A declaration that could be read as ASCII is wrong to say UTF-16, and is taken to mean UTF-8.
fn declared(label: &str) -> Option<&'static Encoding> {
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(if encoding == X_USER_DEFINED { WINDOWS_1252 } else { encoding.output_encoding() })
}

impl TokenSink for Watcher {
    type Handle = usize;

    /// `line` is where the token ends, and so where the next one starts.
    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<usize> {
        if matches!(token, Token::ParseError(_)) || self.stop.borrow().is_some() {
            return TokenSinkResult::Continue;
        }
        let result = self.builder.process_token(token, line);
        let dom = &self.builder.sink;
        let start = dom.line.replace(line);
        let passed = if dom.depth.get() > DEPTH_LIMIT {
            format!("elements nest past the limit of {DEPTH_LIMIT} levels for HTML")
        } else if dom.size.get() > self.size_limit {
            "unclosed formatting elements multiply past the limit of one node for each byte"
                .to_owned()
        } else {
            return result;
        };
        self.stop.replace(Some(Stop::Limit(start, passed)));
        result
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
