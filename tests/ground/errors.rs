//! Errors, other messages, and limits.

use super::{errors, solve_base};
use lazyasp::{Error, Grounder, MessageKind, Program, Stop};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

#[test]
fn an_error_has_its_kind_its_place_and_its_cause() {
    use MessageKind::{Constant, Include, Limit, Script, Syntax, Theory, Unsafe};
    let pools = format!("a :- {}.", ["p(1;2)"; 40].join(", "));
    let deep = format!("p({}X{}) :- q(X).", "f(".repeat(5000), ")".repeat(5000));
    for (text, kind, place, words) in [
        ("a.\nb :- a c.", Syntax, "2:8-9", "syntax error, unexpected `c`, expecting `,` or `.`"),
        ("a :- b", Syntax, "1:7-7", "syntax error, unexpected end of input, expecting"),
        ("p(007).", Syntax, "1:3-6", "syntax error, unexpected `007`: a number has a leading zero"),
        (
            "p(“a”).",
            Syntax,
            "1:3-4",
            "syntax error, unexpected character '“' (U+201C), a curly quote",
        ),
        ("a\u{a0}:- b.", Syntax, "1:2-3", "non-breaking space"),
        ("p(4294967297).", Syntax, "1:3-13", "overflows"),
        ("#const n = 1..2.", Syntax, "1:12-16", "interval"),
        ("p(X) :- not q(X).", Unsafe, "1:3-4", "bind `X` in the body"),
        ("p(X,Y) :- q(X*Y).", Unsafe, "1:3-4", "variables `X`, `Y`"),
        ("a :- #count { X : not p(X) } > 0.", Unsafe, "1:15-16", "in the condition"),
        ("p(X) :- n(N), 0 < X < N.", Unsafe, "1:3-4", "constant bounds"),
        ("a :- not -p(_).", Unsafe, "1:13-14", "minus sign"),
        ("#program unused. { p(X) }.", Unsafe, "1:22-23", "`X`"),
        ("#const a = b. #const b = a.", Constant, "1:15-28", "cyclic"),
        ("#const a = f(a).", Constant, "1:1-17", "cyclic"),
        ("#const n = 1.\n#const n = 1.", Constant, "2:1-14", "also defined at <text>:1:1-14"),
        ("#include \"no such file\".", Include, "1:1-25", "could not be opened"),
        ("#script (lua)\nx = \"%*\"\n#end.", Script, "1:1-3:6", "clingo"),
        ("&all { 1 } > 0.", Theory, "1:1-15", "no definition found for theory atom"),
        ("&a { 1 + }.", Syntax, "1:10-11", "expecting a theory term"),
        ("&a { [1,] }.", Syntax, "1:9-10", "expecting a theory term"),
        ("a ; &b.", Syntax, "1:5-6", "the whole head"),
        ("#theory t { e { -:1, unary } }.", Syntax, "1:19-20", "expecting `:`"),
        (&pools, Limit, "1:1-325", "2^23"),
        (&deep, Limit, "1:8001-11005", "1000 deep"),
    ] {
        let found = errors(Program::ground(text));
        let message = found[0].to_string();
        assert_eq!((found.len(), found[0].kind), (1, kind), "{message}");
        assert!(
            message.starts_with(&format!("<text>:{place}: error: ")) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn all_errors_are_reported_up_to_a_limit() {
    let lines = |text: &str| {
        errors(Program::ground(text)).iter().map(|e| e.place.start().0).collect::<Vec<_>>()
    };
    assert_eq!(lines("a b.\nok.\n:~ a b. [1@2]\np(\"\\t.\").\n“c.\nd :- ."), [1, 3, 4, 5]);
    assert_eq!(lines("p(X).\nok.\nq(Y)."), [1, 3]);
    assert_eq!(lines(&"a b.\n".repeat(50)).len(), 20);
    assert_eq!(lines(&"p(X).\n".repeat(50)).len(), 20);
}

#[test]
fn an_error_names_its_own_text_among_empty_and_short_ones() {
    let mut grounder = Grounder::new();
    for (name, text) in [("empty", ""), ("first", "p(X)."), ("blank", " "), ("second", "q(Y).")] {
        grounder.add_reader(name, text.as_bytes()).unwrap();
    }
    let found = errors(grounder.ground(&mut Program::new(), &[("base", &[])]));
    let places: Vec<_> = found.iter().map(|error| error.place.to_string()).collect();
    assert_eq!(places, ["first:1:3-4", "second:1:3-4"]);
}

#[test]
fn other_messages_come_once_for_each_place() {
    let (mut grounder, (sender, messages)) = (Grounder::new(), mpsc::channel());
    grounder.on_message(move |message| sender.send(message.to_string()).unwrap());
    let text = "rain. n(a;b).\nwet :- rian.\np(X+1) :- n(X).\n:- n(X), #count { X } > 1.\n\
        #defined dry/0. :- dry.\n#show rain/0. #show n/2.";
    grounder.add_text(text).unwrap();
    assert_eq!(solve_base(&mut grounder), ["rain"]);
    assert_eq!(
        messages.try_iter().collect::<Vec<_>>(),
        [
            "<text>:4:19-20: info: global variable in tuple of aggregate element:\n  X",
            "<text>:2:8-12: info: atom does not occur in any rule head:\n  rian\n  hint: did you mean `rain/0`?",
            "<text>:6:15-25: info: no atoms over signature occur in program:\n  #show n/2.\n  hint: did you mean `n/1`?",
            "<text>:3:3-6: info: operation undefined:\n  X+1",
        ]
    );
}

#[test]
fn a_text_with_an_error_is_dropped_whole_and_the_others_stay() {
    let mut grounder = Grounder::new();
    grounder.add_text("p(n,m). #const m = 2.").unwrap();
    errors(grounder.add_text("lost. #const n = 1. #show. oops"));
    errors(grounder.add_text("lost. #const n = 1. #const m = 3."));
    grounder.add_text("lost. #const n = 1. #show. q(X).").unwrap();
    errors(grounder.ground(&mut Program::new(), &[("base", &[])]));
    grounder.add_text("lost. #const n = k. #const k = n.").unwrap();
    errors(grounder.ground(&mut Program::new(), &[("base", &[])]));
    assert_eq!(solve_base(&mut grounder), ["p(n,2)"]);
}

#[test]
fn a_stopped_call_names_its_rule_and_leaves_no_trace() {
    type Setup = fn(&mut Grounder);
    let ways: [(Setup, Stop); 3] = [
        (|grounder| grounder.set_time_limit(Some(Duration::from_millis(200))), Stop::TimeLimit),
        (
            |grounder| {
                let handle = grounder.interrupt_handle();
                grounder.set_progress(move |place| {
                    (place.start().0 == 2).then(|| handle.interrupt());
                    ControlFlow::Continue(())
                });
            },
            Stop::Interrupted,
        ),
        (
            |grounder| {
                grounder.set_progress(|p| {
                    if p.start().0 == 2 {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                })
            },
            Stop::Callback,
        ),
    ];
    for (set_up, reason) in ways {
        let (mut grounder, mut program) = (Grounder::new(), Program::new());
        grounder.add_text("{ p(0) }. #program endless. p(0). { q }.\np(X+1) :- p(X). #program last. r(X) :- p(X).").unwrap();
        grounder.ground(&mut program, &[("base", &[])]).unwrap();
        set_up(&mut grounder);
        let outcome = grounder.ground(&mut program, &[("endless", &[])]);
        assert!(matches!(outcome, Err(Error::Stopped(found)) if found == reason), "{outcome:?}");
        assert_eq!(grounder.stopped_at().unwrap().text(), "p(X+1) :- p(X).");
        assert_eq!(grounder.costliest(1)[0].place.text(), "p(X+1) :- p(X).");

        grounder.set_time_limit(None);
        grounder.set_progress(|_| ControlFlow::Continue(()));
        grounder.ground(&mut program, &[("last", &[])]).unwrap();
        assert_eq!(super::answers_of(&mut lazyasp::Solver::new(&program)), ["", "p(0) r(0)"]);
    }
}

#[test]
fn a_name_of_astronomical_length_is_refused_only_if_it_is_shown() {
    let text = "p(a,0). p(f(X,X),N+1) :- p(X,N), N < 200. last :- p(_,200).";
    assert!(
        matches!(Program::ground(text), Err(Error::TooLarge(cause)) if cause.contains("16 MiB"))
    );
    assert_eq!(super::solve(&format!("{text} #show last/0.")), ["last"]);
}

#[test]
fn files_are_read_once_from_beside_their_includer_however_they_are_saved() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ground-includes");
    std::fs::create_dir_all(folder.join("sub")).unwrap();
    let wide: Vec<u8> = "\u{feff}{ b }.\r\n#include \"two.lp\"."
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    std::fs::write(folder.join("main.lp"), "#const k = 1. #include \"sub/one.lp\". a(k).").unwrap();
    std::fs::write(folder.join("sub/one.lp"), wide).unwrap();
    std::fs::write(folder.join("sub/two.lp"), "\u{feff}c :- b. #include \"../main.lp\".").unwrap();
    let mut grounder = Grounder::new();
    grounder.add_file(folder.join("main.lp")).unwrap();
    grounder.add_file(folder.join("sub/../main.lp")).unwrap();
    assert_eq!(solve_base(&mut grounder), ["a(1)", "a(1) b c"]);
    assert!(matches!(grounder.add_file(folder.join("absent.lp")), Err(Error::Io(_))));
}
