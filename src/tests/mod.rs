//! Checks the engine against the reference evaluator.
