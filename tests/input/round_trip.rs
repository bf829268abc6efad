//! Writing a program out and reading it back never changes the answers.

use super::common::{Spec, check};
use super::text::MEANINGS;
use super::{answers, read};
use lazyasp::{Body, Error, Program, Rule};

pub fn text_of(program: &Program) -> String {
    let mut text = Vec::new();
    program.write_text(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn aspif_of(program: &Program) -> Vec<u8> {
    let mut aspif = Vec::new();
    program.write_aspif(&mut aspif).unwrap();
    aspif
}

/// The program, with names that are awkward in text for its hidden atoms.
pub fn awkwardly_named(spec: &Spec) -> Program {
    const NAMES: [&str; 9] = ["-a0", "_atom(1)", "v", "7", "(1,)", "-b", "b", "\"x y\"", "-a1"];
    let mut program = spec.program();
    let hidden: Vec<_> = program.atoms().filter(|&atom| program.name(atom).is_none()).collect();
    let names = NAMES.iter().cycle().skip(spec.statements.len());
    for (atom, name) in hidden.into_iter().skip(1).zip(names) {
        program.add_output(name, &[atom.into()]).unwrap();
    }
    program
}

#[track_caller]
fn assert_round_trips(program: &Program) {
    let (expected, text) = (answers(program), text_of(program));
    for copy in [read(&text), read(aspif_of(program))] {
        assert_eq!(answers(&copy), expected, "{text}");
        assert!(copy.priorities().eq(program.priorities()));
        assert_eq!(copy.projection().is_some(), program.projection().is_some());
    }
}

#[test]
fn random_programs_read_back() {
    fn property(spec: Spec) {
        assert_round_trips(&spec.program());
        assert_round_trips(&awkwardly_named(&spec));
        assert_eq!(answers(&read(spec.aspif())), answers(&spec.program()));
    }
    check(300, property as fn(Spec));
}

#[test]
fn texts_read_back() {
    MEANINGS.iter().for_each(|(text, _)| assert_round_trips(&read(text)));
}

#[test]
fn plain_text_is_written_as_people_write_it() {
    let text = "a ; -a :- b, not c.\n{ b ; c }.\n:- #sum { 2,0 : b ; 1,1 : not c } >= 3.\n\
        #external d.\n#show.\n#show -a/0.\n#show t : b, c.\n";
    assert_eq!(text_of(&read(text)), text);
}

#[test]
fn what_a_format_cannot_say_is_an_error_before_any_output() {
    let mut out = Vec::new();
    for name in ["two words", "p( 1)", "X", "", "p(1+1)"] {
        let mut program = Program::new();
        let atom = program.atom(name);
        program.add_rule(Rule::fact(atom)).unwrap();
        assert!(matches!(program.write_text(&mut out), Err(Error::Invalid(_))), "{name}");
        assert_eq!(answers(&read(aspif_of(&program))), [name]);
    }
    let mut program = read("{ a }.");
    program.add_minimize(0, [(program.find("a").unwrap(), 1 << 31)]).unwrap();
    assert!(matches!(program.write_text(&mut out), Err(Error::TooLarge(_))));
    assert!(matches!(program.write_aspif(&mut out), Err(Error::TooLarge(_))));
    assert!(out.is_empty());
}

#[test]
fn a_full_disk_is_an_error() {
    let program = read("a ; b.");
    assert!(matches!(program.write_text(&mut [0; 3][..]), Err(Error::Io(_))));
    assert!(matches!(program.write_aspif(&mut [0; 3][..]), Err(Error::Io(_))));
}

#[test]
fn a_rule_is_displayed_in_the_programs_own_names() {
    let mut program = Program::new();
    let (named, hidden) = (program.atom("two words"), program.hidden_atom());
    let shown = |rule| program.display_rule(&rule).to_string();
    assert_eq!(shown(Rule::choice([named], [!hidden])), "{ two words } :- not _atom(1).");
    assert_eq!(shown(Rule::constraint(Body::default())), ":- #true.");
}
