//! Symbols: their order, their text and their parts.

use lazyasp::{Error, Program, Solver, Symbol, SymbolKind};

const ASCENDING: &str = r#"#inf -2147483648 -1073741825 -2 1 1073741824 () a b -a "B" "a" "a\n\"\\" (1,) f(1) f(a)
    z(1) (1,2) a(1,2) -b(0) -f(1) -(1,2) #sup"#;

#[test]
fn symbols_are_in_clingos_order_and_read_back() {
    let symbols: Vec<Symbol> =
        ASCENDING.split_whitespace().map(|text| text.parse().unwrap()).collect();
    assert!(symbols.iter().map(Symbol::to_string).eq(ASCENDING.split_whitespace()));
    for (i, left) in symbols.iter().enumerate() {
        symbols
            .iter()
            .enumerate()
            .for_each(|(j, right)| assert_eq!(left.cmp(right), i.cmp(&j), "{left} {right}"));
    }
}

#[test]
fn a_symbol_gives_its_parts() {
    let symbol: Symbol = r#"-f(1+2, "x", (a,))"#.parse().unwrap();
    let arguments = [3.into(), Symbol::string("x"), Symbol::tuple([Symbol::constant("a")])];
    assert_eq!(symbol.negated(), Some(Symbol::function("f", arguments)));
    assert_eq!(
        (symbol.kind(), symbol.name(), symbol.is_negative()),
        (SymbolKind::Function, Some("f"), true)
    );
    assert!(symbol.arguments().eq(arguments) && symbol.argument(3).is_none());
    assert!(symbol.has_signature("-f", 3) && !symbol.has_signature("f", 3));
    assert_eq!(arguments.map(Symbol::as_string), [None, Some("x"), None]);
    assert_eq!(arguments.map(Symbol::name), [None, None, Some("")]);
    assert_eq!(Symbol::function("a", [0; 0]), Symbol::constant("a"));
    assert_eq!(Symbol::number(i32::MIN).as_number(), Some(i32::MIN));
    for text in ["X", "1..2", "(a;b)", "a.", "1/0", ""] {
        assert!(matches!(text.parse::<Symbol>(), Err(Error::Input(_))), "{text}");
    }
}

#[test]
fn threads_agree_on_symbols() {
    let build = || {
        (0..20_000)
            .map(|n| Symbol::function(&format!("t{}", n % 3000), [n, !n]))
            .collect::<Vec<_>>()
    };
    let [ours, theirs] =
        [(); 2].map(|()| std::thread::spawn(build)).map(|thread| thread.join().unwrap());
    assert_eq!(ours, theirs);
    assert_eq!(ours[19_999].to_string(), "t1999(19999,-20000)");
    assert!(Symbol::tuple(0..100_000).arguments().eq((0..100_000).map(Symbol::from)));
}

#[test]
fn an_answer_set_gives_its_symbols() {
    let mut program =
        Program::ground("p(1). -p(2). pq(3). p(4,5). { p(6) }. :- p(6). #show 7.").unwrap();
    program.add_output("two words", &[]).unwrap();
    let answer = Solver::new(&program).solve().unwrap().found().unwrap().unwrap();
    let mut all: Vec<Symbol> = answer.symbols().collect();
    all.sort();
    assert_eq!(format!("{all:?}"), r#"[7, "two words", p(1), pq(3), p(4,5), -p(2)]"#);
    assert!(answer.symbols_of("p", 1).eq([all[2]]) && answer.symbols_of("-p", 1).eq([all[5]]));
}
