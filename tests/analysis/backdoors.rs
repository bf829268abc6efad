//! Shapes, reducts and backdoors, against their definitions.

use crate::common::{Model, Random, RuleSpec, RulesOnly, Spec, Statement, cases, check, generator};
use crate::common::{neg, pos};
use lazyasp::{Atom, Class, Error, External, Literal, Program};
use std::time::Duration;

const CLASSES: [Class; 2] = [Class::Normal, Class::Horn];

fn subset(atoms: impl IntoIterator<Item = Atom>, mask: u32) -> Vec<Atom> {
    atoms.into_iter().filter(|atom| mask >> atom.index() & 1 == 1).collect()
}

fn assignments(atoms: &[Atom]) -> impl Iterator<Item = Vec<Literal>> {
    (0..1u32 << atoms.len())
        .map(|mask| atoms.iter().enumerate().map(|(i, atom)| atom.is(mask >> i & 1 == 1)).collect())
}

fn rules_of(program: &Program) -> Spec {
    let rules = program.rules().map(|rule| {
        let weight = |i: usize| rule.body().weights().map_or(1, |(_, weights)| weights[i]);
        let body = rule.body().literals().iter().enumerate();
        RuleSpec {
            choice: rule.is_choice(),
            head: rule.head().iter().map(|atom| atom.index()).collect(),
            body: body.map(|(i, &literal)| (literal.into(), weight(i))).collect(),
            bound: rule.body().weights().map(|(bound, _)| bound),
        }
    });
    Spec::of_rules(program.atoms().len(), rules)
}

/// Keeps the rules, and the atoms of choices, for which some set has the body but not the head.
fn without_tautologies(spec: &Spec) -> Spec {
    let matters = |rule: &RuleSpec, head: &[usize]| {
        (0..1u32 << spec.atoms).any(|set| {
            let has = |atom: usize| set >> atom & 1 == 1;
            !head.iter().any(|&atom| has(atom)) && rule.fires(has, has)
        })
    };
    let rules = spec.rules().filter_map(|rule| {
        let mut head = Vec::from_iter(Model::from_iter(rule.head.iter().copied()));
        head.retain(|&atom| !rule.choice || matters(rule, &[atom]));
        let stays = if rule.choice { !head.is_empty() } else { matters(rule, &head) };
        stays.then(|| RuleSpec { head, ..rule.clone() })
    });
    Spec::of_rules(spec.atoms, rules)
}

fn is_in(class: Class, spec: &Spec) -> bool {
    without_tautologies(spec).rules().all(|rule| match class {
        Class::Normal => rule.choice || rule.head.len() <= 1,
        _ => !rule.choice && rule.head.len() <= 1 && rule.body.iter().all(|term| term.0.positive),
    })
}

#[test]
fn the_shape_follows_the_definitions() {
    fn property(RulesOnly(spec): RulesOnly) {
        let (shape, proper) = (spec.program().shape(), without_tautologies(&spec));
        let count = |test: fn(&&RuleSpec) -> bool| proper.rules().filter(test).count();
        assert_eq!((shape.atoms, shape.rules), (spec.atoms, spec.rules().count()));
        assert_eq!(shape.tautologies, shape.rules - proper.rules().count());
        assert_eq!(shape.constraints, count(|rule| rule.head.is_empty()));
        assert_eq!(shape.disjunctive_rules, count(|rule| !rule.choice && rule.head.len() > 1));
        assert_eq!(shape.choice_rules, count(|rule| rule.choice));
        assert_eq!(shape.weight_rules, count(|rule| rule.bound.is_some()));
        assert_eq!(shape.literals, proper.rules().map(|r| r.head.len() + r.body.len()).sum());
        assert_eq!(shape.normal, is_in(Class::Normal, &spec));
        assert_eq!(shape.head_cycle_free, !proper.has_head_cycle());
        let below = proper.dependencies();
        assert_eq!(shape.tight, (0..spec.atoms).all(|atom| !below[atom].contains(&atom)));
        assert_eq!(proper.answer_sets(), spec.answer_sets());
    }
    check(1000, property as fn(RulesOnly));
}

#[test]
fn the_reduct_keeps_the_answer_sets_that_agree_with_it() {
    fn property(RulesOnly(spec): RulesOnly, mask: u32) {
        let program = spec.program();
        let atoms = subset(program.atoms(), mask);
        for mut model in spec.answer_sets().into_iter().take(4) {
            let values: Vec<_> = atoms.iter().map(|a| a.is(model.remove(&a.index()))).collect();
            let reduct = rules_of(&program.assignment_reduct(&values).unwrap());
            assert!(reduct.answer_sets().contains(&model), "{values:?} leaves {reduct:?}");
        }
    }
    check(1000, property as fn(RulesOnly, u32));
}

#[test]
fn a_strong_backdoor_puts_every_reduct_in_the_class() {
    fn property(RulesOnly(spec): RulesOnly, mask: u32) {
        let program = spec.program();
        let atoms = subset(program.atoms(), mask);
        for class in CLASSES {
            let expected = assignments(&atoms).all(|values| {
                is_in(class, &rules_of(&program.assignment_reduct(&values).unwrap()))
            });
            assert_eq!(program.is_strong_backdoor(class, &atoms).unwrap(), expected, "{class:?}");
        }
    }
    check(600, property as fn(RulesOnly, u32));
}

#[test]
fn strong_and_deletion_backdoors_to_normality_coincide() {
    fn property(spec: Spec, masks: Vec<u32>) {
        let program = spec.program();
        for atoms in masks.into_iter().map(|mask| subset(program.atoms(), mask)) {
            let strong = |class| program.is_strong_backdoor(class, &atoms).unwrap();
            let deletion = |class| program.is_deletion_backdoor(class, &atoms).unwrap();
            assert_eq!(strong(Class::Normal), deletion(Class::Normal));
            assert!(strong(Class::Horn) || !deletion(Class::Horn));
        }
    }
    check(1000, property as fn(Spec, Vec<u32>));
}

#[test]
fn horn_backdoors_count_negation_choices_and_free_externals() {
    let mut spec = Spec::of_rules(4, [RuleSpec::new(&[0], &[neg(1)]), RuleSpec::choice(&[2], &[])]);
    spec.statements.push(Statement::External(3, External::Free));
    let program = spec.program();
    let tests = |program: &Program, mask| {
        let atoms = subset(program.atoms(), mask);
        [Program::is_strong_backdoor, Program::is_deletion_backdoor]
            .map(|test| test(program, Class::Horn, &atoms).unwrap())
    };
    assert_eq!(tests(&program, 0b1110), [true, true]);
    assert_eq!(tests(&program, 0b1101), [true, false]);
    assert_eq!(tests(&program, 0b1010), [false, false]);
    assert_eq!(tests(&program, 0b0110), [false, false]);
    let reduct = |mask| {
        let values: Vec<_> = subset(program.atoms(), mask).into_iter().map(|a| !a).collect();
        program.assignment_reduct(&values).unwrap()
    };
    assert_eq!(tests(&reduct(0b1110), 0), [true, true]);
    assert_eq!(tests(&reduct(0b0110), 0), [false, false]);
}

/// Holds the searches, with and without time, against the known minimum.
fn assert_minimum(program: &Program, class: Class, minimum: usize) {
    let smallest = program.smallest_backdoor(class, None);
    assert_eq!((smallest.atoms.len(), smallest.is_smallest()), (minimum, true), "{class:?}");
    let mut results = vec![smallest, program.smallest_backdoor(class, Some(Duration::ZERO))];
    for size in minimum.saturating_sub(2)..=minimum + 1 {
        let result = program.backdoor_within(class, size, None);
        assert_eq!(result.exists_within(size), Some(minimum <= size));
        results.push(result);
    }
    for result in results {
        assert!(program.is_strong_backdoor(class, &result.atoms).unwrap());
        assert!(result.lower_bound <= minimum);
    }
}

#[test]
fn the_backdoor_is_as_small_as_brute_force_finds() {
    fn property(spec: Spec) {
        let program = spec.program();
        let mut masks: Vec<u32> = (0..1 << spec.atoms).collect();
        masks.sort_by_key(|mask| mask.count_ones());
        for class in CLASSES {
            let mut sets = masks.iter().map(|&mask| subset(program.atoms(), mask));
            let first = sets.find(|atoms| program.is_strong_backdoor(class, atoms).unwrap());
            assert_minimum(&program, class, first.unwrap().len());
        }
    }
    check(500, property as fn(Spec));
}

/// The size of a largest independent set among the vertices in `left`.
fn independence(neighbours: &[u64], left: u64) -> usize {
    let vertices = (0..neighbours.len()).filter(|v| left >> v & 1 == 1);
    let Some(vertex) = vertices.min_by_key(|&v| (neighbours[v] & left).count_ones()) else {
        return 0;
    };
    // A maximal independent set has the vertex or one of its neighbours.
    let around = (neighbours[vertex] | 1 << vertex) & left;
    let options = (0..neighbours.len()).filter(|v| around >> v & 1 == 1);
    1 + options.map(|v| independence(neighbours, left & !neighbours[v] & !(1 << v))).max().unwrap()
}

#[test]
fn covers_are_smallest_on_graphs_that_need_folds_crowns_and_search() {
    let g = &mut generator();
    for _ in 0..cases(500) {
        let (count, kind) = (g.within(12..=34), g.below(4));
        let heads = g.list(count..=4 * count, |g| {
            let (a, half) = (g.below(count), count / 2);
            match kind {
                0 => vec![a, g.below(count)],
                1 => g.list(2..=3, |g| g.below(count)),
                // Two components, and then a nearly bipartite graph.
                2 => vec![a, 2 * g.below(half) + a % 2],
                _ => vec![a, g.below(half - 1)],
            }
        });
        let mut neighbours = vec![0u64; count];
        for head in &heads {
            for &a in head {
                head.iter().filter(|&&b| b != a).for_each(|b| neighbours[a] |= 1 << b);
            }
        }
        let spec = Spec::of_rules(count, heads.iter().map(|head| RuleSpec::new(head, &[])));
        let minimum = count - independence(&neighbours, (1 << count) - 1);
        assert_minimum(&spec.program(), Class::Normal, minimum);
    }
}

#[test]
fn wide_heads_and_long_cycles_stay_linear() {
    const WIDTH: usize = 20_000;
    let range = |start: usize| Vec::from_iter(start..start + WIDTH);
    let wide = RuleSpec::new(&range(0), &[]);
    let with_wide = |rules: Vec<RuleSpec>| {
        Spec::of_rules(2 * WIDTH, rules.into_iter().chain([wide.clone()])).program()
    };
    let each = |rule: fn(usize) -> RuleSpec| (0..WIDTH).map(rule).collect();

    let looped = with_wide(each(|i| RuleSpec::new(&[i], &[pos((i + 1) % WIDTH)])));
    assert_minimum(&looped, Class::Normal, WIDTH - 1);
    assert!(!looped.shape().head_cycle_free);
    let overlapping = with_wide(vec![RuleSpec::new(&range(WIDTH / 2), &[])]);
    assert_minimum(&overlapping, Class::Normal, 3 * WIDTH / 2 - 2);
    let pendant = with_wide(each(|i| RuleSpec::new(&[i, WIDTH + i], &[])));
    assert_minimum(&pendant, Class::Normal, WIDTH);
    let negated = Vec::from_iter(range(WIDTH).into_iter().map(neg));
    assert_minimum(&with_wide(vec![RuleSpec::new(&range(0), &negated)]), Class::Horn, WIDTH);

    // No reduction narrows this head, so it is set aside and then leaves one atom out.
    let tangled = with_wide(each(|i| RuleSpec::new(&[i, (i + 1) % WIDTH], &[])));
    assert_minimum(&tangled, Class::Normal, WIDTH - 1);
    let mut picture = Vec::new();
    tangled.write_head_graph(&[], &mut picture).unwrap();
    assert_eq!(String::from_utf8(picture).unwrap().matches(" -- ").count(), 2 * WIDTH);

    let cycle = (0..=WIDTH).map(|i| RuleSpec::new(&[i, (i + 1) % (WIDTH + 1)], &[]));
    assert_minimum(&Spec::of_rules(WIDTH + 1, cycle).program(), Class::Normal, WIDTH / 2 + 1);
}

#[test]
fn the_head_graph_marks_the_backdoor_and_escapes_names() {
    let mut program = Program::new();
    let (a, b) = (program.atom(r#"p("\n&lt;")"#), program.hidden_atom());
    program.atom("alone");
    for rule in [[0, 1], [1, 0]].map(|head| RuleSpec::new(&head, &[]).of(&program)) {
        program.add_rule(rule).unwrap();
    }
    let mut picture = Vec::new();
    program.write_head_graph(&[b], &mut picture).unwrap();
    let lines: Vec<&str> = str::from_utf8(&picture).unwrap().lines().map(str::trim).collect();
    let first = r#"a0 [label="p(\"\\n&amp;lt;\")"];"#;
    let second = r##"a1 [label="#1", fillcolor=gold, penwidth=2];"##;
    assert_eq!(lines[3..], [first, second, "a0 -- a1;", "}"]);
    assert!(matches!(program.write_head_graph(&[a], &mut [0u8; 8][..]), Err(Error::Io(_))));
}

#[test]
fn foreign_atoms_and_contradictory_assignments_are_errors() {
    let (mut other, empty) = (Program::new(), Program::new());
    let a = other.atom("a");
    let unknown = |error: Option<Error>| matches!(error, Some(Error::UnknownAtom(0)));
    assert!(unknown(empty.is_strong_backdoor(Class::Normal, &[a]).err()));
    assert!(unknown(empty.is_deletion_backdoor(Class::Normal, &[a]).err()));
    assert!(unknown(empty.assignment_reduct(&[!a]).err()));
    assert!(unknown(empty.write_head_graph(&[a], Vec::new()).err()));
    assert!(matches!(other.assignment_reduct(&[a.into(), !a]), Err(Error::Invalid(_))));
}
