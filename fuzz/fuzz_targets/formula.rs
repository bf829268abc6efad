//! The formula parser: a formula and its negation divide the answer sets between them.

#![no_main]

use lazyasp::{Error, Program, Solver};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let program: Program = r#"{ a ; b ; -p("x",1) }. #show a/0. #show t : b."#.parse().unwrap();
    assert!(program.split_names(text).iter().all(|name| !name.is_empty()));
    program.condition(text);
    match program.formula(text) {
        Ok(formula) => {
            let mut solver = Solver::new(&program);
            let mut count =
                |f| solver.query().such_that(f).answer_sets().map(Result::unwrap).count();
            assert_eq!(count(formula.clone()) + count(!formula), 8);
        }
        Err(error) => assert!(matches!(error, Error::Input(_)), "{error}"),
    }
});
