//! From propositional statements to simple rules.
//!
//! `not not`, bounds and tuples with several literals become rules for auxiliary atoms. The other
//! atoms define those, so answer sets correspond one to one.

use super::screen::{Obstacle, Screen};
use super::{Effect, GroundBlock, GroundRule, GroundRules, Mention};
use crate::ground::load::constants::Constants;
use crate::ground::tables::tuples::Tuples;
use crate::message::Span;
use crate::program::{Atom, Literal, RuleRef};
use crate::symbol::Symbol;
use crate::syntax::ast::{
    self, Aggregate, BodyItem, Comparison, Conditional, Cost, Element, Function, Head, LiteralKind,
    Sign, Statement, Term,
};
use hashbrown::HashMap;
use std::mem::take;
use std::ops::RangeInclusive;

/// The values that a count or a sum without guards may have.
const UNBOUNDED: RangeInclusive<i64> = 0..=i64::MAX;

/// An aggregate, as weighted literals and the values that its guards allow.
struct Sum {
    literals: Vec<Literal>,
    weights: Vec<i64>,
    allowed: RangeInclusive<i64>,
}

impl Sum {
    fn rule<'a>(&'a self, choice: bool, head: &'a [Atom], bound: i64) -> RuleRef<'a> {
        RuleRef { choice, head, body: &self.literals, weights: &self.weights, bound: Some(bound) }
    }
}

pub(in crate::ground) struct Builder<'c> {
    screen: Screen<'c>,
    pub rules: GroundRules,
    /// See [`split_atom`](super::split_atom).
    pub atoms: Tuples,
    pub doubtful: Vec<Mention>,
    tuple_terms: Vec<Symbol>,
    /// For each atom, whether a head has had it.
    in_head: Vec<bool>,
    /// For an atom `a`, the auxiliary atom that is defined as `not a`.
    negations: HashMap<Atom, Atom>,
    falsum: Option<Atom>,
    auxiliary_count: i32,
    statement: Span,
    /// Room for an atom, a head and a body.
    tuple: Vec<Symbol>,
    head: Vec<Atom>,
    body: Vec<Literal>,
}

impl<'c> Builder<'c> {
    pub fn new(constants: &'c Constants) -> Self {
        Builder {
            screen: Screen(constants),
            rules: GroundRules::default(),
            atoms: Tuples::default(),
            doubtful: Vec::new(),
            tuple_terms: Vec::new(),
            in_head: Vec::new(),
            negations: HashMap::new(),
            falsum: None,
            auxiliary_count: 0,
            statement: Span::default(),
            tuple: Vec::new(),
            head: Vec::new(),
            body: Vec::new(),
        }
    }

    /// Adds the rules of one statement, or none of them.
    pub fn add<'t>(&mut self, rules: &'t [ast::Rule], span: Span) -> Result<(), Obstacle<'t>> {
        rules.iter().try_for_each(|rule| self.screen.rule(rule))?;
        self.statement = span;
        rules.iter().for_each(|rule| self.rule(rule));
        Ok(())
    }

    /// Adds a statement if it is propositional, and says whether it is.
    pub fn take(&mut self, statement: &Statement, span: Span) -> bool {
        match statement {
            Statement::Rule(rule) => self.add(std::slice::from_ref(rule), span).is_ok(),
            Statement::Optimize(rules) => self.add(rules, span).is_ok(),
            _ => false,
        }
    }

    pub fn finish(self) -> GroundBlock {
        let Builder { rules, atoms, mut doubtful, tuple_terms, in_head, .. } = self;
        doubtful.retain(|mention| !in_head[mention.atom.index()]);
        doubtful.shrink_to_fit();
        let (atoms, predicates) = (atoms.into_table(), Vec::new());
        GroundBlock { rules, atoms, predicates, doubtful, tuple_terms }
    }

    fn rule(&mut self, rule: &ast::Rule) {
        let (mut head, mut body) = (take(&mut self.head), take(&mut self.body));
        head.clear();
        body.clear();
        match &rule.head {
            Head::Disjunction(disjuncts) => {
                self.disjuncts(disjuncts, &mut head, &mut body);
                self.derivation(false, &head, &mut body, &rule.body);
            }
            Head::Aggregate(choice) => self.choice(choice, &mut head, &mut body, &rule.body),
            Head::Cost(cost) => {
                self.conjunction(&rule.body, &mut body);
                self.directive(Effect::Cost, &[], &body, &self.cost(cost));
            }
            Head::Show(term) => {
                self.conjunction(&rule.body, &mut body);
                self.directive(Effect::Show, &[], &body, &[self.value(term)]);
            }
            Head::External(atom, value) => {
                let value = value.as_ref().map_or(Symbol::constant("false"), |v| self.value(v));
                let atom = self.head_atom(atom);
                self.directive(Effect::External, &[atom], &[], &[value]);
            }
            Head::Project(atom) => {
                let atom = self.body_atom(atom);
                self.directive(Effect::Project, &[], &[atom.into()], &[]);
            }
            Head::Edges(pairs) => {
                self.conjunction(&rule.body, &mut body);
                if pairs.len() > 1 && body.len() > 1 {
                    body = vec![self.define(&body).into()];
                }
                for [from, to] in pairs {
                    self.directive(Effect::Edge, &[], &body, &[self.value(from), self.value(to)]);
                }
            }
            Head::Heuristic(_) | Head::Theory(_) => unreachable!("the screen stops these"),
        }
        (self.head, self.body) = (head, body);
    }

    fn push(&mut self, rule: RuleRef<'_>) {
        self.rules.push(GroundRule { effect: Effect::Derive, rule, terms: &[] }, self.statement);
    }

    fn directive(&mut self, effect: Effect, head: &[Atom], body: &[Literal], terms: &[Symbol]) {
        let rule = RuleRef::plain(head, body);
        self.rules.push(GroundRule { effect, rule, terms }, self.statement);
    }

    /// A literal that is no atom derives nothing, so its opposite goes to the body.
    fn disjuncts(
        &mut self,
        written: &[Conditional],
        head: &mut Vec<Atom>,
        body: &mut Vec<Literal>,
    ) {
        for Conditional { literal, .. } in written {
            match (&literal.kind, literal.sign) {
                (LiteralKind::Atom(atom), Sign::Plain) => head.push(self.head_atom(atom)),
                (_, sign) => self.literal(literal, sign.opposite(), body),
            }
        }
    }

    /// Adds the rule whose body is `body` and `items`. A lone aggregate without an upper bound
    /// needs no auxiliary atom.
    fn derivation(
        &mut self,
        choice: bool,
        head: &[Atom],
        body: &mut Vec<Literal>,
        items: &[BodyItem],
    ) {
        match items {
            [BodyItem::Aggregate(Sign::Plain, only)] if body.is_empty() => {
                let sum = self.sum(only);
                if sum.allowed.end() == UNBOUNDED.end() {
                    return self.push(sum.rule(choice, head, *sum.allowed.start()));
                }
                self.bounds(&sum, body);
            }
            _ => self.conjunction(items, body),
        }
        self.push(RuleRef { choice, ..RuleRef::plain(head, body) });
    }

    /// A choice, and a constraint for each of its bounds.
    fn choice(
        &mut self,
        choice: &Aggregate,
        head: &mut Vec<Atom>,
        body: &mut Vec<Literal>,
        items: &[BodyItem],
    ) {
        let mut literals = Vec::with_capacity(choice.elements.len());
        for literal in choice.elements.iter().flat_map(|element| &element.literal) {
            let LiteralKind::Atom(atom) = &literal.kind else { continue };
            let atom =
                if literal.sign == Sign::Plain { self.head_atom(atom) } else { self.atom(atom) };
            literals.push(self.signed(atom, literal.sign));
        }
        head.extend(literals.iter().filter(|l| l.is_positive()).map(|l| l.atom()));
        let allowed = self.allowed(choice);
        if allowed == UNBOUNDED {
            return self.derivation(true, head, body, items);
        }
        self.conjunction(items, body);
        self.push(RuleRef { choice: true, ..RuleRef::plain(head, body) });
        let mut bounds = Vec::new();
        self.bounds(&count(literals, allowed), &mut bounds);
        for bound in bounds {
            body.push(!bound);
            self.push(RuleRef::plain(&[], body));
            body.pop();
        }
    }

    fn conjunction(&mut self, items: &[BodyItem], body: &mut Vec<Literal>) {
        for item in items {
            match item {
                BodyItem::Literal(Conditional { literal, .. }) => {
                    self.literal(literal, literal.sign, body);
                }
                BodyItem::Aggregate(Sign::Plain, aggregate) => {
                    let sum = self.sum(aggregate);
                    self.bounds(&sum, body);
                }
                BodyItem::Aggregate(sign, aggregate) => {
                    let (sum, mut bounds) = (self.sum(aggregate), Vec::new());
                    self.bounds(&sum, &mut bounds);
                    let holds = self.define(&bounds);
                    body.push(self.signed(holds, *sign));
                }
                BodyItem::Theory(..) => unreachable!("the screen stops theory atoms"),
            }
        }
    }

    /// Appends a literal under this sign instead of its own, unless it is always true.
    fn literal(&mut self, literal: &ast::Literal, sign: Sign, body: &mut Vec<Literal>) {
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let atom = self.body_atom(atom);
                body.push(self.signed(atom, sign));
            }
            LiteralKind::Boolean(value) if *value != (sign == Sign::Not) => {}
            LiteralKind::Boolean(_) => body.push(self.falsum().into()),
            LiteralKind::Chain(..) => unreachable!("the screen lets no comparison pass"),
        }
    }

    fn sum(&mut self, aggregate: &Aggregate) -> Sum {
        let allowed = self.allowed(aggregate);
        if let Some(function) = aggregate.function {
            return self.tuple_sum(&aggregate.elements, function, allowed);
        }
        let mut literals = Vec::with_capacity(aggregate.elements.len());
        for literal in aggregate.elements.iter().flat_map(|element| &element.literal) {
            self.literal(literal, literal.sign, &mut literals);
        }
        count(literals, allowed)
    }

    /// Each tuple counts once, if any of its conditions holds.
    fn tuple_sum(
        &mut self,
        elements: &[Element],
        function: Function,
        allowed: RangeInclusive<i64>,
    ) -> Sum {
        let (mut tuples, mut conditions) = (Tuples::default(), Vec::new());
        tuples.reserve(elements.len() + 1);
        for element in elements {
            let tuple: Vec<Symbol> = element.tuple.iter().map(|term| self.value(term)).collect();
            self.tuple_terms.extend(tuple.iter().filter(|term| term.as_number().is_none()));
            let mut condition = Vec::new();
            element.condition.iter().for_each(|l| self.literal(l, l.sign, &mut condition));
            conditions.push((tuples.insert(&tuple), condition));
        }
        conditions.sort_by_key(|(tuple, _)| *tuple);
        let mut sum = Sum { literals: Vec::new(), weights: Vec::new(), allowed };
        for ways in conditions.chunk_by(|a, b| a.0 == b.0) {
            sum.literals.push(match ways {
                [(_, only)] if only.len() == 1 => only[0],
                _ => {
                    let counts = self.auxiliary();
                    ways.iter().for_each(|(_, body)| self.push(RuleRef::plain(&[counts], body)));
                    counts.into()
                }
            });
            sum.weights.push(match function {
                Function::Count => 1,
                _ => tuples.get(ways[0].0)[0].as_number().unwrap_or_default().into(),
            });
        }
        sum
    }

    fn allowed(&self, aggregate: &Aggregate) -> RangeInclusive<i64> {
        let (mut low, mut high) = UNBOUNDED.into_inner();
        for (comparison, term) in &aggregate.guards {
            let bound = i64::from(self.integer(term));
            match comparison {
                Comparison::Less => high = high.min(bound - 1),
                Comparison::LessOrEqual => high = high.min(bound),
                Comparison::Greater => low = low.max(bound + 1),
                Comparison::GreaterOrEqual => low = low.max(bound),
                Comparison::Equal => (low, high) = (low.max(bound), high.min(bound)),
                Comparison::Unequal => unreachable!("the screen lets no `!=` pass"),
            }
        }
        low..=high
    }

    /// Appends the literals that together say that a sum has an allowed value.
    fn bounds(&mut self, sum: &Sum, body: &mut Vec<Literal>) {
        if sum.allowed.is_empty() {
            return body.push(self.falsum().into());
        }
        if sum.allowed.start() > UNBOUNDED.start() {
            body.push(self.reaches(sum, *sum.allowed.start()).into());
        }
        if sum.allowed.end() < UNBOUNDED.end() {
            body.push(!self.reaches(sum, sum.allowed.end() + 1));
        }
    }

    fn reaches(&mut self, sum: &Sum, bound: i64) -> Atom {
        let atom = self.auxiliary();
        self.push(sum.rule(false, &[atom], bound));
        atom
    }

    fn define(&mut self, body: &[Literal]) -> Atom {
        let atom = self.auxiliary();
        self.push(RuleRef::plain(&[atom], body));
        atom
    }

    /// The atom under `not` zero, one or two times.
    fn signed(&mut self, atom: Atom, sign: Sign) -> Literal {
        if sign != Sign::NotNot {
            return atom.is(sign == Sign::Plain);
        } else if let Some(&negation) = self.negations.get(&atom) {
            return !negation;
        }
        let negation = self.define(&[!atom]);
        self.negations.insert(atom, negation);
        !negation
    }

    /// An atom that no rule derives.
    fn falsum(&mut self) -> Atom {
        let atom = self.falsum.unwrap_or_else(|| self.auxiliary());
        self.falsum = Some(atom);
        atom
    }

    fn cost(&self, cost: &Cost) -> Vec<Symbol> {
        let weight = self.integer(&cost.weight) * if cost.maximize { -1 } else { 1 };
        let priority = cost.priority.as_ref().map_or(0, |priority| self.integer(priority));
        let others = cost.terms.iter().map(|term| self.value(term));
        [weight.into(), priority.into()].into_iter().chain(others).collect()
    }

    fn value(&self, term: &Term) -> Symbol {
        self.screen.term(term).ok().expect("the term has passed the screen")
    }

    fn integer(&self, term: &Term) -> i32 {
        self.value(term).as_number().expect("the number has passed the screen")
    }

    fn head_atom(&mut self, term: &Term) -> Atom {
        let atom = self.atom(term);
        self.in_head[atom.index()] = true;
        atom
    }

    fn body_atom(&mut self, term: &Term) -> Atom {
        let atom = self.atom(term);
        if !self.in_head[atom.index()] {
            self.doubtful.push(Mention { atom, span: term.span });
        }
        atom
    }

    fn atom(&mut self, term: &Term) -> Atom {
        let (name, arguments) = term.as_atom().expect("the atom has passed the screen");
        self.tuple.clear();
        self.tuple.push(name);
        for argument in arguments {
            self.tuple.push(self.value(argument));
        }
        self.intern()
    }

    fn auxiliary(&mut self) -> Atom {
        self.auxiliary_count += 1;
        self.tuple.clear();
        self.tuple.extend([Symbol::EMPTY, self.auxiliary_count.into()]);
        self.intern()
    }

    /// The atom for `tuple`.
    fn intern(&mut self) -> Atom {
        let number = self.atoms.insert(&self.tuple);
        self.in_head.resize(self.atoms.len(), false);
        Atom::new(number as usize)
    }
}

/// Counts each literal once, however often it is listed.
fn count(mut literals: Vec<Literal>, allowed: RangeInclusive<i64>) -> Sum {
    literals.sort_unstable();
    literals.dedup();
    Sum { weights: vec![1; literals.len()], literals, allowed }
}
