//! Runs every `console` example of the manual, and the snapshots of the command's messages.
//!
//! An example is a line `$ treeski …`, then `? STATUS` unless that is 0, then what is printed, then
//! an empty line. `TREESKI_OVERWRITE=1 cargo test manual` writes in what the command prints now.

use std::fs;
use std::path::PathBuf;

use crate::treeski;

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "tests/cli/snapshots"].map(|folder| fs::read_dir(folder).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension() == Some("md".as_ref()))
        .chain(["README.md".into()])
        .collect()
}

/// The page as it should read, and how many examples it has.
fn with_true_outputs(page: &str) -> (String, usize) {
    let (mut text, mut examples, mut is_in_block) = (String::new(), 0, false);
    for line in page.lines() {
        if line.starts_with("```") {
            is_in_block = line == "```console";
        } else if is_in_block {
            let Some(command) = line.strip_prefix("$ ") else { continue };
            let words = shlex::split(command).unwrap();
            assert_eq!(words[0], "treeski", "{line}");
            let run = treeski(&Vec::from_iter(words[1..].iter().map(String::as_str)), "");
            let status =
                if run.status == 0 { String::new() } else { format!("? {}\n", run.status) };
            text +=
                &format!("{line}\n{status}{}{}\n", run.stdout.replace("\r\n", "\n"), run.stderr);
            examples += 1;
            continue;
        }
        text += &format!("{line}\n");
    }
    (text, examples)
}

#[test]
fn examples_print_what_the_manual_shows() {
    let mut examples = 0;
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let (expected, count) = with_true_outputs(&page);
        examples += count;
        if std::env::var_os("TREESKI_OVERWRITE").is_some() {
            fs::write(&path, expected).unwrap();
            continue;
        }
        for (number, (shown, printed)) in (1..).zip(page.lines().zip(expected.lines())) {
            assert_eq!(shown, printed, "{}:{number}", path.display());
        }
    }
    assert!(examples > 0);
}
