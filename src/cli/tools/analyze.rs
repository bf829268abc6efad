//! `analyze`: the sizes, classes and backdoors of a program, as text, JSON or a picture.

use super::ending::{self, Ending, label};
use crate::cli::args::AnalyzeArgs;
use crate::cli::exit;
use crate::cli::json::{Json, object};
use crate::cli::load::{self, Purpose};
use crate::cli::shared::spaced;
use crate::cli::stdout::Stdout;
use crate::cli::watch::Cause;
use crate::{Atom, Backdoor, Class, Component, Config, Program, Shape};
use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The time for the analysis if the user sets no limit. Reading then takes as long as it needs.
const DEFAULT_TIME: Duration = Duration::from_secs(5);
/// How far reading may run over the time limit. There is no result at all without it.
const READING_GRACE: Duration = Duration::from_millis(800);
/// The most atoms and components that the text lists.
const LISTED_ATOMS: usize = 30;
const LISTED_COMPONENTS: usize = 5;
/// Up to about this k, trying all 2^k subsets of a backdoor is still feasible.
const SMALL_BACKDOOR: usize = 24;

struct Analysis<'a> {
    program: &'a Program,
    shape: Shape,
    backdoor: Backdoor,
    horn: Backdoor,
    /// The largest backdoor first.
    components: Vec<Component>,
    max_size: Option<usize>,
}

pub fn run(args: &AnalyzeArgs, config: &Config) -> Ending {
    static READ: AtomicBool = AtomicBool::new(false);
    let start = Instant::now();
    let limit = args.time_limit.filter(|limit| !limit.is_zero());
    ending::watch_with(limit.map(|limit| limit.saturating_add(READING_GRACE)), |cause| {
        if cause != Cause::TimeLimit || !READ.load(Ordering::Relaxed) {
            ending::give_up(cause)
        }
    });
    let program = load::whole_program(config, Purpose::Analyze)?.program;
    READ.store(true, Ordering::Relaxed);
    let limit = limit.or(args.time_limit.is_none().then(|| start.elapsed() + DEFAULT_TIME));
    let time_left = || limit.map(|limit| limit.saturating_sub(start.elapsed()));

    let search = |program: &Program, time| match args.max_size {
        Some(size) => program.backdoor_within(Class::Normal, size, time),
        None => program.smallest_backdoor(Class::Normal, time),
    };
    let code = |backdoor: &Backdoor| match args.max_size.map(|size| backdoor.exists_within(size)) {
        None | Some(Some(true)) => exit::SUCCESS,
        Some(Some(false)) => exit::NO,
        Some(None) => exit::NO_VERDICT,
    };
    if args.dot {
        let backdoor = search(&program, time_left());
        return ending::stream(code(&backdoor), |out| {
            program.write_head_graph(&backdoor.atoms, out)
        });
    }

    let mut solver = ending::solver(program, config);
    let mut components = solver.components();
    components.sort_by_key(|component| Reverse((component.backdoor.len(), component.atoms)));
    let program = solver.program();
    let shape = program.shape();
    // The Horn backdoor is only there for comparison, so it gets what the other leaves.
    let backdoor = search(program, time_left().map(|time| time / 3 * 2));
    let horn_time = if args.max_size.is_some() { Some(Duration::ZERO) } else { time_left() };
    let horn = program.smallest_backdoor(Class::Horn, horn_time);
    let analysis = Analysis { program, shape, backdoor, horn, components, max_size: args.max_size };
    Stdout::print(if args.json { format!("{:#}\n", analysis.json()) } else { analysis.text() });
    Ok(code(&analysis.backdoor))
}

impl Analysis<'_> {
    fn labels(&self, atoms: &[Atom]) -> Vec<String> {
        atoms.iter().map(|&atom| label(self.program, atom)).collect()
    }

    fn largest_k(&self) -> usize {
        self.components.first().map_or(0, |component| component.backdoor.len())
    }

    fn solver_size(&self) -> usize {
        self.components.iter().map(|component| component.backdoor.len()).sum()
    }

    fn json(&self) -> Json {
        let backdoor = |backdoor: &Backdoor| {
            object! {
                "size": backdoor.atoms.len(),
                "lower_bound": backdoor.lower_bound,
                "proven": backdoor.is_smallest(),
                "atoms": Json::from_iter(self.labels(&backdoor.atoms)),
            }
        };
        let component = |component: &Component| {
            let Component { atoms, backdoor, .. } = component;
            object! { "atoms": *atoms, "k": backdoor.len(), "backdoor": Json::from_iter(self.labels(backdoor)) }
        };
        let shape = &self.shape;
        let mut json = object! {
            "atoms": shape.atoms,
            "rules": shape.rules,
            "constraints": shape.constraints,
            "disjunctive_rules": shape.disjunctive_rules,
            "choice_rules": shape.choice_rules,
            "weight_rules": shape.weight_rules,
            "tautologies": shape.tautologies,
            "literals": shape.literals,
            "widest_head": shape.widest_head,
            "normal": shape.normal,
            "tight": shape.tight,
            "head_cycle_free": shape.head_cycle_free,
            "backdoor": backdoor(&self.backdoor),
            "horn_backdoor": backdoor(&self.horn),
            "solver_backdoor": object! {
                "size": self.solver_size(),
                "largest_k": self.largest_k(),
                "components": self.components.iter().map(component).collect::<Json>(),
            },
        };
        if let Some(size) = self.max_size {
            json.insert(
                "max_size",
                object! { "size": size, "exists": self.backdoor.exists_within(size) },
            );
        }
        json
    }

    fn text(&self) -> String {
        let mut text = String::new();
        let mut field = |label: &str, value: String| text += &format!("{label:<17}: {value}\n");
        let yes_or_no = |yes| String::from(if yes { "yes" } else { "no" });
        let shape = &self.shape;
        field("Atoms", shape.atoms.to_string());
        field("Rules", shape.rules.to_string());
        for (label, count) in [
            ("  Disjunctive", shape.disjunctive_rules),
            ("  Choice", shape.choice_rules),
            ("  Constraints", shape.constraints),
            ("  Weight bodies", shape.weight_rules),
            ("  Tautologies", shape.tautologies),
        ] {
            field(label, count.to_string());
        }
        field("Normal", yes_or_no(shape.normal));
        field("Tight", yes_or_no(shape.tight));
        field("Head-cycle-free", yes_or_no(shape.head_cycle_free));
        field("Backdoor", self.bounds(&self.backdoor));
        if !self.backdoor.atoms.is_empty() {
            field("  Atoms", self.list(&self.backdoor.atoms));
        }
        if let Some(size) = self.max_size {
            let exists = self.backdoor.exists_within(size);
            field(&format!("  At most {size}"), exists.map_or("undecided".into(), yes_or_no));
        }
        field("Horn backdoor", self.bounds(&self.horn));

        let hard: Vec<_> = self.components.iter().filter(|c| !c.backdoor.is_empty()).collect();
        field(
            "Solver's backdoor",
            format!("{} (largest k = {})", self.solver_size(), self.largest_k()),
        );
        field(
            "  Components",
            format!("{} cyclic, {} with a head cycle", self.components.len(), hard.len()),
        );
        for Component { atoms, backdoor, .. } in hard.iter().take(LISTED_COMPONENTS) {
            field(&format!("  k = {} of {atoms}", backdoor.len()), self.list(backdoor));
        }
        text + "\n" + self.advice() + "\n"
    }

    fn bounds(&self, backdoor: &Backdoor) -> String {
        let size = backdoor.atoms.len();
        let share = 100.0 * size as f64 / self.shape.atoms.max(1) as f64;
        let proof = match backdoor.is_smallest() {
            true => "proven smallest".into(),
            false => format!("not proven smallest: the lower bound is {}", backdoor.lower_bound),
        };
        format!("{size} ({share:.1}% of the atoms), {proof}")
    }

    fn list(&self, atoms: &[Atom]) -> String {
        let (listed, rest) = atoms.split_at(atoms.len().min(LISTED_ATOMS));
        let more = (!rest.is_empty()).then(|| format!("and {} more (see --json)", rest.len()));
        spaced(self.labels(listed).into_iter().chain(more))
    }

    fn advice(&self) -> &'static str {
        match self.largest_k() {
            0 => "No head cycle is left, so checking a candidate takes linear time.",
            1..=SMALL_BACKDOOR => "Every component has a small backdoor, which suits lazyasp best.",
            _ => {
                "The backdoor is large: lazyasp can solve this, but 2^k no longer bounds the work \
                  usefully."
            }
        }
    }
}
