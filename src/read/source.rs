//! Gets the bytes of a file or stream, by mapping them where that pays.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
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
    map(&file, length).map_or_else(|| read_to_end(file.take(u64::MAX), length), Ok)
}

/// All that is left of a stream.
pub(crate) fn read_stream(reader: impl Read) -> io::Result<Source> {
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
