//! The parser of theories and its faithful mode: trees print as they parse, and mean their text.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/ast/properties.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|text: &str| {
    properties::check_text(text);
});
