//! What a user should know about how an input was read.

/// How the note starts that says that HTML's named characters stood in for entities.
pub(super) const FROM_HTML: &str = "the external DTD is not read, so HTML's characters were used";

/// Notes, of which only the first on each topic is kept.
#[derive(Debug, Default)]
pub(crate) struct Notes(pub(crate) Vec<String>);

impl Notes {
    pub(crate) fn no_records(name: &str) -> String {
        format!("there are no records, as no element is named `{name}`")
    }

    /// Whether a note would be the same news for each file of a collection.
    pub(crate) fn is_general(note: &str) -> bool {
        note.starts_with(FROM_HTML)
    }
}

impl Extend<String> for Notes {
    fn extend<I: IntoIterator<Item = String>>(&mut self, notes: I) {
        for note in notes {
            if self.0.iter().all(|known| topic(known) != topic(&note)) {
                self.0.push(note);
            }
        }
    }
}

/// The words before the first thing that a note quotes from the input.
fn topic(note: &str) -> &str {
    note.split('`').next().unwrap_or(note)
}
