//! The documents: real ones from Debian's packages, and generated ones.

pub(crate) mod orders;
pub(crate) mod shapes;
pub(crate) mod xmark;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::install;

/// MAME's 686 software lists, in the order of their names.
pub(crate) fn mame_lists(dir: &Path) -> Result<Vec<PathBuf>> {
    let folder = install::unpack(dir, "mame-data", "0.251")?.join("usr/share/games/mame/hash");
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "xml"));
    files.sort();
    Ok(files)
}

/// The root elements of MAME's software lists inside one `<lists>`: 105 MB, rich in attributes.
pub(crate) fn mame(dir: &Path) -> Result<PathBuf> {
    const END_TAG: &str = "</softwarelist>";
    install::once(dir.join("mame.xml"), |output| {
        let mut xml = String::from("<lists>\n");
        for file in mame_lists(dir)? {
            let list = fs::read_to_string(&file)?;
            let (start, end) = (list.find("<softwarelist").zip(list.rfind(END_TAG)))
                .with_context(|| format!("{} is no software list", file.display()))?;
            xml.extend([&list[start..end], END_TAG, "\n"]);
        }
        Ok(fs::write(output, xml + "</lists>\n")?)
    })
}

/// Ten copies of [`mame`] in one document.
pub(crate) fn mame_tenfold(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("mame-10.xml"), |output| {
        let (text, mut out) = (fs::read(mame(dir)?)?, File::create(output)?);
        out.write_all(b"<copies>\n")?;
        (0..10).try_for_each(|_| out.write_all(&text))?;
        Ok(out.write_all(b"</copies>\n")?)
    })
}

/// KANJIDIC2: 16 MB of text in many scripts, with an internal DTD.
pub(crate) fn kanjidic(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("kanjidic.xml"), |output| {
        let root = install::unpack(dir, "kanjidic-xml", "2022.08.23")?;
        let archive = root.join("usr/share/edict/kanjidic2.xml.gz");
        Ok(fs::write(output, install::output(Command::new("zcat").arg(archive))?)?)
    })
}
