//! A query engine for trees.

mod algebra;
mod automata;
mod eval;
mod read;
mod syntax;
mod tree;
