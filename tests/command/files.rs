//! Files as people have them: compressed, re-encoded, several at once, missing or empty.

use crate::support::{Folder, PAPER, cases, gzip, run, utf16};
use std::fs;

#[test]
fn encoding_and_compression_are_told_from_the_content() {
    let folder = Folder::new("content");
    let plain = fs::read_to_string(cases().join("saturation.aspif")).unwrap();
    let (front, back) = plain.as_bytes().split_at(40);
    for bytes in [
        fs::read(cases().join("saturation.aspif.xz")).unwrap(),
        gzip(plain.as_bytes()),
        [gzip(front), gzip(back)].concat(),
        gzip(&utf16(&plain.replace('\n', "\r\n"))),
        format!("\u{feff}{}", plain.trim_end()).into_bytes(),
    ] {
        assert_eq!(run(&["0"], &bytes).answers(), ["ny ok x y"]);
        assert_eq!(run(&["0", &folder.file("program", &bytes)], "").answers(), ["ny ok x y"]);
    }
}

#[test]
fn damaged_compression_is_never_solved() {
    let xz = fs::read(cases().join("saturation.aspif.xz")).unwrap();
    let aspif = fs::read(cases().join("saturation.aspif")).unwrap();
    for (format, bytes) in [("xz", xz), ("gzip", gzip(PAPER.as_bytes())), ("gzip", gzip(&aspif))] {
        for missing in [1, 8, bytes.len() / 2] {
            run(&[], &bytes[..bytes.len() - missing]).refuses(&format!("the {format} data"));
        }
    }
}

#[test]
fn several_texts_make_one_program() {
    let folder = Folder::new("several");
    let (first, empty) = (folder.file("first.lp", "a ; b. % no newline"), folder.file("e.lp", ""));
    let second = folder.file("second.lp", utf16("c :- a."));
    assert_eq!(run(&[&first, &empty, "0", &second, "-"], "d :- b.").answers(), ["a c", "b d"]);

    let broken = folder.file("broken.lp", "a.\nb :- .. c.");
    run(&[&first, &broken], "").refuses("broken.lp");
    let aspif = "asp 1 0 0\n1 0 1 1 0 0\n4 4 p(1) 1 1\n0\n";
    let rule = folder.file("rule.lp", "q(X) :- p(X), a.");
    assert_eq!(run(&[&first, "-", &rule, "0"], aspif).answers(), ["a p(1) q(1)", "b p(1)"]);
    run(&[&rule, "-", "--grounder=true"], aspif).refuses("must be the only input");
}

#[test]
fn unreadable_and_empty_input_have_their_own_code() {
    let folder = Folder::new("unreadable");
    run(&["no-such-file.lp"], "").exits(128).says("no-such-file.lp");
    run(&[folder.0.to_str().unwrap()], "").exits(128);
    for empty in [Vec::new(), utf16(""), gzip(b"")] {
        run(&[], &empty).exits(128).says("empty");
        run(&["analyze"], &empty).exits(128).says("empty");
    }
    let file = folder.file("empty.lp", "");
    assert_eq!(run(&[&file], "").exits(30).answers(), [""]);
    run(&[&file, "--mode=clasp"], "").exits(128).says("empty");
    assert_eq!(run(&["0"], "% nothing\n").exits(30).answers(), [""]);
}
