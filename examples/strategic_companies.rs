//! Which companies can a holding sell?
//!
//! It must go on making every product, and it cannot get rid of a company that the companies it
//! keeps control. A strategic set is a minimal set of companies that does both. Answer sets are
//! minimal by nature, so the program only has to state the two conditions.

use lazyasp::{Body, Error, Program, Reasoning, Rule, Solver};

/// Each product's makers.
const MAKERS: [&[&str]; 4] =
    [&["mill", "bakery"], &["dairy", "farm"], &["cannery", "farm"], &["brewery"]];

/// A company, and those that control it together.
const CONTROL: [(&str, &[&str]); 4] = [
    ("mill", &["bakery"]),
    ("bakery", &["mill", "farm"]),
    ("dairy", &["cannery", "brewery"]),
    ("shop", &["bakery", "dairy"]),
];

fn main() -> Result<(), Error> {
    env_logger::init();

    let mut program = Program::new();
    for makers in MAKERS {
        let keep_one: Vec<_> = makers.iter().map(|name| program.atom(name)).collect();
        program.add_rule(Rule::disjunction(keep_one, Body::default()))?;
    }
    for (company, owners) in CONTROL {
        let owners: Vec<_> = owners.iter().map(|name| program.atom(name)).collect();
        let company = program.atom(company);
        program.add_rule(Rule::normal(company, owners))?;
    }

    let mut solver = Solver::new(&program);
    for answer in solver.answer_sets() {
        println!("strategic set: {}", answer?);
    }

    // Consequences need no enumeration, so these also work with far too many sets to list.
    if let Some(always) = solver.query().consequences(Reasoning::Skeptical)?.found()? {
        println!("in every set: {}", always.certain().collect::<Vec<_>>().join(" "));
    }
    for company in program.atoms() {
        if solver.query().brave(company)?.found()?.is_some_and(|verdict| !verdict.holds) {
            println!("in no set, so safe to sell: {}", program.name(company).unwrap_or_default());
        }
    }
    Ok(())
}
