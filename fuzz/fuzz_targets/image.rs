#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(stuckat_fuzz::image(bytes)));
