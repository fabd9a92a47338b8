//! The bytes of a file, a pipe or a buffer: unpacked, and with their start at hand to judge them by.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::compression::Compression;
use super::detect::is_packed;
use super::error::Place;
use super::{Error, source};
use crate::interrupt;
use crate::tree::Source;

pub(super) type Reader = Box<dyn Read + Send>;

/// How much of an input its format and encoding are judged by.
const HEAD_SIZE: usize = 16 << 10;
/// How much is asked for at a time when all is wanted. A pipe holds no more.
const PIECE_SIZE: usize = 64 << 10;

/// Lets other threads see how far reading has come, and call it off.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch {
    /// The bytes that were read, before unpacking.
    pub(crate) bytes: Arc<AtomicU64>,
    pub(crate) is_called_off: Arc<AtomicBool>,
}

struct Watched<R>(R, Watch);

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Watched(reader, watch) = self;
        if watch.is_called_off.load(Ordering::Relaxed) {
            return Err(io::Error::other("reading was called off"));
        }
        let length = reader.read(buffer)?;
        watch.bytes.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}

/// An input of which only the start may have been read.
pub(crate) struct Input {
    pub(super) head: Vec<u8>,
    pub(super) rest: Rest,
    pub(super) is_packed: bool,
    /// The whole of a large file that is not compressed.
    pub(super) mapped: Option<Mapped>,
}

#[derive(Clone)]
pub(super) struct Mapped {
    source: Source,
    file: Arc<File>,
    watch: Watch,
}

impl Mapped {
    pub(super) fn bytes(&self) -> &[u8] {
        (*self.source).as_ref()
    }

    pub(super) fn has_shrunk(&self) -> bool {
        self.file.metadata().is_ok_and(|data| data.len() < self.bytes().len() as u64)
    }
}

/// What follows the bytes that have been read.
pub(super) enum Rest {
    Unread(Reader),
    Nothing,
    Broken(io::Error),
}

impl Rest {
    /// Appends what one read gives, up to `most` bytes, and returns their number.
    pub(super) fn read(&mut self, bytes: &mut Vec<u8>, most: usize) -> usize {
        let Rest::Unread(reader) = self else { return 0 };
        interrupt::poll();
        let start = bytes.len();
        if bytes.try_reserve(most).is_err() {
            *self = Rest::Broken(io::ErrorKind::OutOfMemory.into());
            return 0;
        }
        bytes.resize(start + most, 0);
        let result = reader.read(&mut bytes[start..]);
        bytes.truncate(start + *result.as_ref().unwrap_or(&0));
        match result {
            Ok(0) => *self = Rest::Nothing,
            Err(error) if error.kind() != io::ErrorKind::Interrupted => *self = Rest::Broken(error),
            _ => {}
        }
        bytes.len() - start
    }

    pub(super) fn is_unread(&self) -> bool {
        matches!(self, Rest::Unread(_))
    }
}

impl Input {
    pub(crate) fn open(path: &Path, watch: &Watch) -> io::Result<Input> {
        let input = Input::of_file(File::open(path)?, watch)?;
        // Even an empty text is packed into a few bytes.
        if is_packed(path) && !input.rest.is_unread() && input.head.is_empty() {
            return Err(io::Error::other("the archive is truncated: it is an empty file"));
        }
        Ok(input)
    }

    pub(crate) fn stdin(watch: &Watch) -> io::Result<Input> {
        match source::redirected_stdin() {
            Some(file) => Input::of_file(file, watch),
            None => Input::of_reader(Watched(io::stdin(), watch.clone())),
        }
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>) -> Input {
        Input { head: bytes, rest: Rest::Nothing, is_packed: false, mapped: None }.unpacked()
    }

    pub(crate) fn of_reader(reader: impl Read + Send + 'static) -> io::Result<Input> {
        let mut input = Input::plain(reader);
        input.read_head(|head| head.len() >= Compression::MAGIC_LENGTH);
        match input.rest {
            Rest::Broken(error) => Err(error),
            _ => Ok(input.unpacked()),
        }
    }

    /// Bytes that are not to be unpacked, whatever they start like.
    pub(super) fn plain(reader: impl Read + Send + 'static) -> Input {
        let rest = Rest::Unread(Box::new(reader));
        Input { head: Vec::new(), rest, is_packed: false, mapped: None }
    }

    fn of_file(file: File, watch: &Watch) -> io::Result<Input> {
        let length = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        if let Some(length) = length.filter(|&length| length < source::SMALLEST_MAPPED) {
            return read_small(Watched(file, watch.clone()), length as usize).map(Input::of_bytes);
        }
        let mapped = length.and_then(|_| source::map(&file));
        let mapped = mapped.filter(|map| Compression::of_magic((**map).as_ref()).is_none());
        let file = Arc::new(file);
        let input = Input::of_reader(Watched(file.clone(), watch.clone()))?;
        Ok(Input {
            mapped: mapped.map(|source| Mapped { source, file, watch: watch.clone() }),
            ..input
        })
    }

    fn unpacked(self) -> Input {
        let Some(compression) = Compression::of_magic(&self.head) else { return self };
        let head = Cursor::new(self.head);
        let reader = match self.rest {
            Rest::Unread(rest) => compression.unpack(head.chain(rest)),
            _ => compression.unpack(head),
        };
        Input { head: Vec::new(), rest: Rest::Unread(reader), is_packed: true, mapped: None }
    }

    /// Gives the start of the input. It waits for no more once `is_enough` holds.
    pub(super) fn read_head(&mut self, is_enough: impl Fn(&[u8]) -> bool) -> &[u8] {
        while self.rest.is_unread() && self.head.len() < HEAD_SIZE && !is_enough(&self.head) {
            let most = HEAD_SIZE - self.head.len();
            self.rest.read(&mut self.head, most);
        }
        &self.head[..self.head.len().min(HEAD_SIZE)]
    }

    /// All bytes in one piece.
    pub(super) fn whole(self) -> Result<Source, Error> {
        let Input { head: mut bytes, mut rest, mapped, .. } = self;
        if let Some(Mapped { source, mut file, watch }) = mapped {
            // If this is standard input, whoever reads it next must find it consumed.
            drop(file.seek(SeekFrom::End(0)));
            let unread = (*source).as_ref().len().saturating_sub(bytes.len());
            watch.bytes.fetch_add(unread as u64, Ordering::Relaxed);
            return Ok(source);
        }
        while rest.is_unread() {
            rest.read(&mut bytes, PIECE_SIZE);
        }
        match rest {
            Rest::Broken(error) => Err(Place::START.broken_after(&bytes, &error)),
            _ => Ok(Arc::new(bytes)),
        }
    }
}

/// Reads a regular file. One read that stops at the `length` that it was said to have is enough.
fn read_small(mut file: impl Read, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length + 1];
    let first = file.read(&mut bytes).ok();
    bytes.truncate(first.unwrap_or(0));
    if first != Some(length) {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
