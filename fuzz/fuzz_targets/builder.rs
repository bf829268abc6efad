//! Trees of any shape, cyclic ones too, on their way into a `Control`.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/ast/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    properties::check_edits(edits);
});
