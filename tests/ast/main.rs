//! The typed tree: parsing, printing, visiting, building, and adding to a `Control`.

#[path = "../common/mod.rs"]
mod common;
mod properties;

use common::{Random, cases, generator};
use lazyasp::ast::{
    self, BinaryOperation, BinaryOperator, BodyLiteral, Function, Literal, Location, Pool,
    Position, Rule, Sign, Statement, SymbolicAtom, Term, UnaryOperation, UnaryOperator, Variable,
    Visit, VisitMut,
};
use lazyasp::{Control, Error, Symbol};
use properties::{Meaning, SAMPLES, check_edits, check_text, meaning, printed};
use std::sync::{Arc, Mutex};

/// The statements after the opening `#program base.`
fn parse(text: &str) -> Vec<Statement> {
    ast::parse(text).unwrap().split_off(1)
}

fn fact(name: &str, argument: Term) -> Statement {
    Rule::new(Literal::predicate(Sign::Plain, name, [argument]), []).into()
}

fn model(control: &mut Control, parts: &[&str]) -> String {
    let parts: Vec<_> = parts.iter().map(|&name| (name, &[][..])).collect();
    control.ground(&parts).unwrap();
    let model = control.solve(&[]).unwrap().finish().unwrap().last.unwrap().to_string();
    let mut atoms: Vec<_> = model.split(' ').collect();
    atoms.sort_unstable();
    atoms.join(" ")
}

#[test]
fn trees_print_in_one_form() {
    for (text, expected) in [
        (":- a, not not b.", "#false :- a; not not b.\n"),
        ("p(1+2*3,-1,(a),f(),(a,),|1;2|).", "p((1+(2*3)),-1,a,f,(a,),|(1;2)|).\n"),
        ("p(-2147483648).", "p(-2147483648).\n"),
        ("{a} 2. % two", "2 >= { a }.\n% two\n"),
        ("#maximize{X,a:p(X); 2@1}.", ":~ p(X). [-X@0,a]\n:~ . [-2@1]\n"),
        ("&a{1--2,(x); :p}<=-1.", "&a { (1 -- 2),x; : p } <=- 1.\n"),
        ("#script ( lua ) x = '%' #end.", "#script (lua)x = '%'#end.\n"),
    ] {
        assert_eq!(printed(&parse(text)), expected);
    }
}

#[test]
fn locations_count_bytes_and_are_no_part_of_equality() {
    let statements = parse("p(\"é\").\n  p( \"é\" ).");
    let [Statement::Rule(first), Statement::Rule(second)] = &statements[..] else { panic!() };
    assert_eq!(first.location.to_string(), "<string>:1:1-9");
    assert_eq!(second.location.to_string(), "<string>:2:3-13");
    assert_eq!(statements.iter().collect::<std::collections::HashSet<_>>().len(), 1);
}

#[test]
fn parsing_reports_each_error() {
    let Err(Error::Grounding(errors)) = ast::parse("a(. b.\n#include \"no such file\". c d.")
    else {
        panic!()
    };
    let places: Vec<_> = errors.iter().map(|error| error.place.to_string()).collect();
    assert_eq!(places, ["<string>:1:3-4", "<string>:2:1-25", "<string>:2:28-29"]);
}

#[test]
fn visitors_reach_all_nodes_unless_they_stop() {
    struct Globals(Vec<String>);
    impl Visit for Globals {
        fn visit_variable(&mut self, variable: &Variable) {
            self.0.push(variable.name.clone());
        }
        fn visit_conditional_literal(&mut self, _: &ast::ConditionalLiteral) {}
    }
    struct Double;
    impl VisitMut for Double {
        fn visit_term(&mut self, term: &mut Term) {
            term.walk_mut(self);
            if let Term::Variable(_) = term {
                *term =
                    BinaryOperation::new(BinaryOperator::Add, term.clone(), term.clone()).into();
            }
        }
    }
    let (mut rule, mut globals) =
        (parse("A { p(B) } :- q(-C), &t { D }.").remove(0), Globals(vec![]));
    globals.visit_statement(&rule);
    assert_eq!(globals.0, ["A", "C", "D"]);
    Double.visit_statement(&mut rule);
    assert_eq!(rule.to_string(), "(A+A) <= { p((B+B)) } :- q(-(C+C)); &t { D }.");
}

#[test]
fn unpooling_multiplies_rules_and_elements() {
    let rules = parse("{ p(1;2) } :- q(3;4).")[0].unpool().unwrap();
    assert_eq!(printed(&rules), "{ p(1); p(2) } :- q(3).\n{ p(1); p(2) } :- q(4).\n");
    let many = format!("a :- {}.", ["p(1;2)"; 40].join(", "));
    assert!(matches!(parse(&many)[0].unpool(), Err(Error::TooLarge(_))));
}

#[test]
fn statements_go_on_in_the_latest_part_with_any_names() {
    let mut control = Control::new();
    control.add_text("#const n = 2. a. #program later. b.").unwrap();
    let constant = Function::new("n", [], false).into();
    control.add_statements([&fact("P+", constant)]).unwrap();
    assert_eq!(model(&mut control, &["base"]), "a");
    assert_eq!(model(&mut control, &["later"]), "P+(2) a b");
}

#[test]
fn a_wrong_shape_is_refused_with_all_that_came_with_it() {
    let as_atom = |term: Term| Rule::new(Literal::new(Sign::Plain, SymbolicAtom::new(term)), []);
    let Statement::Rule(counting) = parse(":- {a} 1.").remove(0) else { panic!() };
    let BodyLiteral::Literal(aggregate) = counting.body[0].clone() else { panic!() };
    let mut control = Control::new();
    for (rule, cause) in [
        (
            as_atom(Variable::new("X").into()),
            "expected an atom, but found Variable at <tree>:1:1-1",
        ),
        (as_atom(Symbol::tuple([1, 2]).into()), "a tuple"),
        (as_atom(Pool::new([]).into()), "a pool is empty"),
        (Rule::new(aggregate, []), "but found Aggregate at <string>:1:4-9"),
    ] {
        let error = control.add_statements([&parse("lost.")[0], &rule.into()]).unwrap_err();
        assert!(matches!(&error, Error::Invalid(text) if text.contains(cause)), "{error}");
    }
    control.add_statements([&as_atom("-p(1)".parse::<Symbol>().unwrap().into()).into()]).unwrap();
    assert_eq!(model(&mut control, &["base"]), "-p(1)");
}

#[test]
fn messages_cite_locations_and_quote_trees() {
    let (mut control, heard) = (Control::new(), Arc::new(Mutex::new(Vec::new())));
    let listener = Arc::clone(&heard);
    control.on_message(move |message| listener.lock().unwrap().push(message.to_string()));
    control.add_statements(&parse("#const n = a.\n\n  p( - n+1 ).  q(- \"s\").")).unwrap();
    assert_eq!(model(&mut control, &["base"]), "");
    let expected = [
        "3:6-11: info: operation undefined:\n  (-n+1)",
        "3:18-23: info: operation undefined:\n  -\"s\"",
    ];
    assert_eq!(*heard.lock().unwrap(), expected.map(|text| format!("<string>:{text}")));

    let at = |column| Position { file: "mine".into(), line: 7, column };
    let Statement::Rule(mut rule) = fact("p", Variable::new("X").into()) else { panic!() };
    rule.location = Location { begin: at(1), end: at(9) };
    control.add_statements([&rule.into()]).unwrap();
    let error = control.ground(&[]).unwrap_err().to_string();
    assert!(error.starts_with("mine:7:1-9: error: unsafe variables in:\n  p(X)."), "{error}");
}

#[test]
fn depth_gets_an_error_and_no_crash() {
    let nested = |depth| format!("p({}X{}) :- q(X).", "f(".repeat(depth), ")".repeat(depth));
    let negated = |depth| {
        let negate = |term, _| UnaryOperation::new(UnaryOperator::Minus, term).into();
        fact("p", (0..depth).fold(Term::from(Symbol::number(1)), negate))
    };
    let (deep, fine, too_deep) = (parse(&nested(990)), negated(1000), negated(1100));
    let on_small_stack = || {
        let mut control = Control::new();
        assert_eq!(deep[0].to_string(), nested(990));
        control.add_statements([&deep[0], &fine]).unwrap();
        assert!(matches!(control.add_statements([&too_deep]), Err(Error::TooLarge(_))));
        assert_eq!(too_deep.to_string(), "<too large>");
        for text in [nested(100_000), format!("&a {{ {} }}.", "[".repeat(100_000))] {
            assert!(ast::parse(&text).unwrap_err().to_string().contains("deep"));
        }
        control
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    let outcome =
        std::thread::scope(|scope| thread.spawn_scoped(scope, on_small_stack).unwrap().join());
    assert_eq!(model(&mut outcome.unwrap(), &["base"]), "p(1)");
}

#[test]
fn a_tree_means_what_its_text_does() {
    let answers = meaning(|grounder| grounder.add_statements(&parse(SAMPLES[0])));
    assert!(matches!(&answers, Some(Meaning::Answers(all)) if all.len() > 1), "{answers:?}");
    assert!(SAMPLES.into_iter().all(check_text));
    let (mut random, mut compared) = (generator(), 0);
    let mut below = |end| random.below(end);
    for round in 0..cases(300) as usize {
        let mut text = SAMPLES[round % 2].to_owned();
        let (from, to, length) = (below(text.len() - 3), below(text.len() - 3), below(4));
        let piece = text[from..][..below(4)].to_owned();
        text.replace_range(to..to + length, &piece);
        compared += usize::from(check_text(&text));
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn no_edit_of_a_tree_crashes_a_control() {
    let (mut random, untouched) = (generator(), check_edits(&[0]));
    let mut bytes = |count| (0..count).map(|_| random.below(256) as u8).collect::<Vec<_>>();
    let refusing =
        (0..cases(300)).filter(|round| check_edits(&bytes(6 + 5 * (round % 4))) > 0).count();
    assert!(untouched == 0 && refusing > 50, "{untouched} {refusing}");
}
