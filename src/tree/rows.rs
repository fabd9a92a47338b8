//! The columns that a reader fills: one row of 16 bytes for each node, in document order.

use std::ops::Range;

use super::{Label, NodeId};

/// Where a node stands in the source, and where its value is.
///
/// Nearly every value is a short stretch of the source, which packs into the word itself. For the
/// others the word is an index into [`Rows::details`].
#[derive(Clone, Copy, Debug)]
struct Place(u64);

impl Place {
    const DETAILED: u64 = 1 << 63;
    const LENGTH_BITS: u32 = 23;
    const LENGTH_LIMIT: u64 = 1 << Self::LENGTH_BITS;
    const START_LIMIT: u64 = Self::DETAILED >> Self::LENGTH_BITS;

    fn packed(source: &Range<usize>) -> Option<Place> {
        let (start, length) = (source.start as u64, source.len() as u64);
        (start < Self::START_LIMIT && length < Self::LENGTH_LIMIT)
            .then_some(Place(start << Self::LENGTH_BITS | length))
    }

    fn detail(self) -> Option<usize> {
        (self.0 & Self::DETAILED != 0).then_some((self.0 & !Self::DETAILED) as usize)
    }

    fn unpacked(self) -> Range<usize> {
        let start = (self.0 >> Self::LENGTH_BITS) as usize;
        start..start + (self.0 % Self::LENGTH_LIMIT) as usize
    }
}

#[derive(Clone, Debug)]
struct Detail {
    source: Range<usize>,
    /// The value's place in [`Rows::decoded`], if it differs from the source.
    decoded: Option<Range<usize>>,
}

/// The nodes of a tree or forest. An element is followed by its namespace declarations, then its
/// attributes, then its content.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub(super) labels: Vec<Label>,
    /// The number of rows in each node's subtree, its own included.
    pub(super) sizes: Vec<u32>,
    places: Vec<Place>,
    details: Vec<Detail>,
    decoded: Vec<u8>,
}

impl Rows {
    /// The most rows that one tree can have. A reader refuses a document that needs more.
    pub(crate) const LIMIT: usize = NodeId::MAX as usize - 1;

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    /// Adds a childless node whose value is `source`, as it stands. For an element that is the
    /// whole of its markup.
    #[inline]
    pub(crate) fn push(&mut self, label: Label, source: Range<usize>) {
        let place = self.place(source);
        self.push_row(label, place);
    }

    /// Adds a childless node that stands at `source` but has another value.
    pub(crate) fn push_decoded(&mut self, label: Label, source: Range<usize>, value: &[u8]) {
        let start = self.decoded.len();
        self.decoded.extend_from_slice(value);
        let place = self.detailed(source, Some(start..self.decoded.len()));
        self.push_row(label, place);
    }

    /// Makes all rows after `row` its subtree, and `source` its markup.
    #[inline]
    pub(crate) fn close(&mut self, row: usize, source: Range<usize>) {
        self.sizes[row] = (self.len() - row) as u32;
        self.places[row] = self.place(source);
    }

    pub(super) fn source(&self, node: NodeId) -> Range<usize> {
        let place = self.places[node as usize];
        place.detail().map_or(place.unpacked(), |index| self.details[index].source.clone())
    }

    #[inline]
    pub(super) fn value<'a>(&'a self, node: NodeId, source: &'a [u8]) -> &'a [u8] {
        let place = self.places[node as usize];
        match place.detail().map(|index| &self.details[index]) {
            None => &source[place.unpacked()],
            Some(Detail { decoded: Some(range), .. }) => &self.decoded[range.clone()],
            Some(Detail { source: range, .. }) => &source[range.clone()],
        }
    }

    /// Rows with the same values as these, for [`Rows::push_copy`] to fill.
    pub(super) fn empty_copy(&self) -> Rows {
        Rows { details: self.details.clone(), decoded: self.decoded.clone(), ..Rows::default() }
    }

    /// Adds a node of `original`, of which this is an [`Rows::empty_copy`], without its subtree.
    pub(super) fn push_copy(&mut self, original: &Rows, node: NodeId) {
        self.push_row(original.labels[node as usize], original.places[node as usize]);
    }

    #[inline]
    fn push_row(&mut self, label: Label, place: Place) {
        self.labels.push(label);
        self.sizes.push(1);
        self.places.push(place);
    }

    #[inline]
    fn place(&mut self, source: Range<usize>) -> Place {
        Place::packed(&source).unwrap_or_else(|| self.detailed(source, None))
    }

    #[cold]
    fn detailed(&mut self, source: Range<usize>, decoded: Option<Range<usize>>) -> Place {
        self.details.push(Detail { source, decoded });
        Place(Place::DETAILED | (self.details.len() - 1) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::{Kind, NameId};

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn offsets_and_lengths_reach_past_four_gibibytes() {
        let places = [0..0, 7..(1 << 23) + 6, 7..(1 << 23) + 7, 5 << 30..6 << 32, 1 << 40..1 << 41];
        let mut rows = Rows::default();
        for (node, place) in (0..).zip(places) {
            rows.push(Label::new(Kind::Text, NameId::NONE), place.clone());
            assert_eq!(rows.source(node), place);
        }
    }
}
