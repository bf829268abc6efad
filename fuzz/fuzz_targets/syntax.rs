//! The parser of the whole language: its errors, and symbols that read back.

#![no_main]

use lazyasp::{Error, InputErrorKind, Program, Symbol};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let outcome = lazyasp_fuzz::grounder().add_reader("input", input);
    match &outcome {
        Ok(()) | Err(Error::Input(_) | Error::Io(_)) => {}
        Err(Error::Grounding(errors)) => {
            assert!(!errors.is_empty());
            for error in errors {
                assert!(error.kind.is_error() && error.place.start() <= error.place.end());
                assert!(error.to_string().starts_with("input:"));
                let (before, after) = error.place.surroundings();
                assert!(!before.contains('\n') && !after.contains('\n'));
            }
        }
        Err(other) => panic!("not an error in the text: {other}"),
    }
    let Ok(text) = str::from_utf8(input) else { return };
    if let Ok(symbol) = text.parse::<Symbol>() {
        assert_eq!(symbol.to_string().parse::<Symbol>().unwrap(), symbol);
    }
    // What the grounder takes, the reader of ground text takes too, or leaves to the grounder.
    if lazyasp_fuzz::grounder().add_text(text).is_ok()
        && let Err(Error::Input(error)) = text.parse::<Program>()
    {
        assert!(error.kind == InputErrorKind::NeedsGrounder || error.message.contains("overflows"));
    }
});
