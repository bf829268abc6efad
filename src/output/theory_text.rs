//! How ground text says that atoms are theory atoms.
//!
//! Text has room for a theory atom only as a whole head or as a literal of a plain body. One whose
//! atom occurs nowhere else stands in those places itself. Any other is linked to its atom by a
//! rule. A `#theory` that declares just what is used makes the text read back.

use super::rule::{Lazy, Spell};
use super::spelling::Spelling;
use super::theory::is_operator;
use crate::error::Error;
use crate::program::{
    Atom, External, Heuristic, Literal, Program, TheoryAtom, TheoryData, TheoryTerm, TheoryTermId,
};
use crate::syntax::lexer::is_theory_operator;
use crate::syntax::name::normalise;
use crate::syntax::theory::TheorySequenceType;
use hashbrown::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Formatter, Write};

/// Where an atom occurs.
#[derive(Clone, Copy, Default)]
struct Uses {
    in_head: bool,
    in_body: bool,
    /// Where a theory atom cannot stand.
    elsewhere: bool,
}

/// The theory atoms with one name and arity.
struct Declaration<'a> {
    is_directive: bool,
    guards: BTreeSet<&'a str>,
}

#[derive(Default)]
struct Grammar<'a> {
    /// Each with its arity.
    operators: BTreeSet<(&'a str, usize)>,
    atoms: BTreeMap<(&'a str, usize), Declaration<'a>>,
}

#[derive(Default)]
pub(super) struct TheoryText {
    /// The definition, the directives and the linking rules, each on a line.
    pub statements: String,
    /// The theory atoms that stand in rules themselves.
    pub in_place: HashMap<Atom, String>,
}

fn refusal(what: impl std::fmt::Display, cause: &str) -> Error {
    Error::Invalid(format!("text cannot show `{what:.200}`: {cause}"))
}

fn is_identifier(text: &str) -> bool {
    let first = text.trim_start_matches(['_', '\'']).chars().next();
    first.is_some_and(|first| first.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
        && text != "not"
}

/// Whether a theory term reads back as the symbol with this text.
fn is_symbol(text: &str) -> bool {
    let is_string = || text.starts_with('"') && normalise(text).is_some_and(|read| read.0 == text);
    is_identifier(text) || matches!(text, "#inf" | "#sup") || is_string()
}

/// Calls `visit` with each distinct term inside the roots.
fn visit_terms<'a>(
    data: &'a TheoryData,
    mut waiting: Vec<TheoryTermId>,
    mut visit: impl FnMut(TheoryTerm<'a>) -> Result<(), &'static str>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    while let Some(id) = waiting.pop() {
        let is_new = seen.insert(id);
        if is_new {
            visit(data.term(id))
                .map_err(|cause| refusal(data.display_term(id).to_string(), cause))?;
            waiting.extend(data.term(id).arguments());
        }
    }
    Ok(())
}

impl<'a> Grammar<'a> {
    fn add_step(&mut self, data: &'a TheoryData) -> Result<(), Error> {
        let (mut in_names, mut terms) = (Vec::new(), Vec::new());
        for atom in data.atoms() {
            self.declare(data, atom)?;
            in_names.extend(data.term(atom.name).arguments());
            terms.extend(atom.elements.iter().flat_map(|&id| data.element(id).terms));
            terms.extend(atom.guard.map(|guard| guard.term));
        }
        visit_terms(data, in_names, |term| match term {
            TheoryTerm::Number(_)
            | TheoryTerm::Function("-", [_])
            | TheoryTerm::Sequence(TheorySequenceType::Tuple, _) => Ok(()),
            TheoryTerm::Symbol(text) if is_symbol(text) => Ok(()),
            TheoryTerm::Function(name, [_, ..]) if is_identifier(name) => Ok(()),
            _ => Err("the name of a theory atom is an ordinary term"),
        })?;
        visit_terms(data, terms, |term| {
            match term {
                TheoryTerm::Number(..0) => _ = self.operators.insert(("-", 1)),
                TheoryTerm::Number(_) | TheoryTerm::Sequence(..) => {}
                TheoryTerm::Symbol(text) if is_symbol(text) => {}
                TheoryTerm::Function(name, _) if !is_operator(name) && is_identifier(name) => {}
                TheoryTerm::Function(name, operands @ ([_] | [_, _]))
                    if is_theory_operator(name) =>
                {
                    self.operators.insert((name, operands.len()));
                }
                _ => return Err("it is no theory term as gringo reads them"),
            }
            Ok(())
        })
    }

    fn declare(&mut self, data: &'a TheoryData, atom: TheoryAtom<'a>) -> Result<(), Error> {
        let refuse = |cause| Err(refusal(format!("&{}", data.display_term(atom.name)), cause));
        let term = data.term(atom.name);
        let name = match term {
            TheoryTerm::Symbol(name) | TheoryTerm::Function(name, [_, ..])
                if is_identifier(name) =>
            {
                name
            }
            _ => return refuse("the name of a theory atom is a constant or a function"),
        };
        let is_directive = atom.atom.is_none();
        let declaration = self.atoms.entry((name, term.arguments().len()));
        let declaration = declaration.or_insert(Declaration { is_directive, guards: [].into() });
        if declaration.is_directive != is_directive {
            return refuse("it is the name both of a directive and of an atom");
        } else if atom.guard.is_some_and(|guard| !is_theory_operator(guard.operator)) {
            return refuse("its guard has no operator as gringo reads them");
        }
        declaration.guards.extend(atom.guard.map(|guard| guard.operator));
        Ok(())
    }

    fn definition(&self) -> String {
        let operators = self.operators.iter().map(|&(name, arity)| {
            format!("{name} : 0, {}", if arity == 1 { "unary" } else { "binary, left" })
        });
        let mut text = format!("#theory t {{ t {{ {} }}", Vec::from_iter(operators).join(" ; "));
        for ((name, arity), Declaration { is_directive, guards }) in &self.atoms {
            _ = write!(text, " ; &{name}/{arity} : t, ");
            if !guards.is_empty() {
                _ = write!(
                    text,
                    "{{ {} }}, t, ",
                    Vec::from_iter(guards.iter().copied()).join(", ")
                );
            }
            text.push_str(if *is_directive { "directive" } else { "any" });
        }
        text + " }.\n"
    }
}

/// Where the atoms of theory atoms occur.
fn uses(program: &Program, heuristics: &[Heuristic]) -> HashMap<Atom, Uses> {
    let theory_atoms = || program.theory_steps().flat_map(TheoryData::atoms);
    let mut uses: HashMap<Atom, Uses> = HashMap::new();
    for atom in theory_atoms().filter_map(|atom| atom.atom) {
        let is_taken = uses.contains_key(&atom) || program.name(atom).is_some();
        uses.insert(atom, Uses { elsewhere: is_taken, ..Uses::default() });
    }
    let mut note = |atom: Atom, change: &dyn Fn(&mut Uses)| uses.get_mut(&atom).map(change);
    for rule in program.rules.iter() {
        for &atom in rule.head {
            note(atom, &|uses| uses.in_head = true);
            note(atom, &|uses| uses.elsewhere |= rule.choice || rule.head.len() > 1);
        }
        for literal in rule.body {
            note(literal.atom(), &|uses| uses.in_body = true);
            note(literal.atom(), &|uses| uses.elsewhere |= rule.bound.is_some());
        }
    }
    let mut others: Vec<Literal> = program.assumptions().to_vec();
    others.extend(program.levels.values().flat_map(|level| &level.terms).map(|term| term.0));
    others.extend(program.edges.iter().flat_map(|edge| &edge.condition));
    others
        .extend(heuristics.iter().flat_map(|h| h.condition.iter().copied().chain([h.atom.into()])));
    others.extend(program.projection().into_iter().flatten().map(|&atom| Literal::from(atom)));
    others.extend(program.declared_externals().map(|(atom, _)| Literal::from(atom)));
    let symbols = &program.symbols;
    others.extend(symbols.shown().flat_map(|name| symbols.conditions(name)).flatten());
    for data in program.theory_steps() {
        let elements = data.atoms().flat_map(|atom| atom.elements);
        others.extend(elements.flat_map(|&id| data.element(id).condition));
    }
    for literal in others {
        note(literal.atom(), &|uses| uses.elsewhere = true);
    }
    uses
}

impl TheoryText {
    /// Fails if text would read a theory atom otherwise, or not at all.
    pub fn new(
        program: &Program,
        heuristics: &[Heuristic],
        names: &Spelling<'_>,
    ) -> Result<TheoryText, Error> {
        if !program.has_theory_atoms() {
            return Ok(TheoryText::default());
        }
        let mut grammar = Grammar::default();
        program.theory_steps().try_for_each(|data| grammar.add_step(data))?;
        let (mut statements, mut in_place) = (grammar.definition(), HashMap::new());
        let uses = uses(program, heuristics);
        // Text merges equal theory atoms. For each, whether a body can tell that.
        let mut written: HashMap<String, bool> = HashMap::new();
        let mut linked = HashSet::new();
        for data in program.theory_steps() {
            for theory_atom in data.atoms() {
                let text = Lazy(|f: &mut Formatter<'_>| data.spell_atom(theory_atom, names, f));
                let text = text.to_string();
                let Some(atom) = theory_atom.atom else {
                    if data.is_objective(theory_atom) && written.contains_key(&text) {
                        return Err(refusal(text, "it counts in two steps, and would only once"));
                    }
                    _ = writeln!(statements, "{text}.");
                    written.insert(text, false);
                    continue;
                };
                let Uses { in_head, in_body, elsewhere } = uses[&atom];
                let is_free = !in_head
                    && program.is_implied_external(atom, External::Free)
                    && program.external(atom) == Some(External::Free);
                let stands_in_place = !elsewhere && (in_head || is_free && in_body);
                let is_first_link = !stands_in_place && linked.insert(atom);
                let is_read = if stands_in_place { in_body } else { is_free && is_first_link };
                let was_read = written.insert(text.clone(), is_read);
                if was_read.is_some_and(|was_read| was_read || is_read) {
                    return Err(refusal(text, "two independent theory atoms read like this"));
                } else if stands_in_place {
                    in_place.insert(atom, text);
                } else if is_read {
                    _ = writeln!(statements, "{} :- {text}.", names.literal(atom));
                } else {
                    _ = writeln!(statements, "{text} :- {}.", names.literal(atom));
                    // Without a rule the theory atom would be free, so no grounder may drop this.
                    if !in_head && program.external(atom).is_none() {
                        _ = writeln!(statements, "#external {}.", names.literal(atom));
                    }
                }
            }
        }
        Ok(TheoryText { statements, in_place })
    }
}
