//! Gets the bytes of a file or stream, by mapping them where that pays.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use crate::tree::Source;

/// Copying a file smaller than this is cheaper than mapping and unmapping it.
const SMALLEST_MAPPED: u64 = 128 << 10;

/// The contents of a file of any type.
pub(crate) fn map_file(path: &Path) -> io::Result<Source> {
    let file = File::open(path)?;
    let length = file.metadata().ok().filter(|data| data.is_file()).map_or(0, |data| data.len());
    map(&file, length).map_or_else(|| read_to_end(&file, length), Ok)
}

/// All that is left of a stream.
fn read_stream(reader: impl Read) -> io::Result<Source> {
    read_to_end(reader, 0)
}

/// All that is left of standard input.
pub(crate) fn read_stdin() -> io::Result<Source> {
    map_stdin().map_or_else(|| read_stream(io::stdin().lock()), Ok)
}

fn read_to_end(mut reader: impl Read, expected: u64) -> io::Result<Source> {
    let mut bytes = Vec::with_capacity(expected.min(SMALLEST_MAPPED) as usize + 1);
    reader.read_to_end(&mut bytes)?;
    Ok(Arc::new(bytes))
}

/// Maps a regular file, unless it is small or its file system cannot.
fn map(file: &File, length: u64) -> Option<Source> {
    if length < SMALLEST_MAPPED {
        return None;
    }
    // SAFETY: The mapping is read-only. As with every tool that maps its input, nothing can stop
    // another process from changing the file; the readers check each index and never assume that
    // bytes which were UTF-8 still are.
    let map = unsafe { Mmap::map(file) }.ok()?;
    Some(Arc::new(map))
}

/// Takes a part of a mapped file out of the process's memory, until it is read again.
#[cfg(unix)]
pub(super) fn release(source: &Source, range: Range<usize>) {
    if let Some(map) = (&**source as &dyn std::any::Any).downcast_ref::<Mmap>() {
        let advice = memmap2::UncheckedAdvice::DontNeed;
        // SAFETY: The pages of a shared, read-only mapping come back from the file as they were.
        // If the advice is refused they stay, which is harmless.
        drop(unsafe { map.unchecked_advise_range(advice, range.start, range.len()) });
    }
}

#[cfg(not(unix))]
pub(super) fn release(_: &Source, _: Range<usize>) {}

#[cfg(unix)]
fn map_stdin() -> Option<Source> {
    use std::io::{Seek, SeekFrom};
    use std::os::fd::AsFd;

    let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
    let length = file.metadata().ok().filter(|data| data.is_file())?.len();
    file.stream_position().ok().filter(|&position| position == 0)?;
    let source = map(&file, length)?;
    // Whoever reads standard input next must find it consumed.
    file.seek(SeekFrom::End(0)).ok()?;
    Some(source)
}

#[cfg(not(unix))]
fn map_stdin() -> Option<Source> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_any_size_gives_its_bytes_even_once_released() {
        let path = std::env::temp_dir().join(format!("treeski-source-{}", std::process::id()));
        for length in [0, 1, SMALLEST_MAPPED as usize - 1, 1 << 20] {
            let bytes: Vec<u8> = (0..length).map(|index| (index % 251) as u8).collect();
            std::fs::write(&path, &bytes).unwrap();
            let source = map_file(&path).unwrap();
            release(&source, 0..length);
            assert!((*source).as_ref() == bytes);
        }
        std::fs::remove_file(path).unwrap();
    }
}
