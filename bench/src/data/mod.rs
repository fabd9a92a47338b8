//! The documents: real ones from Debian's packages, and generated ones.

pub(crate) mod orders;
pub(crate) mod shapes;
pub(crate) mod xmark;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::install;

/// MAME's 686 software lists, in the order of their names.
pub(crate) fn mame_lists(dir: &Path) -> Result<Vec<PathBuf>> {
    let folder = install::unpack(dir, "mame-data", "0.251", "usr/share/games/mame/hash")?;
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "xml"));
    files.sort();
    Ok(files)
}

/// The root elements of MAME's software lists inside one `<lists>`: 105 MB, rich in attributes.
pub(crate) fn mame(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("mame.xml"), |output| {
        Ok(fs::write(output, joined(&mame_lists(dir)?, "softwarelist", "lists")?)?)
    })
}

/// The lists of [`mame`] ten times over.
pub(crate) fn mame_tenfold(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("mame-tenfold.xml"), |output| {
        let lists = vec![mame_lists(dir)?; 10].concat();
        Ok(fs::write(output, joined(&lists, "softwarelist", "lists")?)?)
    })
}

/// The elements called `name` that are the roots of some files, inside one called `root`.
fn joined(files: &[PathBuf], name: &str, root: &str) -> Result<String> {
    let (start_tag, end_tag) = (format!("<{name}"), format!("</{name}>"));
    let mut xml = format!("<{root}>\n");
    for file in files {
        let text = fs::read_to_string(file)?;
        let (start, end) = (text.find(&start_tag).zip(text.rfind(&end_tag)))
            .with_context(|| format!("{} has no {name}", file.display()))?;
        xml.extend([&text[start..end], &end_tag, "\n"]);
    }
    Ok(xml + &format!("</{root}>\n"))
}

/// The folder of GNOME's help in all its languages, and the 13,131 pages in it, in order.
pub(crate) fn help_pages(dir: &Path) -> Result<(PathBuf, Vec<PathBuf>)> {
    let folder = install::unpack(dir, "gnome-user-docs", "43.0", "usr/share/help")?;
    let found =
        install::output(Command::new("find").arg(&folder).args(["-type", "f", "-name", "*.page"]))?;
    let mut pages: Vec<PathBuf> = found.lines().map(PathBuf::from).collect();
    pages.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok((folder, pages))
}

/// Those pages inside one `<pages>`: 46 MB of mixed content, most of it text.
pub(crate) fn help(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("help.xml"), |output| {
        Ok(fs::write(output, joined(&help_pages(dir)?.1, "page", "pages")?)?)
    })
}

/// A SCAP security guide: 24 MB in many namespaces, with XHTML and scripts inside.
pub(crate) fn scap(dir: &Path) -> Result<PathBuf> {
    install::unpack(
        dir,
        "ssg-nondebian",
        "0.1.65",
        "usr/share/xml/scap/ssg/content/ssg-rhel8-ds.xml",
    )
}

/// KANJIDIC2: 16 MB of text in many scripts, with an internal DTD.
pub(crate) fn kanjidic(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("kanjidic.xml"), |output| {
        let archive =
            install::unpack(dir, "kanjidic-xml", "2022.08.23", "usr/share/edict/kanjidic2.xml.gz")?;
        Ok(fs::write(output, install::output(Command::new("zcat").arg(archive))?)?)
    })
}
