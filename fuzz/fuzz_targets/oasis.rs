#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lychgate_fuzz::oasis::run(input));
