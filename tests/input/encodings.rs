//! Files as editors and shells save them.

use super::{contents, read, refused, solve};
use lazyasp::{Program, Reader};
use std::io::{self, Read};

const SAMPLES: [&str; 3] = [
    "% über\n{ a }.\np(\"é😀\") :- a.\n",
    "asp 1 0 0\n10 über\n1 1 1 1 0 0\n4 11 p(\"é😀\") 1 1\n0\n",
    "3 1 1 0 0\n0\n1 p(\"é😀\")\n0\nB+\n0\nB-\n0\n1\n",
];

/// Hands out one byte at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The text in each encoding, with and without a byte-order mark.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let all = |t: &str| [t.into(), utf16(t, u16::to_le_bytes), utf16(t, u16::to_be_bytes)];
    [all(text), all(&format!("\u{feff}{text}"))].concat()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_program() {
    for sample in SAMPLES {
        let layouts = [
            sample.replace('\n', "\r\n"),
            sample.replace('\n', "\r"),
            sample.replace('\n', "\r\r\n"),
            sample.replace('\n', " \n\n  "),
            sample.replace(' ', "\t"),
            format!("\n\n{}", sample.trim_end()),
        ];
        let clean = contents(&read(sample));
        for bytes in layouts.iter().flat_map(|layout| encodings(layout)) {
            assert_eq!(contents(&read(&bytes)), clean);
            assert_eq!(contents(&Program::read(Trickle(&bytes, false)).unwrap()), clean);
        }
    }
}

#[test]
fn decoded_input_is_the_clean_file() {
    let long = "p cnf 😀\n".repeat(20_000);
    for clean in [SAMPLES[0], "\n\n1 {a}.", &long] {
        for bytes in encodings(&clean.replace('\n', "\r\n")) {
            let decoded = Reader::new(&bytes[..]).unwrap().into_decoded();
            assert_eq!(io::read_to_string(decoded).unwrap(), clean);
        }
    }
}

#[test]
fn blank_input_is_the_empty_program() {
    for bytes in ["", " \r\n"].into_iter().flat_map(encodings) {
        assert_eq!(solve(bytes), [""]);
    }
}

#[test]
fn joined_files_keep_their_marks() {
    assert_eq!(solve("\u{feff}a.\n\u{feff}b.\n"), ["a b"]);
}

#[test]
fn line_numbers_survive_decoding() {
    for bytes in encodings("a.\r\n\r\nb c.\r\n") {
        refused(bytes, 3, "found `c`");
    }
}

#[test]
fn legacy_encodings_are_fine_in_comments_only() {
    assert_eq!(solve(b"% caf\xe9\n%* \xff *% a."), ["a"]);
    assert_eq!(solve(b"asp 1 0 0\n10 caf\xe9\n0\n"), [""]);
    refused(b"a.\np(\"caf\xe9\").", 2, "save it as UTF-8");
    refused(b"asp 1 0 0\n4 4 caf\xe9 0\n0\n", 2, "save it as UTF-8");
    refused(b"asp 1 0 0\n4 5 caf\xe9 0\n0\n", 2, "save it as UTF-8");
    refused(b"0\n1 caf\xe9\n0\n", 2, "save it as UTF-8");
}

#[test]
fn what_cannot_be_decoded_is_named() {
    refused(b"\x1f\x8b\x08\0\0\0", 1, "gzip");
    refused(b"\xfd7zXZ\0\0", 1, "xz");
    refused(b"\xff\xfe\0\0a\0\0\0", 1, "UTF-32");
    refused(b"\xff\xfea\0.\0\n\0b", 2, "UTF-16");
    refused(b"\xff\xfea\0.\0\n\0%\0\x00\xd8x\0\n\0", 2, "UTF-16");
}
