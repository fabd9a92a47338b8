//! Turns bytes into trees.
