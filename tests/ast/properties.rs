//! What holds of any text and of any tree. The fuzz targets check the same.

use lazyasp::ast::node::{Item, Node, Reading, Sort, Value};
use lazyasp::ast::{self, BodyAggregateElement, Statement, TheoryAtomElement, Visit};
use lazyasp::{Control, Error, Grounder, MessageKind, Program, Solver};
use std::time::Duration;

/// Between them they have each sort of node but scripts.
pub const SAMPLES: [&str; 2] = [include_str!("all.lp"), include_str!("theory.lp")];

const TIME_LIMIT: Duration = Duration::from_millis(500);
const MOST_ATOMS: usize = 100;
const MOST_ANSWERS: usize = 200;

pub fn printed(statements: &[Statement]) -> String {
    statements.iter().map(|statement| format!("{statement}\n")).collect()
}

/// Finds an element without terms and condition, which prints as nothing.
#[derive(Default)]
struct EmptyElements(bool);

impl Visit for EmptyElements {
    fn visit_body_aggregate_element(&mut self, element: &BodyAggregateElement) {
        self.0 |= element.terms.is_empty() && element.condition.is_empty();
    }

    fn visit_theory_atom_element(&mut self, element: &TheoryAtomElement) {
        self.0 |= element.terms.is_empty() && element.condition.is_empty();
    }
}

#[derive(Debug, PartialEq)]
pub enum Meaning {
    Refused,
    /// What each answer set shows and costs, sorted.
    Answers(Vec<(Vec<String>, Vec<i64>)>),
}

/// The meaning of what `add` gives a grounder, unless it is too large to find out.
pub fn meaning(add: impl FnOnce(&mut Grounder) -> Result<(), Error>) -> Option<Meaning> {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    grounder.set_time_limit(Some(TIME_LIMIT));
    grounder.set_function("f", |arguments| Ok(arguments.to_vec()));
    match add(&mut grounder).and_then(|()| grounder.ground(&mut program, &[("base", &[])])) {
        Err(Error::Grounding(errors)) if errors.iter().all(|e| e.kind != MessageKind::Limit) => {
            return Some(Meaning::Refused);
        }
        Err(Error::Invalid(cause)) if cause.starts_with("invalid ast") => panic!("{cause}"),
        Ok(()) if program.atoms().len() <= MOST_ATOMS => {}
        _ => return None,
    }
    let mut answers = Vec::new();
    for answer in Solver::new(&program).answer_sets().take(MOST_ANSWERS).map(Result::unwrap) {
        let mut shown: Vec<_> = answer.shown().map(String::from).collect();
        shown.sort();
        answers.push((shown, answer.cost().iter().copied().filter(|&cost| cost != 0).collect()));
    }
    answers.sort();
    if answers.len() < MOST_ANSWERS { Some(Meaning::Answers(answers)) } else { None }
}

/// Both modes of the parser take the same texts. A tree prints as a text that prints the same, and
/// means what its text does. Returns whether the meanings could be compared.
pub fn check_text(text: &str) -> bool {
    // The first would read files. Only a tree needs the language of the second.
    if text.contains("#include") || text.contains("#script") {
        return false;
    }
    let is_malformed = |error: Option<Error>| match error {
        Some(Error::Grounding(errors)) => errors.iter().any(|e| e.kind == MessageKind::Syntax),
        _ => false,
    };
    let statements = match ast::parse(text) {
        Ok(statements) => statements,
        Err(error) => {
            assert_eq!(
                is_malformed(Some(error)),
                is_malformed(Grounder::new().add_text(text).err())
            );
            return false;
        }
    };
    let mut empty = EmptyElements::default();
    statements.iter().for_each(|statement| empty.visit_statement(statement));
    if !empty.0 {
        let once = printed(&statements);
        let again = ast::parse(&once).unwrap_or_else(|error| panic!("{error}\n{once}"));
        assert_eq!(printed(&again[1..]), once);
    }
    let of_text = meaning(|grounder| grounder.add_text(text));
    let of_trees = meaning(|grounder| grounder.add_statements(&statements));
    let Some((of_text, of_trees)) = of_text.zip(of_trees) else { return false };
    assert_eq!(of_trees, of_text, "{text}");
    of_text != Meaning::Refused
}

fn nodes_of(text: &str) -> Vec<Node> {
    let mut reading = Reading::new(|_| Err(std::io::ErrorKind::PermissionDenied.into()));
    reading.push_text("sample", text.into()).unwrap();
    let node = |item| match item {
        Item::Statement(node) => node,
        Item::Message(message) => panic!("{message}"),
    };
    reading.map(node).collect()
}

/// Changes a field of one node, mostly so that it holds another.
fn edit(nodes: &[Node], [high, low, field, other_high, other_low]: [u8; 5]) {
    let pick = |bytes| &nodes[usize::from(u16::from_be_bytes(bytes)) % nodes.len()];
    let (node, other) = (pick([high, low]), pick([other_high, other_low]).clone());
    let position = usize::from(field) % node.kind().fields().len();
    let word = ["", "_", "p", "X", "a b", "-", "+", "n"][usize::from(other_low) % 8].to_owned();
    let mut children = node.values()[position].children().to_vec();
    let value = match node.kind().fields()[position].sort {
        Sort::Location | Sort::Symbol => return,
        Sort::Number => Value::Number(i32::from(other_low % 8) - 1),
        Sort::Text => Value::Text(word.into()),
        Sort::Texts => Value::Texts(vec![word; usize::from(other_high) % 3]),
        Sort::OptionalNode if field >= 128 => Value::Absent,
        Sort::Node | Sort::OptionalNode => Value::Node(other),
        Sort::Nodes if field >= 192 => Value::Nodes(children.split_off(children.len().min(1))),
        Sort::Nodes => Value::Nodes([children, vec![other]].concat()),
    };
    node.set(position, value).unwrap();
}

/// Edits a sample as the bytes say, into any shape and also into cycles. Nothing may crash on
/// that, and the `Control` has to stay usable. Returns how many statements it refuses.
pub fn check_edits(bytes: &[u8]) -> usize {
    let Some((&sample, edits)) = bytes.split_first() else { return 0 };
    let statements = nodes_of(SAMPLES[usize::from(sample) % SAMPLES.len()]);
    let nodes: Vec<_> = statements.iter().flat_map(|node| node.postorder().unwrap()).collect();
    let originals: Vec<_> = nodes.iter().map(|node| node.values().to_vec()).collect();
    edits.as_chunks().0.iter().take(8).for_each(|&bytes| edit(&nodes, bytes));

    let (mut control, mut refused) = (Control::new(), 0);
    control.set_time_limit(Some(TIME_LIMIT));
    control.on_message(|message| assert!(message.to_string().starts_with("sample:")));
    for statement in &statements {
        if let Ok(copy) = statement.deep_copy() {
            assert!(copy.compare(statement).unwrap().is_eq());
            assert_eq!(copy.hash().unwrap(), statement.hash().unwrap());
            assert_eq!(copy.text().unwrap(), statement.text().unwrap());
            _ = copy.unpool(true, true);
        } else {
            assert!(statement.hash().is_err() && statement.text().is_err());
        }
        refused += usize::from(control.add_node(statement).is_err());
    }
    match control.ground(&[("base", &[]), ("step", &[1.into(), 2.into()])]) {
        Err(Error::Grounding(errors)) => assert!(errors.iter().all(|e| e.place.file() == "sample")),
        other => drop(other),
    }
    control.add_part("last", &[], "fine.").unwrap();

    // A cycle would never be freed.
    for (node, values) in nodes.iter().zip(originals) {
        values.into_iter().enumerate().for_each(|(field, value)| node.set(field, value).unwrap());
    }
    refused
}
