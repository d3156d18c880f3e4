#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = stuckat_fuzz::patterns(bytes));
