//! The search and its propagators, against the meaning of their constraints.

use super::arena::Usage;
use super::constraints::Constraints;
use super::literal::{Lit, Var};
use super::propagator::Term;
use super::search::{Search, Status};
use super::trail::Reason;
use crate::common::{Random, cases, generator};
use crate::index::Key;
use crate::tuning::Tuning;
use quickcheck::Gen;

/// A value for each variable, as bits.
type Point = u32;

fn holds(point: Point, lit: Lit) -> bool {
    (point >> lit.var().position() & 1 == 1) == lit.is_positive()
}

/// A rule on a cycle. Atoms are positions, and a conjunction has its body's literal.
#[derive(Debug)]
enum LoopRule {
    Plain { head: usize, body: Lit, premises: Vec<usize> },
    Sum { head: usize, bound: i64, premises: Vec<(usize, i64)>, others: Vec<(Lit, i64)> },
}

/// Terms, and bounds that hold exactly when their guards do.
type Sum = (Vec<(Lit, i64)>, Vec<(i64, Lit)>);

#[derive(Debug, Default)]
struct Instance {
    variables: usize,
    clauses: Vec<Vec<Lit>>,
    sums: Vec<Sum>,
    edges: Vec<(u32, u32, Lit)>,
    atoms: Vec<Lit>,
    rules: Vec<LoopRule>,
}

impl Instance {
    fn random(g: &mut Gen) -> Instance {
        let mut this = Instance { variables: g.within(4..=9), ..Instance::default() };
        let free = this.variables;
        let lit = |g: &mut Gen| Var::from_position(g.within(1..=free - 1)).is(g.percent(60));
        this.clauses = g.list(0..=8, |g| g.list(2..=4, lit));
        for _ in 0..g.below(3) {
            let heaviest = g.pick(&[1, 1, 4, 1 << 40]);
            let mut terms = g.list(3..=20, |g| (lit(g), g.signed(1..=heaviest)));
            terms.sort_by_key(|term| term.0.var());
            terms.dedup_by_key(|term| term.0.var());
            terms.sort_by_key(|term| -term.1);
            let total: i64 = terms.iter().map(|term| term.1).sum();
            let bounds = match g.below(4) {
                0 => vec![((total - 1).max(1), Lit::TRUE)],
                1 => vec![(g.signed(1..=total), Lit::TRUE)],
                _ => g.list(1..=2, |g| (g.signed(1..=total), this.new_literal())),
            };
            this.sums.push((terms, bounds));
        }
        if g.percent(40) {
            this.edges = g.list(3..=10, |g| (g.below(5) as u32, g.below(5) as u32, lit(g)));
        }
        if g.percent(60) {
            this.atoms = g.list(2..=5, lit);
            let count = this.atoms.len();
            for _ in 0..g.within(count..=2 * count + 2) {
                let head = g.below(count);
                let rule = if g.percent(30) {
                    let premises = g.list(1..=3, |g| (g.below(count), g.signed(1..=3)));
                    let others = g.list(0..=3, |g| (lit(g), g.signed(1..=3)));
                    LoopRule::Sum { head, bound: g.signed(1..=4), premises, others }
                } else {
                    let (body, premises) = (lit(g), g.list(0..=2, |g| g.below(count)));
                    this.clauses.extend(premises.iter().map(|&p| vec![!body, this.atoms[p]]));
                    LoopRule::Plain { head, body, premises }
                };
                this.rules.push(rule);
            }
        }
        this
    }

    /// A circuit under enough clauses for conflicts, with other constraints on some of its inputs.
    fn hard(g: &mut Gen) -> Instance {
        let mut this = if g.percent(40) { Instance::random(g) } else { Instance::default() };
        this.variables = this.variables.max(9);
        let lit =
            |g: &mut Gen, end: usize| Var::from_position(g.within(1..=end - 1)).is(g.percent(50));
        while this.variables < 13 {
            let operands = g.list(1..=3, |g| lit(g, this.variables));
            let gate = this.new_literal();
            this.clauses.extend(operands.iter().map(|&operand| vec![!gate, operand]));
            this.clauses.push(operands.iter().map(|&operand| !operand).chain([gate]).collect());
        }
        let count = g.pick(&[5, 30, 70]);
        let len = if count > 30 { 4 } else { 3 };
        this.clauses.extend(g.list(0..=count, |g| g.list(len..=5, |g| lit(g, this.variables))));
        this
    }

    fn new_literal(&mut self) -> Lit {
        self.variables += 1;
        Var::from_position(self.variables - 1).is(true)
    }

    fn add_to(&self, constraints: &mut Constraints) {
        self.clauses.iter().for_each(|clause| constraints.add_clause(clause.iter().copied()));
        for (terms, bounds) in &self.sums {
            let total: i64 = terms.iter().map(|term| term.1).sum();
            let opposite: Vec<_> =
                bounds.iter().map(|&(b, guard)| (total - b + 1, !guard)).collect();
            constraints.add_bounds(|| terms.clone(), bounds, &mut None);
            let negated = || terms.iter().map(|&(lit, weight)| (!lit, weight)).collect();
            constraints.add_bounds(negated, &opposite, &mut None);
        }
        constraints.set_edges(&self.edges);
        let atoms: Vec<_> = self.atoms.iter().map(|&lit| constraints.add_loop_atom(lit)).collect();
        for rule in &self.rules {
            match rule {
                LoopRule::Plain { head, body, premises } => {
                    let premises: Vec<_> = premises.iter().map(|&p| atoms[p]).collect();
                    constraints.add_loop_rule(atoms[*head], *body, &premises);
                }
                LoopRule::Sum { head, bound, premises, others } => {
                    let inside = premises.iter().map(|&(p, w)| (self.atoms[p], w, Some(atoms[p])));
                    let all = inside.chain(others.iter().map(|&(lit, weight)| (lit, weight, None)));
                    let terms = all.map(|(lit, weight, premise)| Term { lit, weight, premise });
                    constraints.add_loop_sum(atoms[*head], *bound, &terms.collect::<Vec<_>>());
                }
            }
        }
    }

    fn search(&self, tuning: Tuning) -> Search {
        let mut search = Search::new(tuning, self.variables);
        (1..self.variables).for_each(|var| _ = search.add_variable(var % 3 == 0));
        self.add_to(search.constraints());
        search
    }

    fn models(&self) -> Vec<Point> {
        (0..1 << self.variables).filter(|&point| point & 1 == 1 && self.is_model(point)).collect()
    }

    fn is_model(&self, point: Point) -> bool {
        let weight = |terms: &[(Lit, i64)]| -> i64 {
            terms.iter().filter(|term| holds(point, term.0)).map(|term| term.1).sum()
        };
        let is_exact = |(terms, bounds): &Sum| {
            bounds.iter().all(|&(bound, guard)| holds(point, guard) == (weight(terms) >= bound))
        };
        // An acyclic graph loses all its edges when those into sinks are taken away.
        let mut edges: Vec<_> = self.edges.iter().filter(|edge| holds(point, edge.2)).collect();
        while let Some(at) = edges.iter().position(|e| edges.iter().all(|next| next.0 != e.1)) {
            edges.remove(at);
        }
        let mut derived = vec![false; self.atoms.len()];
        for rule in self.atoms.iter().flat_map(|_| &self.rules) {
            let (head, applies) = match rule {
                LoopRule::Plain { head, body, premises } => {
                    (*head, holds(point, *body) && premises.iter().all(|&p| derived[p]))
                }
                LoopRule::Sum { head, bound, premises, others } => {
                    let inside: i64 = premises.iter().filter(|p| derived[p.0]).map(|p| p.1).sum();
                    (*head, inside + weight(others) >= *bound)
                }
            };
            derived[head] |= applies && holds(point, self.atoms[head]);
        }
        self.clauses.iter().all(|clause| clause.iter().any(|&lit| holds(point, lit)))
            && self.sums.iter().all(is_exact)
            && edges.is_empty()
            && self.atoms.iter().zip(derived).all(|(&atom, derived)| holds(point, atom) == derived)
    }
}

fn point_of(literals: &[Lit]) -> Point {
    literals.iter().filter(|lit| lit.is_positive()).map(|lit| 1 << lit.var().position()).sum()
}

#[test]
fn every_reason_implies_its_literal() {
    let (g, mut explained) = (&mut generator(), [0u32; 4]);
    for _ in 0..cases(4000) {
        let instance = Instance::random(g);
        let (models, mut search) = (instance.models(), instance.search(Tuning::SHIPPED));
        let constraints = search.constraints();
        constraints.propagate_facts();
        let facts = constraints.trail.literals().to_vec();
        assert!(
            models.iter().all(|&m| !constraints.is_refuted && facts.iter().all(|&l| holds(m, l)))
        );
        for _ in 0..if constraints.is_refuted { 0 } else { 40 } {
            let lit = Var::from_position(g.below(instance.variables)).is(g.percent(50));
            if !constraints.trail.is_open(lit) {
                continue;
            }
            constraints.trail.decide(lit);
            let conflict = constraints.propagate().err();
            let trail = constraints.trail.literals();
            let implied = (facts.len()..trail.len())
                .map(|at| (at, trail[at], constraints.trail.reason(trail[at])));
            for (at, lit, reason) in implied.chain(conflict.map(|c| (trail.len(), c.lit, c.reason)))
            {
                let mut clause = Vec::new();
                constraints.explain(reason, &mut clause);
                assert!(clause.iter().all(|&other| trail[..at].contains(&!other)), "{instance:?}");
                clause.push(lit);
                let is_valid = models.iter().all(|&m| clause.iter().any(|&lit| holds(m, lit)));
                assert!(reason == Reason::None || is_valid, "{clause:?} in {instance:?}");
                if let Reason::Propagator(origin, _) = reason {
                    explained[origin as usize] += 1;
                }
            }
            let is_total = conflict.is_none() && trail.len() == instance.variables;
            assert!(!is_total || models.contains(&point_of(trail)), "{instance:?}");
            if is_total || conflict.is_some() {
                let level = g.below(constraints.trail.level() as usize);
                constraints.backtrack(level as u32, |_| {});
                assert!(constraints.propagate().is_ok(), "{instance:?}");
            }
        }
    }
    assert!(explained[1..].iter().all(|&count| count > 500), "{explained:?}");
}

#[test]
fn the_search_finds_a_model_or_true_cores_whatever_was_asked_before() {
    let (g, mut several_cores) = (&mut generator(), 0);
    let (mut extended, mut restored) = (0, 0);
    for case in 0..cases(3000) {
        let instance = if case % 3 == 0 { Instance::hard(g) } else { Instance::random(g) };
        let (mut models, mut search) =
            (instance.models(), instance.search(Tuning::hurried(g.below(256) as u8)));
        let lit = |g: &mut Gen| Var::from_position(g.below(instance.variables)).is(g.percent(50));
        let mut assumptions: Vec<Lit> = Vec::new();
        for _ in 0..12 {
            let eliminated = search.constraints.extension.eliminated();
            if g.percent(25) {
                let mut clause = g.list(2..=5, lit);
                clause.sort_unstable();
                clause.dedup_by_key(|lit| lit.var());
                models.retain(|&model| clause.iter().any(|&lit| holds(model, lit)));
                search.add_during_search(&mut clause);
            }
            let (kept, rest) = (g.within(0..=assumptions.len()), g.list(0..=4, lit));
            let one_of = g.percent(25).then(|| g.list(0..=3, lit));
            assumptions.splice(kept.., rest.iter().copied());
            search.assume(kept, &rest);
            search.require_one_of(one_of.clone());
            restored += u32::from(search.constraints.extension.eliminated() < eliminated);
            let meets = |m: Point, all: &[Lit]| {
                all.iter().all(|&lit| holds(m, lit))
                    && one_of.as_ref().is_none_or(|any| any.iter().any(|&lit| holds(m, lit)))
            };
            let slice = g.pick(&[5, 1000]);
            let mut slices = std::iter::repeat_with(|| search.solve(search.work() + slice));
            if slices.find(|&status| status != Status::Paused) == Some(Status::Satisfied) {
                let (point, trail) =
                    (point_of(search.constraints.trail.literals()), &search.constraints.trail);
                assert_eq!(trail.len(), instance.variables);
                assert!(models.contains(&point) && meets(point, &assumptions), "{instance:?}");
                extended += u32::from(search.constraints.extension.eliminated() > 0);
                let mut decisions = assumptions.clone();
                search.decision_literals(|_| true, |lit| decisions.push(lit));
                assert_eq!(
                    models.iter().filter(|&&m| meets(m, &decisions)).count(),
                    1,
                    "{instance:?}"
                );
                continue;
            }
            assert!(!models.iter().any(|&m| meets(m, &assumptions)), "{instance:?}");
            let cores = if one_of.is_none() { search.cores(kept, true) } else { continue };
            assert!(!cores.is_empty());
            several_cores += u32::from(cores.len() > 1);
            for core in cores {
                let blamed = core.iter().map(|at| &assumptions[kept + at]);
                let blamed: Vec<Lit> = blamed.chain(&assumptions[..kept]).copied().collect();
                assert!(!models.iter().any(|&m| meets(m, &blamed)), "{instance:?}");
            }
        }
    }
    assert!(several_cores > 100, "{several_cores}");
    assert!(extended > 1000 && restored > 1000, "{extended}, {restored}");
}

#[test]
fn inprocessing_keeps_every_model_and_learns_only_what_follows() {
    let (g, mut failed, mut vivified, mut eliminated) = (&mut generator(), 0, 0, 0);
    for _ in 0..cases(600) {
        let instance = Instance::hard(g);
        let (mut models, mut search) =
            (instance.models(), instance.search(Tuning::hurried(g.below(256) as u8)));
        // Conflicts on so few variables give clauses that are minimal already.
        let lit = |g: &mut Gen| Var::from_position(g.below(instance.variables)).is(g.percent(50));
        for clause in g.list(60..=60, |g| g.list(3..=7, lit)) {
            if models.iter().all(|&model| clause.iter().any(|&lit| holds(model, lit))) {
                let usage = Usage { glue: g.within(1..=6) as u8, used: 9, is_vivified: false };
                search.constraints().add_learnt(clause, usage);
            }
        }
        // All models are listed by blocking their decisions, which leaves most variables alone.
        while search.solve(u64::MAX) == Status::Satisfied {
            let facts = Vec::from_iter(search.facts().iter().map(|&fact| [fact; 2]));
            for lemma in search.lemmas.drain(..).chain(facts) {
                assert!(models.iter().all(|&m| lemma.iter().any(|&l| holds(m, l))), "{instance:?}");
            }
            let point = point_of(search.constraints.trail.literals());
            let at = models.iter().position(|&model| model == point);
            models.swap_remove(at.unwrap_or_else(|| panic!("{point:b} in {instance:?}")));
            let mut blocking = Vec::new();
            search.decision_literals(|_| true, |lit| blocking.push(!lit));
            search.add_during_search(&mut blocking);
        }
        assert!(models.is_empty(), "{instance:?}");
        failed += search.rounds.gains.failed_literals;
        vivified += search.rounds.gains.vivified_clauses;
        eliminated += search.rounds.gains.eliminated_variables;
    }
    assert!(
        failed > 100 && vivified > 5 && eliminated > 1000,
        "{failed}, {vivified}, {eliminated}"
    );
}

#[test]
fn a_dead_end_of_the_first_phases_is_left() {
    // With `trap` true, which is tried first, 13 pigeons need 12 holes.
    let mut search = Search::new(Tuning::SHIPPED, 0);
    let trap = search.add_variable(true).is(true);
    search.freeze(trap.var());
    let mut row = || Vec::from_iter((0..12).map(|_| search.add_variable(true).is(true)));
    let pigeons = Vec::from_iter((0..13).map(|_| row()));
    for (at, holes) in pigeons.iter().enumerate() {
        search.constraints().add_clause(holes.iter().copied().chain([!trap]));
        for (&own, &other) in pigeons[..at].iter().flat_map(|others| holes.iter().zip(others)) {
            search.constraints().add_clause([!own, !other]);
        }
    }
    assert_eq!(search.solve(30_000_000), Status::Satisfied);
    assert!(search.conflicts > 500, "{}", search.conflicts);
}
