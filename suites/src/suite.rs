//! Reading a suite's cases and checking them on all cores.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::command::Treeski;

/// One line of a suite's file, less its `id`.
pub(crate) trait Case: DeserializeOwned + Send {
    /// Says why the case fails, if it does. The case's paths are relative to `folder`.
    fn check(&self, treeski: &Treeski, folder: &Path) -> Result<()>;
}

/// The id and result of each case, in the order of the file.
pub(crate) type Verdicts = Vec<(String, Result<()>)>;

/// Checks the cases at a path, or those whose id contains a text.
type Check = fn(&Treeski, &Path, Option<&str>) -> Result<Verdicts>;

pub(crate) struct Suite {
    pub(crate) name: &'static str,
    file: &'static str,
    check_file: Check,
}

impl Suite {
    /// The suite whose cases, of type `C`, are in `file` under the data folder.
    pub(crate) const fn of<C: Case>(name: &'static str, file: &'static str) -> Self {
        Self::new(name, file, check_file::<C>)
    }

    /// A suite that has its cases in its code, and their data at `file`.
    pub(crate) const fn new(name: &'static str, file: &'static str, check_file: Check) -> Self {
        Self { name, file, check_file }
    }

    /// Checks every case, or those whose id contains `only`.
    pub(crate) fn run(
        &self,
        treeski: &Treeski,
        data: &Path,
        only: Option<&str>,
    ) -> Result<Verdicts> {
        let file = data.join(self.file);
        (self.check_file)(treeski, &file, only)
            .with_context(|| format!("reading {}", file.display()))
    }
}

#[derive(Deserialize)]
struct Line<C> {
    id: String,
    #[serde(flatten)]
    case: C,
}

fn check_file<C: Case>(treeski: &Treeski, file: &Path, only: Option<&str>) -> Result<Verdicts> {
    let folder = file.parent().context("it is in no folder")?;
    let text = fs::read_to_string(file)?;
    let lines: Vec<Line<C>> =
        serde_json::Deserializer::from_str(&text).into_iter().collect::<Result<_, _>>()?;
    Ok(lines
        .into_par_iter()
        .filter(|line| only.is_none_or(|part| line.id.contains(part)))
        .map(|line| (line.id, line.case.check(treeski, folder)))
        .collect())
}
