#![no_main]

use treeski::Language;

libfuzzer_sys::fuzz_target!(|text: &str| treeski_fuzz::query(text, Language::Algebra));
