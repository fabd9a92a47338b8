//! The least that any XML reader must do, on one thread: map a file, validate its UTF-8 and
//! count its `<`.

use std::env;
use std::fs::File;

use anyhow::{Context, Result};
use memmap2::Mmap;

/// Small enough to stay in the cache between the two passes.
const BLOCK: usize = 128 << 10;

fn main() -> Result<()> {
    let file = File::open(env::args_os().nth(1).context("usage: bench-floor FILE")?)?;
    #[allow(unsafe_code)]
    // SAFETY: the benchmark made the file, and nothing changes it during a run.
    let map = unsafe { Mmap::map(&file)? };

    let mut count = 0;
    let mut rest = &map[..];
    while !rest.is_empty() {
        // A cut before an ASCII byte splits no character.
        let end = (BLOCK..rest.len()).find(|&at| rest[at].is_ascii()).unwrap_or(rest.len());
        let block;
        (block, rest) = rest.split_at(end);
        simdutf8::basic::from_utf8(block)?;
        count += memchr::memchr_iter(b'<', block).count();
    }
    println!("{count}");
    Ok(())
}
