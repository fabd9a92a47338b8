//! String values.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Kind, NodeId, Tree};

/// Keeps the string values of nested elements from taking quadratic time.
#[derive(Debug, Default)]
pub(super) struct TextIndex {
    /// The rows and bytes that have been gathered from large subtrees.
    work: AtomicUsize,
    joined: OnceLock<JoinedText>,
}

/// All text of a document in one piece, of which every element's string value is a slice.
#[derive(Debug)]
struct JoinedText {
    bytes: Vec<u8>,
    /// How many bytes come before each row, and before the end.
    offsets: Vec<usize>,
}

/// A subtree of up to this many rows is cheaper to read than to account for.
const SMALL_SUBTREE: u32 = 32;
/// The most room that is set aside for a string value before its length is known.
const MOST_RESERVED: usize = 4096;

impl Tree {
    /// The XPath string value of a node, in UTF-8.
    #[inline]
    pub(crate) fn string_value(&self, node: NodeId) -> Cow<'_, [u8]> {
        if !self.kind(node).is_branch() {
            return Cow::Borrowed(self.value(node));
        }
        let size = self.end(node) - node;
        if size <= SMALL_SUBTREE {
            return self.gather_text(node);
        }
        // Joining costs one pass, so it pays once gathering has cost as much.
        if self.text.work.load(Ordering::Relaxed) <= self.len() as usize + self.source().len() / 8 {
            let text = self.gather_text(node);
            self.text.work.fetch_add(size as usize + text.len() / 8, Ordering::Relaxed);
            return text;
        }
        let JoinedText { bytes, offsets } = self.text.joined.get_or_init(|| self.join_text());
        Cow::Borrowed(&bytes[offsets[node as usize]..offsets[self.end(node) as usize]])
    }

    /// Brings the starts of some nodes' string values into the cache.
    ///
    /// They lie far apart in the source, and in a loop as tight as this one the processor fetches many
    /// at once, where reading each as it is needed would wait for one after another.
    pub(crate) fn prefetch_text(&self, nodes: &[NodeId]) {
        const BATCH: usize = 64;
        let source = self.source();
        for nodes in nodes.chunks(BATCH) {
            let mut values: [&[u8]; BATCH] = [&[]; BATCH];
            for (value, &node) in values.iter_mut().zip(nodes) {
                let leaf = node + u32::from(self.end(node) > node + 1);
                *value = self.rows.value(leaf, source);
            }
            std::hint::black_box(
                values.iter().filter_map(|value| value.first()).fold(0, |all, byte| all | byte),
            );
        }
    }

    fn gather_text(&self, branch: NodeId) -> Cow<'_, [u8]> {
        let source = self.source();
        let rows = (branch + 1..self.end(branch)).filter(|&row| self.kind(row) == Kind::Text);
        let mut texts = rows.map(|row| self.rows.value(row, source));
        let first = texts.next().unwrap_or_default();
        let Some(second) = texts.next() else { return Cow::Borrowed(first) };
        // The markup is nearly always longer than its text.
        let mut text = Vec::with_capacity(self.rows.value(branch, source).len().min(MOST_RESERVED));
        [first, second].into_iter().chain(texts).for_each(|part| text.extend_from_slice(part));
        Cow::Owned(text)
    }

    fn join_text(&self) -> JoinedText {
        let mut bytes = Vec::new();
        let mut offsets = Vec::with_capacity(self.len() as usize + 1);
        for row in 0..self.len() {
            offsets.push(bytes.len());
            if self.kind(row) == Kind::Text {
                bytes.extend_from_slice(self.value(row));
            }
        }
        offsets.push(bytes.len());
        JoinedText { bytes, offsets }
    }
}
