#![no_main]

use treeski::{Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    treeski_fuzz::format(bytes, Format::Xml);
    treeski_fuzz::documents(bytes, &ReadOptions::new().record("a"));
});
