//! The grounder. A failed call changes nothing, and the answers of a text do not depend on whether
//! it is ground into a program, ground into a stream, or read as ground text.

#![no_main]

use lazyasp::{AspifWriter, Grounder, Program, Symbol};
use lazyasp_fuzz::{MOST_ATOMS, answers, aspif};
use std::time::Duration;

fn grounder_with(text: &str) -> Option<Grounder> {
    let mut grounder = lazyasp_fuzz::grounder();
    grounder.set_time_limit(Some(Duration::from_millis(10)));
    grounder.set_function("f", |arguments| Ok(arguments.to_vec()));
    grounder.add_text(text).ok().map(|()| grounder)
}

/// A grounder drops the levels that cannot cost anything, so costs of 0 do not count.
fn meaning(program: &Program) -> Vec<(Vec<String>, Vec<i64>)> {
    let mut all = answers(program);
    all.iter_mut().for_each(|answer| answer.1.retain(|&cost| cost != 0));
    all.sort();
    all
}

fn check(text: &str) -> Option<()> {
    let (mut grounder, mut program) = (grounder_with(text)?, Program::new());
    let base: &[(&str, &[Symbol])] = &[("base", &[])];
    if grounder.ground(&mut program, base).is_ok() && program.atoms().len() <= MOST_ATOMS {
        let (expected, mut bytes) = (meaning(&program), Vec::new());
        let mut writer = AspifWriter::new(&mut bytes, false);
        if grounder_with(text)?.ground_to(&mut writer, base).is_ok() && writer.end_step().is_ok() {
            assert_eq!(meaning(&Program::read(&bytes[..]).unwrap()), expected);
        }
        if let Some(plain) = text.parse::<Program>().ok().filter(|p| p.atoms().len() <= MOST_ATOMS)
        {
            assert_eq!(meaning(&plain), expected);
        }
    }
    for time in 1..=2 {
        grounder.end_step();
        let before = aspif(&program);
        if grounder.ground(&mut program, &[("step", &[time.into()])]).is_err() {
            assert_eq!(aspif(&program), before);
        }
    }
    Some(())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    check(text);
});
