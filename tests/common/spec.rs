//! A plain description of a program, which converts to a [`Program`], to aspif and to text.

use lazyasp::{Atom, Body, External, Literal, Program, Rule};
use std::collections::BTreeSet;
use std::{fmt, ops::Not};

/// The true atoms, by index.
pub type Model = BTreeSet<usize>;

/// A literal, by the index of its atom.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit {
    pub atom: usize,
    pub positive: bool,
}

pub fn pos(atom: usize) -> Lit {
    Lit { atom, positive: true }
}

pub fn neg(atom: usize) -> Lit {
    Lit { atom, positive: false }
}

impl Lit {
    pub fn holds(self, model: &Model) -> bool {
        model.contains(&self.atom) == self.positive
    }

    /// The same literal in the library's type.
    pub fn of(self, program: &Program) -> Literal {
        atom_of(program, self.atom).is(self.positive)
    }

    fn aspif(self) -> i64 {
        (self.atom as i64 + 1) * if self.positive { 1 } else { -1 }
    }
}

impl From<Literal> for Lit {
    fn from(literal: Literal) -> Lit {
        Lit { atom: literal.atom().index(), positive: literal.is_positive() }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit { positive: !self.positive, ..self }
    }
}

fn atom_of(program: &Program, index: usize) -> Atom {
    program.atoms().nth(index).expect("the program has the atom")
}

#[derive(Clone, PartialEq, Eq)]
pub struct RuleSpec {
    pub choice: bool,
    pub head: Vec<usize>,
    /// In a conjunction every weight is 1.
    pub body: Vec<(Lit, i64)>,
    /// Present in a weight body.
    pub bound: Option<i64>,
}

impl RuleSpec {
    /// A disjunction, normal rule or constraint whose body is a conjunction.
    pub fn new(head: &[usize], body: &[Lit]) -> RuleSpec {
        let body = body.iter().map(|&literal| (literal, 1)).collect();
        RuleSpec { choice: false, head: head.to_vec(), body, bound: None }
    }

    pub fn choice(head: &[usize], body: &[Lit]) -> RuleSpec {
        RuleSpec { choice: true, ..RuleSpec::new(head, body) }
    }

    pub fn weighted(head: &[usize], bound: i64, body: Vec<(Lit, i64)>) -> RuleSpec {
        RuleSpec { choice: false, head: head.to_vec(), body, bound: Some(bound) }
    }

    /// The same rule in the library's type.
    pub fn of(&self, program: &Program) -> Rule {
        let head = self.head.iter().map(|&atom| atom_of(program, atom));
        let terms = self.body.iter().map(|&(literal, weight)| (literal.of(program), weight));
        let body = match self.bound {
            Some(bound) => Body::at_least(bound, terms),
            None => Body::all(terms.map(|term| term.0)),
        };
        if self.choice { Rule::choice(head, body) } else { Rule::disjunction(head, body) }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum Statement {
    Rule(RuleSpec),
    Minimize(i32, Vec<(Lit, i64)>),
    Output(String, Vec<Lit>),
    Project(Vec<usize>),
    External(usize, External),
    /// Replaces the program's assumptions.
    Assume(Vec<Lit>),
    Edge(u32, u32, Vec<Lit>),
}

impl Statement {
    /// Adds the statement to a program that has its atoms.
    pub fn add_to(&self, program: &mut Program) {
        let all = |list: &[Lit]| list.iter().map(|l| l.of(program)).collect::<Vec<_>>();
        let added = match self {
            Statement::Rule(rule) => program.add_rule(rule.of(program)),
            Statement::Minimize(priority, terms) => {
                let terms: Vec<_> = terms.iter().map(|&(l, w)| (l.of(program), w)).collect();
                program.add_minimize(*priority, terms)
            }
            Statement::Output(name, condition) => program.add_output(name, &all(condition)),
            Statement::Project(atoms) => {
                let atoms: Vec<_> = atoms.iter().map(|&atom| atom_of(program, atom)).collect();
                program.add_projection(&atoms)
            }
            Statement::External(a, value) => program.set_external(atom_of(program, *a), *value),
            Statement::Assume(literals) => program.set_assumptions(&all(literals)),
            Statement::Edge(from, to, condition) => program.add_edge(*from, *to, &all(condition)),
        };
        added.expect("the statement is valid");
    }

    /// Calls `visit` on every occurrence of an atom.
    pub fn visit_atoms(&mut self, mut visit: impl FnMut(&mut usize)) {
        match self {
            Statement::Rule(RuleSpec { head, body, .. }) => {
                head.iter_mut().chain(body.iter_mut().map(|t| &mut t.0.atom)).for_each(visit);
            }
            Statement::Minimize(_, terms) => terms.iter_mut().for_each(|t| visit(&mut t.0.atom)),
            Statement::Output(_, list) | Statement::Assume(list) | Statement::Edge(_, _, list) => {
                list.iter_mut().for_each(|literal| visit(&mut literal.atom));
            }
            Statement::Project(atoms) => atoms.iter_mut().for_each(visit),
            Statement::External(atom, _) => visit(atom),
        }
    }

    /// The statement as a line of aspif.
    pub fn aspif(&self) -> String {
        fn counted(items: impl ExactSizeIterator<Item = impl fmt::Display>) -> String {
            let count = items.len().to_string();
            items.fold(count, |text, item| format!("{text} {item}"))
        }
        let atoms = |list: &[usize]| counted(list.iter().map(|atom| atom + 1));
        let literals = |list: &[Lit]| counted(list.iter().map(|literal| literal.aspif()));
        let terms =
            |list: &[(Lit, i64)]| counted(list.iter().map(|(l, w)| format!("{} {w}", l.aspif())));
        match self {
            Statement::Rule(RuleSpec { choice, head, body, bound }) => {
                let body = match bound {
                    Some(bound) => format!("1 {bound} {}", terms(body)),
                    None => format!("0 {}", counted(body.iter().map(|term| term.0.aspif()))),
                };
                format!("1 {} {} {body}\n", u8::from(*choice), atoms(head))
            }
            Statement::Minimize(priority, list) => format!("2 {priority} {}\n", terms(list)),
            Statement::Project(list) => format!("3 {}\n", atoms(list)),
            Statement::Output(name, list) => {
                format!("4 {} {name} {}\n", name.len(), literals(list))
            }
            Statement::External(atom, value) => {
                let codes = [External::Free, External::True, External::False, External::Released];
                format!("5 {} {}\n", atom + 1, codes.iter().position(|v| v == value).unwrap())
            }
            Statement::Assume(list) => format!("6 {}\n", literals(list)),
            Statement::Edge(from, to, list) => format!("8 {from} {to} {}\n", literals(list)),
        }
    }
}

/// A program over the atoms `0..atoms`. Atom `i` is shown as `a{i}`, unless it is hidden.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Spec {
    pub atoms: usize,
    pub hidden: BTreeSet<usize>,
    pub statements: Vec<Statement>,
}

impl Spec {
    /// A program of rules, with every atom shown.
    pub fn of_rules(atoms: usize, rules: impl IntoIterator<Item = RuleSpec>) -> Spec {
        Spec {
            atoms,
            statements: rules.into_iter().map(Statement::Rule).collect(),
            ..Spec::default()
        }
    }

    pub fn push(&mut self, rule: RuleSpec) {
        self.statements.push(Statement::Rule(rule));
    }

    pub fn new_atom(&mut self) -> usize {
        self.atoms += 1;
        self.atoms - 1
    }

    pub fn rules(&self) -> impl Iterator<Item = &RuleSpec> + Clone {
        self.statements.iter().filter_map(|statement| match statement {
            Statement::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    /// The program, in which each atom has the same index as here.
    pub fn program(&self) -> Program {
        let mut program = Program::new();
        for atom in 0..self.atoms {
            if self.hidden.contains(&atom) {
                program.hidden_atom();
            } else {
                program.atom(&format!("a{atom}"));
            }
        }
        self.statements.iter().for_each(|statement| statement.add_to(&mut program));
        program
    }

    /// The program as one aspif step, written without the library. Atom `i` has number `i + 1`.
    pub fn aspif(&self) -> String {
        let listed = self.statements.iter().filter(|s| !matches!(s, Statement::Assume(_))).cloned();
        let assumed = Some(self.assumptions()).filter(|list| !list.is_empty());
        let named = (0..self.atoms).filter(|atom| !self.hidden.contains(atom));
        let names = named.map(|atom| Statement::Output(format!("a{atom}"), vec![pos(atom)]));
        let all = names.chain(listed).chain(assumed.map(Statement::Assume));
        format!("asp 1 0 0\n{}0\n", all.map(|statement| statement.aspif()).collect::<String>())
    }
}

// Failures print as text that is close to the grounder's language.

fn joined<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}a{}", if self.positive { "" } else { "not " }, self.atom)
    }
}

impl fmt::Debug for RuleSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = joined(&self.head, ";", |atom| format!("a{atom}"));
        let head = if self.choice { format!("{{{head}}}") } else { head };
        let body = match self.bound {
            Some(k) => {
                format!("{k} {{{}}}", joined(&self.body, "; ", |(l, w)| format!("{l:?}={w}")))
            }
            None => joined(&self.body, ", ", |term| format!("{:?}", term.0)),
        };
        let is_fact = body.is_empty() && !head.is_empty();
        write!(f, "{head}{}{body}.", if is_fact { "" } else { " :- " })
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Statement::Rule(rule) => rule.fmt(f),
            Statement::Minimize(priority, terms) => write!(f, "#minimize@{priority} {terms:?}."),
            Statement::Output(name, condition) => write!(f, "#show {name} : {condition:?}."),
            Statement::Project(atoms) => write!(f, "#project {atoms:?}."),
            Statement::External(atom, value) => write!(f, "#external a{atom}. [{value:?}]"),
            Statement::Assume(literals) => write!(f, "#assume {literals:?}."),
            Statement::Edge(from, to, condition) => {
                write!(f, "#edge ({from},{to}) : {condition:?}.")
            }
        }
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let statements = joined(&self.statements, " ", |statement| format!("{statement:?}"));
        write!(f, "<{} atoms, hidden {:?}: {statements}>", self.atoms, self.hidden)
    }
}
