//! The one printer of trees. Clients compare its text with clingo's letter by letter.
//!
//! Any node prints, whatever its children are.

use super::Value::{Node as One, Nodes, Number, Symbol, Text, Texts};
use super::{Budget, Failure, Kind, Node, Value, within_limits};
use crate::ast::field::Code;
use crate::ast::{
    AggregateFunction, BinaryOperator, ComparisonOperator, Sign, TheoryAtomType,
    TheoryOperatorType, TheorySequenceType, UnaryOperator,
};
use crate::error::Error;
use hashbrown::HashMap;
use smol_str::SmolStr;
use std::ops::Range;

const MAX_TEXT: usize = 1 << 28;

type Outcome = Result<(), Failure>;

/// The text of a tree, and by their addresses where its nodes first stand in it. The functions of
/// a pool such as `f(1;2)` stand nowhere.
pub(crate) struct Printed {
    pub text: String,
    pub places: HashMap<usize, Range<u32>>,
}

struct Printer {
    text: String,
    places: Option<HashMap<usize, Range<u32>>>,
}

/// What `put!` can write.
trait Piece {
    fn put(self, printer: &mut Printer, budget: Budget<'_>) -> Outcome;
}

/// Writes pieces one after another.
macro_rules! put {
    ($printer:ident, $budget:ident: $($piece:expr),*) => {{
        $($piece.put($printer, $budget)?;)*
    }};
}

impl Piece for &str {
    #[inline]
    fn put(self, printer: &mut Printer, _: Budget<'_>) -> Outcome {
        printer.text.push_str(self);
        Ok(())
    }
}

impl Piece for i32 {
    fn put(self, printer: &mut Printer, budget: Budget<'_>) -> Outcome {
        itoa::Buffer::new().format(self).put(printer, budget)
    }
}

impl Piece for &Node {
    #[inline]
    fn put(self, printer: &mut Printer, budget: Budget<'_>) -> Outcome {
        printer.node(self, budget)
    }
}

/// Items with a separator between them, and if there are any, something before them.
struct List<'a, T> {
    opening: &'a str,
    items: &'a [T],
    separator: &'a str,
}

fn list<'a, T>(opening: &'a str, items: &'a [T], separator: &'a str) -> List<'a, T> {
    List { opening, items, separator }
}

impl Piece for &SmolStr {
    #[inline]
    fn put(self, printer: &mut Printer, _: Budget<'_>) -> Outcome {
        printer.name(self)
    }
}

impl Piece for &String {
    #[inline]
    fn put(self, printer: &mut Printer, _: Budget<'_>) -> Outcome {
        printer.name(self)
    }
}

impl<'a, T> Piece for List<'a, T>
where
    &'a T: Piece,
{
    #[inline]
    fn put(self, printer: &mut Printer, budget: Budget<'_>) -> Outcome {
        for (position, item) in self.items.iter().enumerate() {
            put!(printer, budget: if position == 0 { self.opening } else { self.separator }, item);
        }
        Ok(())
    }
}

/// The body of a directive.
fn condition(body: &[Node]) -> List<'_, Node> {
    list(" : ", body, "; ")
}

/// `text` if a condition holds, and otherwise nothing.
fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

impl Node {
    /// The tree in clingo's language.
    pub fn text(&self) -> Result<String, Error> {
        self.print(false).map(|printer| printer.text)
    }

    pub(crate) fn printed(&self) -> Result<Printed, Error> {
        let Printer { text, places } = self.print(true)?;
        Ok(Printed { text, places: places.unwrap_or_default() })
    }

    fn print(&self, wants_places: bool) -> Result<Printer, Error> {
        within_limits(|budget| {
            let places = wants_places.then(|| HashMap::with_capacity(32));
            let mut printer = Printer { text: String::with_capacity(128), places };
            printer.node(self, budget).map(|()| printer)
        })
    }
}

impl Printer {
    /// Writes a text of the tree's, which may have any length.
    #[inline]
    fn name(&mut self, name: &str) -> Outcome {
        if self.text.len() + name.len() > MAX_TEXT {
            return Err(Failure::TooLarge);
        }
        self.text.push_str(name);
        Ok(())
    }

    fn node(&mut self, node: &Node, budget: Budget<'_>) -> Outcome {
        let (budget, kind, start) = (budget.enter()?, node.kind(), self.text.len());
        let values = node.values();
        match kind {
            _ if kind <= Kind::Pool => self.term(kind, &values, budget)?,
            _ if kind <= Kind::Disjunction || kind == Kind::Literal => {
                self.formula(kind, &values, budget)?;
            }
            _ if kind < Kind::Rule || kind == Kind::TheoryDefinition => {
                self.theory(kind, &values, budget)?;
            }
            _ => self.statement(kind, &values, budget)?,
        }
        if let Some(places) = &mut self.places {
            places.entry(node.address()).or_insert(start as u32..self.text.len() as u32);
        }
        Ok(())
    }

    fn term(&mut self, kind: Kind, values: &[Value], budget: Budget<'_>) -> Outcome {
        match (kind, &values[1..]) {
            (Kind::Id | Kind::Variable, [Text(name)]) => put!(self, budget: name),
            (Kind::SymbolicTerm, [Symbol(symbol)]) => {
                let room = MAX_TEXT.saturating_sub(self.text.len());
                let spelt = symbol.symbol().spell_within(&[], room, &mut self.text);
                spelt.map_err(|_| Failure::TooLarge)?;
            }
            (Kind::UnaryOperation, [Number(operator), One(argument)]) => {
                let mark = UnaryOperator::text(*operator);
                put!(self, budget: mark, argument, when(mark == "|", mark));
            }
            (Kind::BinaryOperation, [Number(operator), One(left), One(right)]) => {
                put!(self, budget: "(", left, BinaryOperator::text(*operator), right, ")");
            }
            (Kind::Interval, [One(left), One(right)]) => {
                put!(self, budget: "(", left, "..", right, ")");
            }
            (Kind::Function, [Text(name), Nodes(arguments), Number(external)]) => {
                put!(self, budget: when(*external != 0, "@"), name);
                if name.is_empty() || !arguments.is_empty() {
                    let comma = when(name.is_empty() && arguments.len() == 1, ",");
                    put!(self, budget: "(", list("", arguments, ","), comma, ")");
                }
            }
            (Kind::Pool, [Nodes(alternatives)]) => self.pool(alternatives, budget)?,
            _ => unreachable!("a node has the values of its kind"),
        }
        Ok(())
    }

    /// Functions with one name share it, as in `f(1;2)`.
    fn pool(&mut self, alternatives: &[Node], budget: Budget<'_>) -> Outcome {
        let functor = |node: &Node| match (node.kind(), &node.values()[..]) {
            (Kind::Function, [_, Text(name), _, Number(external)]) => {
                Some((name.clone(), *external != 0))
            }
            _ => None,
        };
        let (first, others) = match alternatives {
            // Like an empty pool, this term has no value.
            [] => return "(1/0)".put(self, budget),
            [only] => return only.put(self, budget),
            [first, others @ ..] => (functor(first), others),
        };
        let is_shared = others.iter().all(|other| functor(other) == first);
        let (true, Some((name, is_external))) = (is_shared, first) else {
            put!(self, budget: "(", list("", alternatives, ";"), ")");
            return Ok(());
        };
        put!(self, budget: when(is_external, "@"), &name);
        for (position, function) in alternatives.iter().enumerate() {
            let (budget, values) = (budget.enter()?, function.values());
            let arguments = values[2].children();
            let comma = when(name.is_empty() && arguments.len() == 1, ",");
            let opening = if position == 0 { "(" } else { ";" };
            put!(self, budget: opening, list("", arguments, ","), comma);
        }
        ")".put(self, budget)
    }

    fn formula(&mut self, kind: Kind, values: &[Value], budget: Budget<'_>) -> Outcome {
        match (kind, values) {
            (Kind::BooleanConstant, [Number(0)]) => put!(self, budget: "#false"),
            (Kind::BooleanConstant, _) => put!(self, budget: "#true"),
            (Kind::SymbolicAtom, [One(symbol)]) => put!(self, budget: symbol),
            (Kind::Comparison, [One(term), Nodes(guards)]) => {
                put!(self, budget: term, list("", guards, ""));
            }
            (Kind::Guard, [Number(comparison), One(term)]) => {
                put!(self, budget: " ", ComparisonOperator::text(*comparison), " ", term);
            }
            (Kind::Literal, [_, Number(sign), One(atom)]) => {
                put!(self, budget: Sign::text(*sign), atom);
            }
            (Kind::ConditionalLiteral, [_, One(literal), Nodes(condition)]) => {
                put!(self, budget: literal, list(": ", condition, ", "));
            }
            (Kind::BodyAggregateElement, [Nodes(terms), Nodes(condition)]) => {
                put!(self, budget: list("", terms, ","), list(": ", condition, ", "));
            }
            (Kind::HeadAggregateElement, [Nodes(terms), One(condition)]) => {
                put!(self, budget: list("", terms, ","), ": ", condition);
            }
            (Kind::Disjunction, [_, Nodes(elements)]) => {
                put!(self, budget: list("", elements, "; "))
            }
            (_, [_, left, function @ .., Nodes(elements), right]) => {
                left.children().iter().try_for_each(|guard| self.left_guard(guard, budget))?;
                if let [Number(function)] = function {
                    put!(self, budget: AggregateFunction::text(*function), " ");
                }
                put!(self, budget: "{", list(" ", elements, "; "), " }", list("", right.children(), ""));
            }
            _ => unreachable!("a node has the values of its kind"),
        }
        Ok(())
    }

    fn left_guard(&mut self, guard: &Node, budget: Budget<'_>) -> Outcome {
        match (guard.kind(), &guard.values()[..]) {
            (Kind::Guard, [Number(comparison), One(term)]) => {
                let budget = budget.enter()?;
                put!(self, budget: term, " ", ComparisonOperator::text(*comparison), " ");
            }
            _ => put!(self, budget: guard, " "),
        }
        Ok(())
    }

    fn theory(&mut self, kind: Kind, values: &[Value], budget: Budget<'_>) -> Outcome {
        match (kind, values) {
            (Kind::TheorySequence, [_, Number(brackets), Nodes(terms)]) => {
                let brackets = TheorySequenceType::text(*brackets);
                let (opening, closing) = brackets.split_at(brackets.len() / 2);
                let comma = when(opening == "(" && terms.len() == 1, ",");
                put!(self, budget: opening, list("", terms, ","), comma, closing);
            }
            (Kind::TheoryFunction, [_, Text(name), Nodes(arguments)]) => {
                let closing = when(!arguments.is_empty(), ")");
                put!(self, budget: name, list("(", arguments, ","), closing);
            }
            (Kind::TheoryUnparsedTermElement, [Texts(operators), One(term)]) => {
                put!(self, budget: list("", operators, " "), when(!operators.is_empty(), " "), term);
            }
            (Kind::TheoryUnparsedTerm, [_, Nodes(elements)]) => {
                let is_bare = |only: &Node| matches!(&only.values()[0], Texts(o) if o.is_empty());
                let brackets = !matches!(&elements[..], [only] if is_bare(only));
                put!(self, budget: when(brackets, "("), list("", elements, " "), when(brackets, ")"));
            }
            (Kind::TheoryGuard, [Text(operator), One(term)]) => {
                put!(self, budget: operator, " ", term);
            }
            (Kind::TheoryAtomElement, [Nodes(terms), Nodes(condition)]) => {
                put!(self, budget: list("", terms, ","), list(": ", condition, ", "));
            }
            (Kind::TheoryAtom, [_, One(term), Nodes(elements), guard]) => {
                put!(self, budget: "&", term, " {", list(" ", elements, "; "), " }");
                put!(self, budget: list(" ", guard.children(), ""));
            }
            (Kind::TheoryOperatorDefinition, [_, Text(name), Number(priority), Number(kind)]) => {
                put!(self, budget: name, " : ", *priority, ", ", TheoryOperatorType::text(*kind));
            }
            (Kind::TheoryTermDefinition, [_, Text(name), Nodes(operators)]) => {
                put!(self, budget: name, " {\n  ", list("", operators, ";\n"), "\n}");
            }
            (Kind::TheoryGuardDefinition, [Texts(operators), Text(term)]) => {
                put!(self, budget: "{", list(" ", operators, ", "), " }, ", term);
            }
            (
                Kind::TheoryAtomDefinition,
                [_, Number(kind), Text(name), Number(arity), Text(term), guard],
            ) => {
                put!(self, budget: "&", name, "/", *arity, ": ", term);
                put!(self, budget: list(", ", guard.children(), ""), ", ", TheoryAtomType::text(*kind));
            }
            (Kind::TheoryDefinition, [_, Text(name), Nodes(terms), Nodes(atoms)]) => {
                put!(self, budget: "#theory ", name, " {");
                for (position, definition) in terms.iter().chain(atoms).enumerate() {
                    put!(self, budget: when(position > 0, ";"), "\n  ");
                    self.inner_definition(definition, budget)?;
                }
                put!(self, budget: "\n}.");
            }
            _ => unreachable!("a node has the values of its kind"),
        }
        Ok(())
    }

    /// Inside its theory, the definition of a term is indented.
    fn inner_definition(&mut self, definition: &Node, budget: Budget<'_>) -> Outcome {
        match (definition.kind(), &definition.values()[..]) {
            (Kind::TheoryTermDefinition, [_, Text(name), Nodes(operators)]) => {
                let budget = budget.enter()?;
                put!(self, budget: name, " {\n    ", list("", operators, ";\n    "), "\n  }");
            }
            _ => put!(self, budget: definition),
        }
        Ok(())
    }

    fn statement(&mut self, kind: Kind, values: &[Value], budget: Budget<'_>) -> Outcome {
        match (kind, &values[1..]) {
            (Kind::Rule, [One(head), Nodes(body)]) => {
                put!(self, budget: head, list(" :- ", body, "; "), ".");
            }
            (Kind::Definition, [Text(name), One(value), Number(is_default)]) => {
                let rank = when(*is_default == 0, " [override]");
                put!(self, budget: "#const ", name, " = ", value, ".", rank);
            }
            (Kind::ShowSignature, [Text(name), ..]) if name.is_empty() => {
                put!(self, budget: "#show.");
            }
            (_, [Text(name), Number(arity), Number(positive)]) => {
                let directive = match kind {
                    Kind::ShowSignature => "#show ",
                    Kind::ProjectSignature => "#project ",
                    _ => "#defined ",
                };
                put!(self, budget: directive, when(*positive == 0, "-"), name, "/", *arity, ".");
            }
            (Kind::ShowTerm, [One(term), Nodes(body)]) => {
                put!(self, budget: "#show ", term, condition(body), ".");
            }
            (Kind::Minimize, [One(weight), One(priority), Nodes(terms), Nodes(body)]) => {
                put!(self, budget: ":~ ", list("", body, "; "), ". [", weight, "@", priority);
                put!(self, budget: list(",", terms, ","), "]");
            }
            (Kind::Script, [Text(name), Text(code)]) => {
                put!(self, budget: "#script (", name, ")", code, "#end.");
            }
            (Kind::Program, [Text(name), Nodes(parameters)]) => {
                let closing = when(!parameters.is_empty(), ")");
                put!(self, budget: "#program ", name, list("(", parameters, ", "), closing, ".");
            }
            (Kind::External, [One(atom), Nodes(body), One(value)]) => {
                put!(self, budget: "#external ", atom, condition(body), ". [", value, "]");
            }
            (Kind::Edge, [One(from), One(to), Nodes(body)]) => {
                put!(self, budget: "#edge (", from, ",", to, ")", condition(body), ".");
            }
            (
                Kind::Heuristic,
                [One(atom), Nodes(body), One(bias), One(priority), One(modifier)],
            ) => {
                put!(self, budget: "#heuristic ", atom, condition(body), ". [", bias, "@", priority);
                put!(self, budget: ",", modifier, "]");
            }
            (Kind::ProjectAtom, [One(atom), Nodes(body)]) => {
                put!(self, budget: "#project ", atom, condition(body), ".");
            }
            (Kind::Comment, [Text(value), _]) => put!(self, budget: value),
            _ => unreachable!("a node has the values of its kind"),
        }
        Ok(())
    }
}
