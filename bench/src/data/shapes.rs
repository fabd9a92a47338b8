//! A very deep and a very wide tree, at any size.
//!
//! Each repeats a unit of four elements on both sides of a single `m`. A search for `m` is thus
//! long from nearly everywhere, and succeeds from half of the tree.

pub(crate) struct Shape {
    pub(crate) name: &'static str,
    /// The unit's markup before and after the units that it holds.
    unit: (&'static str, &'static str),
    /// The same for `m`.
    middle: (&'static str, &'static str),
    /// The axis along which the tree is long, and its converse.
    pub(crate) long_axes: [&'static str; 2],
    /// One step in that direction, in the algebra.
    pub(crate) algebra_step: &'static str,
    /// The same in XPath.
    pub(crate) xpath_step: &'static str,
    /// The same in rules.
    pub(crate) rules_step: &'static str,
}

pub(crate) const SHAPES: [Shape; 2] = [
    Shape {
        name: "deep",
        unit: ("<a k='1'><b/><c>", "</c><b/></a>"),
        middle: ("<m xmlns:p='urn:p'>", "</m>"),
        long_axes: ["descendant", "ancestor"],
        algebra_step: "edge",
        xpath_step: "child::*",
        rules_step: "Child",
    },
    Shape {
        name: "wide",
        unit: ("<a k='1'><b/></a><c xmlns:p='urn:p'/><b/>", ""),
        middle: ("<m/>", ""),
        long_axes: ["following-sibling", "preceding-sibling"],
        algebra_step: "next",
        xpath_step: "right::*",
        rules_step: "NextSibling",
    },
];

impl Shape {
    /// The tree with `repeats` units on each side of `m`: 8 × `repeats` + 2 elements.
    pub(crate) fn document(&self, repeats: usize) -> String {
        let (open, close) = (self.unit.0.repeat(repeats), self.unit.1.repeat(repeats));
        ["<r>", &open, self.middle.0, &open, &close, self.middle.1, &close, "</r>\n"].concat()
    }
}
