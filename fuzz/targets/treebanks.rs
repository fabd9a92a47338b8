#![no_main]

use treeski::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    treeski_fuzz::format(bytes, Format::Ptb);
    treeski_fuzz::format(bytes, Format::Conllu);
});
