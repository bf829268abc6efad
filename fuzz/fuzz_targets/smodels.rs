//! The smodels reader, and writing back what it accepts.

#![no_main]

use lazyasp::Format;

libfuzzer_sys::fuzz_target!(|input: &[u8]| lazyasp_fuzz::check_reading(input, Format::Smodels));
