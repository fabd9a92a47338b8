//! A query engine for trees.

mod read;
mod tree;
