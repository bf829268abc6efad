//! Rust values as facts and terms.

use crate::common::{Random, check};
use lazyasp::{AnswerSet, Error, Grounder, Program, Solver, Symbol};
use quickcheck::{Arbitrary, Gen};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Debug;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Edge {
    from: u8,
    to: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct HTTPServer2Go;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Node(u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
struct Id(u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Plain {
    Number(i32),
    Text(String),
    Flag(bool),
    List(Vec<Plain>),
}

/// Has every form of serde's data model that has a term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Value {
    DarkGreen,
    #[serde(rename = "-flies")]
    Grounded(bool),
    Flies(i128, char),
    Text {
        text: String,
        unit: (),
    },
    Structs(Edge, HTTPServer2Go, Node, Id),
    Term(Symbol),
    Maybe(Option<Option<Box<Value>>>),
    List(Vec<Value>),
    Pair(Box<(Value, [u16; 1])>),
    Map(BTreeMap<i8, Value>),
}

fn value(g: &mut Gen, depth: usize) -> Value {
    let inner = |g: &mut Gen| value(g, depth - 1);
    let letter = |g: &mut Gen| g.pick(&['a', 'Z', '"', '\\', '\n', ' ', '(', 'é']);
    let text = |g: &mut Gen| g.list(0..=4, letter).into_iter().collect::<String>();
    match g.below(if depth == 0 { 6 } else { 10 }) {
        0 => Value::DarkGreen,
        1 => Value::Grounded(g.percent(50)),
        2 => Value::Flies(i32::arbitrary(g).into(), letter(g)),
        3 => Value::Text { text: text(g), unit: () },
        4 => {
            let edge = Edge { from: u8::arbitrary(g), to: i32::arbitrary(g).into() };
            Value::Structs(edge, HTTPServer2Go, Node(g.below(9) as u32), Id(g.below(9) as u32))
        }
        5 => Value::Term(g.pick(&["#sup", "-f(a,(1,))", "none", "\"s\"", "7"]).parse().unwrap()),
        6 => Value::Maybe(g.percent(80).then(|| g.percent(80).then(|| inner(g).into()))),
        7 => Value::List(g.list(0..=3, inner)),
        8 => Value::Pair(Box::new((inner(g), [u16::arbitrary(g)]))),
        _ => Value::Map(g.list(0..=2, |g| (i8::arbitrary(g), inner(g))).into_iter().collect()),
    }
}

impl Arbitrary for Value {
    fn arbitrary(g: &mut Gen) -> Value {
        value(g, 3)
    }
}

fn answer(grounder: &mut Grounder) -> AnswerSet {
    let mut program = Program::new();
    grounder.ground(&mut program, &[("base", &[])]).unwrap();
    Solver::new(&program).solve().unwrap().found().unwrap().unwrap()
}

fn answer_of(text: &str) -> AnswerSet {
    let mut grounder = Grounder::new();
    grounder.add_text(text).unwrap();
    answer(&mut grounder)
}

#[track_caller]
fn reason<T: Debug>(result: Result<T, Error>) -> String {
    match result {
        Err(Error::Invalid(text)) => text,
        other => panic!("expected an invalid argument, but got {other:?}"),
    }
}

#[test]
fn a_value_comes_back_from_its_term_its_text_and_an_answer_set() {
    fn property(value: Value) {
        let symbol = Symbol::from_value(&value).unwrap();
        assert_eq!(symbol.to_value::<Value>().unwrap(), value);
        assert_eq!(symbol.to_string().parse::<Symbol>().unwrap(), symbol);
        let mut grounder = Grounder::new();
        grounder.add_text("other(1). flies. dark_green(1).").unwrap();
        grounder.add_value(&value).unwrap();
        assert_eq!(answer(&mut grounder).values::<Value>().unwrap(), [value]);
    }
    check(1000, property as fn(Value));
}

#[test]
fn each_form_has_its_documented_term() {
    #[track_caller]
    fn assert_term<T: Serialize + Deserialize<'static> + PartialEq + Debug>(value: T, text: &str) {
        let symbol = Symbol::from_value(&value).unwrap();
        assert_eq!(symbol.to_string(), text);
        assert_eq!(symbol.to_value::<T>().unwrap(), value);
    }
    assert_term(Edge { from: 1, to: -7 }, "edge(1,-7)");
    assert_term((HTTPServer2Go, Node(3), Id(3)), "(http_server2_go,node(3),3)");
    assert_term([Value::DarkGreen, Value::Grounded(true)], "(dark_green,-flies(true))");
    assert_term(("a b", 'c', false, ()), r#"("a b","c",false,())"#);
    assert_term(vec![Some(None), Some(Some(1)), None], "(some(none),some(some(1)),none)");
    assert_term(BTreeMap::from([("a", vec![1]), ("b", vec![])]), r#"(("a",(1,)),("b",()))"#);
    let plain = vec![Plain::Number(1), Plain::Text("x".into()), Plain::Flag(true)];
    assert_term(Plain::List(plain), r#"(1,"x",true)"#);
    assert_term(Value::Term(Symbol::constant("No Name")), "term(No Name)");
}

#[test]
fn values_are_selected_by_name_and_arity_and_come_in_order() {
    let answer = answer_of("edge(2,1). edge(1,3). edge(a). edge(a,b,c). -edge(0,0). #show 5.");
    let edges = [Edge { from: 1, to: 3 }, Edge { from: 2, to: 1 }];
    assert_eq!(answer.values::<Edge>().unwrap(), edges);
    assert_eq!(answer.values::<Node>().unwrap(), []);
    assert_eq!(answer.values::<Symbol>().unwrap().len(), 6);
}

#[test]
fn a_term_that_does_not_fit_is_named() {
    for (atom, cause) in [
        ("flies(a,\"c\")", "expected a number, but found `a`"),
        ("flies(1,\"cd\")", "expected a character"),
        ("text(a,())", "expected a string in quotes, but found `a`"),
        ("text(\"a\",(1,))", "expected `()`, but found `(1,)`"),
        ("-flies(1)", "expected `true` or `false`, but found `1`"),
        ("structs(edge(256,0),http_server2_go,node(1),1)", "`256`, expected u8"),
        ("structs(edge(1),http_server2_go,node(1),1)", "expected `edge/2`, but found `edge(1)`"),
        ("maybe(some(1))", "expected `none` or `some/1`, but found `1`"),
        ("list(f(dark_green))", "expected a tuple, but found `f(dark_green)`"),
        ("list((red,))", "`dark_green`, `-flies`"),
        ("list((dark_green(1),))", "expected `dark_green/0`"),
        ("pair((dark_green,(1,2)))", "expected a tuple of 1, but found `(1,2)`"),
        ("map((1,dark_green))", "expected a tuple of pairs"),
    ] {
        let text = reason(answer_of(&format!("{atom}.")).values::<Value>());
        assert!(text.starts_with(&format!("`{atom}` is no")) && text.contains(cause), "{text}");
    }
    assert!(reason(Symbol::constant("edge").to_value::<Edge>()).contains("expected `edge/2`"));
}

#[test]
fn a_value_without_a_term_is_refused_and_adds_nothing() {
    #[derive(Serialize)]
    enum Bad {
        Not,
        #[serde(rename = "a b")]
        Spaced,
        Weight(f32),
        Wide(u32),
        Sparse {
            #[serde(skip_serializing_if = "Option::is_none")]
            field: Option<u8>,
        },
    }
    let mut grounder = Grounder::new();
    for (value, cause) in [
        (Bad::Not, "`not` as a name"),
        (Bad::Spaced, "`a b` as a name"),
        (Bad::Weight(0.5), "0.5 is a float"),
        (Bad::Wide(1 << 31), "2147483648 is beyond"),
        (Bad::Sparse { field: None }, "leaving out `field`"),
    ] {
        let text = reason(grounder.add_value(&value));
        assert!(text.contains("Bad") && text.contains(cause), "{text}");
    }
    assert!(reason(grounder.add_value(&(1, 2))).contains("(1,2)"));
    assert_eq!(answer(&mut grounder).symbols().count(), 0);
}

#[test]
fn depth_is_limited_for_values_and_free_for_symbols() {
    let work = || {
        let nested = |depth| (0..depth).fold(Value::DarkGreen, |v, _| Value::List(vec![v]));
        let deepest = Symbol::from_value(&nested(64)).unwrap();
        assert_eq!(deepest.to_value::<Value>().unwrap(), nested(64));
        assert!(matches!(Symbol::from_value(&nested(65)), Err(Error::TooLarge(_))));
        let wrap = |inner, _| Symbol::function("list", [Symbol::tuple([inner])]);
        let huge = (0..100_000).fold(deepest, wrap);
        assert!(matches!(huge.to_value::<Value>(), Err(Error::TooLarge(_))));
        let around = Symbol::from_value(&Value::Term(huge)).unwrap();
        assert!(around.to_value::<Value>().unwrap() == Value::Term(huge));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[cfg(feature = "cli")]
#[test]
fn a_symbol_is_text_in_other_formats() {
    let value = Value::Term("f(a,\"b\")".parse().unwrap());
    let json = serde_json::to_string(&value).unwrap();
    assert_eq!(json, r#"{"Term":"f(a,\"b\")"}"#);
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap(), value);
    assert!(serde_json::from_str::<Symbol>("\"f(X)\"").is_err());
    assert!(serde_json::from_str::<Symbol>("null").is_err());
}
