//! The other XPath tools: how each is installed and called.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::answer::{self, Form};
use crate::install;
use crate::race::{Bench, Entrant};

/// What `--peers` accepts.
pub(crate) const NAMES: &[&str] =
    &["pugixml", "sxq", "xmllint", "saxon", "jaq", "mona", "sqlite", "tregex"];

/// An installed XPath tool.
pub(crate) enum Peer {
    Pugixml(PathBuf),
    Sxq(PathBuf),
    Xmllint,
    Saxon,
}

impl Peer {
    /// Installs the peers that are to be timed, and returns them with their names.
    pub(crate) fn chosen(bench: &Bench) -> Result<Vec<(&'static str, Self)>> {
        type Install = fn(&Bench) -> Result<Peer>;
        let all: [(_, Install); 4] = [
            ("pugixml", Self::pugixml),
            ("sxq", Self::sxq),
            ("xmllint", |_| Self::xmllint()),
            ("saxon", |_| Self::saxon()),
        ];
        let chosen = all.into_iter().filter(|(name, _)| bench.wants(name));
        chosen.map(|(name, install)| Ok((name, install(bench)?))).collect()
    }

    fn pugixml(bench: &Bench) -> Result<Self> {
        install::apt(&["g++", "libpugixml-dev"])?;
        let source = crate::checkout().join("bench/pugixml.cpp");
        let driver = bench.dir().join("pugixml");
        let modified = |file: &Path| file.metadata().and_then(|data| data.modified()).ok();
        if modified(&driver) < modified(&source) {
            let mut compile = Command::new("g++");
            compile.args(["-O2", "-static", "-o"]).arg(&driver).arg(source).arg("-lpugixml");
            install::run(&mut compile)?;
        }
        Ok(Self::Pugixml(driver))
    }

    fn sxq(bench: &Bench) -> Result<Self> {
        Ok(Self::Sxq(install::cargo(bench.dir(), "simdxml-cli", "0.1.0")?.join("sxq")))
    }

    pub(crate) fn xmllint() -> Result<Self> {
        install::apt(&["libxml2-utils"]).map(|()| Self::Xmllint)
    }

    pub(crate) fn saxon() -> Result<Self> {
        install::apt(&["default-jre-headless", "libsaxonhe-java"]).map(|()| Self::Saxon)
    }

    /// The command by which this tool prints the result of `query` in the given form.
    pub(crate) fn search(&self, form: Form, query: &str, file: &Path) -> Entrant {
        let program = match self {
            Self::Pugixml(program) | Self::Sxq(program) => program,
            Self::Xmllint => Path::new("xmllint"),
            Self::Saxon => Path::new("java"),
        };
        let mut entrant = Entrant::peer(program, form.reader());
        let command = &mut entrant.command;
        match self {
            Self::Pugixml(_) => {
                command
                    .args([if form == Form::Markup { "markup" } else { "text" }, query])
                    .arg(file);
            }
            Self::Sxq(_) => {
                command.args((form == Form::Markup).then_some("-r")).arg(query).arg(file);
                entrant.empty_status = Some(1);
            }
            Self::Xmllint => {
                // A bare number would be rounded to six digits.
                let query = if form == Form::Scalar { &format!("string({query})") } else { query };
                command.args(["--huge", "--nonet", "--xpath", query]).arg(file);
                if form != Form::Scalar {
                    entrant.empty_status = Some(10);
                }
                if form == Form::Text {
                    entrant.read = answer::escaped_text;
                }
            }
            Self::Saxon => {
                let (query, method) = match form {
                    Form::Scalar => (query, "!method=text"),
                    Form::Text => (&*format!("({query}) ! string()"), "!method=text"),
                    Form::Markup => (query, "!omit-xml-declaration=yes"),
                };
                command
                    .args(["-cp", "/usr/share/java/Saxon-HE.jar", "net.sf.saxon.Query"])
                    .args([format!("-s:{}", file.display()), format!("-qs:{query}")])
                    .args([method, "!item-separator=\n"]);
            }
        }
        entrant
    }
}
