//! Runs every `console` example of the manual, and the snapshots of the command's messages.
//!
//! `TRYCMD=overwrite cargo test --test docs` rewrites the expected outputs.

#[test]
fn examples_print_what_the_manual_shows() {
    let treeski = std::path::Path::new(env!("CARGO_BIN_EXE_treeski"));
    trycmd::TestCases::new()
        .register_bin("treeski", treeski)
        .case("README.md")
        .case("docs/*.md")
        .case("tests/cli/snapshots/*.md");
}
