//! A text has one meaning: whatever surrounds it, however it is split, and whoever asks.

use crate::random::{Random, cases, generator};
use crate::support::{Folder, run};

const ATOMS: [&str; 5] = ["a", "b", "-b", "p(1)", "p(2)"];

/// Statements without variables, among them those whose meaning depends on what is derivable.
fn statement(random: &mut impl Random) -> String {
    let [first, second, third] = [(); 3].map(|()| random.pick(&ATOMS));
    let body = random.list(0..=2, |random| {
        format!("{}{}", random.pick(&["", "", "not ", "not not "]), random.pick(&ATOMS))
    });
    let (body, value) = (body.join(", "), random.pick(&["true", "free", "false"]));
    match random.below(12) {
        0..=2 => format!("{first} :- {body}."),
        3 | 4 => format!("{{ {first}; {second} }} :- {body}."),
        5 => format!("{first} ; {second} :- {body}."),
        6 => format!(":- {first}, {second}, not {third}."),
        7 => format!("{first} :- 1 {{ {second}; not {third} }} 1."),
        8 | 9 => format!("#external {first}. [{value}]"),
        10 => format!("#project {first}."),
        _ => format!("#show t : {first}, not {second}."),
    }
}

/// Things to put beside a text that concern none of its atoms.
fn paddings() -> [String; 3] {
    let rules: String = (0..21_000).map(|n| format!("never({n}) :- never({}).\n", n + 1)).collect();
    [format!("% {}\n", ":- ".repeat(30_000)), "never(X) :- never(X+1), X = 1..2.\n".into(), rules]
}

/// The exit code, the answer sets, and the number of projected ones.
fn meaning(files: &[&str]) -> (i32, Vec<String>, usize) {
    let report = |flag| run(&[&["0", "-Wnone", flag], files].concat(), "");
    let all = report("--project=no");
    (all.code, all.answers(), report("--project").answers().len())
}

#[test]
fn padding_splitting_and_the_subcommands_change_nothing() {
    let (mut random, folder, paddings) = (generator(), Folder::new("meaning"), paddings());
    let mut with_answers = 0;
    for case in 0..cases(40) {
        let statements = random.list(2..=7, statement);
        let text = statements.join("\n");
        let whole = folder.file("whole.lp", &text);
        let expected = meaning(&[&whole]);
        let answers = &expected.1;
        with_answers += usize::from(!answers.is_empty());

        let padding = &paddings[case as usize % paddings.len()];
        let padded = folder.file("padded.lp", format!("{padding}{text}"));
        let (first, second) = statements.split_at(random.within(1..=statements.len() - 1));
        let halves =
            [folder.file("1.lp", first.join("\n")), folder.file("2.lp", second.join("\n"))];
        for files in [&[&*whole][..], &[&padded], &[&halves[0], &halves[1]]] {
            assert_eq!(meaning(files), expected, "{files:?} of\n{text}");
            let verdict = |words: &[&str]| run(&[words, &["-Wnone"], files].concat(), "").code;

            let mut set = ATOMS.to_vec();
            set.retain(|_| random.percent(30));
            set.sort_unstable();
            for model in answers.first().into_iter().chain([&set.join(" ")]) {
                let code = i32::from(!answers.contains(model));
                assert_eq!(verdict(&["check", "--model", model]), code, "{model} in\n{text}");
            }
            // An atom that the text lacks is refused, as a misspelling.
            let atom = random.pick(&ATOMS);
            let has = |answer: &String| answer.split(' ').any(|name| name == atom);
            let is_written = text.split([' ', '\n', ',', ';', '.']).any(|word| word == atom);
            for (flag, holds) in
                [("--brave", answers.iter().any(has)), ("--skeptical", answers.iter().all(has))]
            {
                let code = if is_written { i32::from(!holds) } else { 65 };
                assert_eq!(verdict(&["query", flag, atom]), code, "{flag} {atom} in\n{text}");
            }
        }
    }
    assert!(with_answers as u64 > cases(40) / 2, "only {with_answers} programs have an answer set");
}
