//! What the fuzz targets for the program formats check, beyond the absence of panics.

use lazyasp::{Error, Format, Grounder, Program, Reader, Solver};

/// Programs with more atoms are read, but not solved.
pub const MOST_ATOMS: usize = 10;

/// Reads the input if it is in this format. A refusal must be an input error that changes
/// nothing, and what is accepted must keep its answers when it is written and read back.
pub fn check_reading(input: &[u8], format: Format) {
    let Ok(mut reader) = Reader::new(input) else { return };
    if reader.format() != format {
        return;
    }
    let mut program = Program::new();
    loop {
        let before = aspif(&program);
        match reader.read_step(&mut program) {
            Ok(true) => {}
            Ok(false) => break,
            Err(Error::Input(_)) => return assert_eq!(aspif(&program), before),
            Err(other) => panic!("not an input error: {other}"),
        }
    }
    let mut text = Vec::new();
    let text = program.write_text(&mut text).ok().map(|()| text);
    let expected = (program.atoms().len() <= MOST_ATOMS).then(|| answers(&program));
    for written in [aspif(&program), text].into_iter().flatten() {
        let copy = Program::read(&written[..]).expect("what was written can be read");
        if let Some(expected) = &expected {
            assert_eq!(&answers(&copy), expected);
        }
    }
}

/// A grounder that reads no file, and that spells out all its messages.
pub fn grounder() -> Grounder {
    let mut grounder = Grounder::new();
    grounder.set_opener(|_| Err(std::io::ErrorKind::PermissionDenied.into()));
    grounder.on_message(|message| {
        assert!(!message.kind.is_error() && message.to_string().contains(": info: "))
    });
    grounder
}

pub fn aspif(program: &Program) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    program.write_aspif(&mut bytes).ok().map(|()| bytes)
}

pub fn answers(program: &Program) -> Vec<(Vec<String>, Vec<i64>)> {
    let mut all = Vec::new();
    for answer in Solver::new(program).answer_sets().map(Result::unwrap) {
        let mut names: Vec<_> = answer.shown().map(String::from).collect();
        names.sort();
        all.push((names, answer.cost().to_vec()));
    }
    all.sort();
    all
}
