//! Which companies can a holding sell?
//!
//! It must go on making every product, and it cannot get rid of a company that the companies it
//! keeps control. A strategic set is a minimal set of companies that does both. Answer sets are
//! minimal by nature, so the program only has to state the two conditions.

use lazyasp::{Error, Grounder, Program, Reasoning, Solver, Symbol};

const ENCODING: &str = "
    keep(C) : makes(C, P) :- makes(_, P).
    keep(C) :- owns(_, C), keep(O) : owns(O, C).
    #show keep/1.
";

/// Each product, and its makers.
const MAKERS: [(&str, &[&str]); 4] = [
    ("flour", &["mill", "bakery"]),
    ("milk", &["dairy", "farm"]),
    ("beans", &["cannery", "farm"]),
    ("beer", &["brewery"]),
];

/// A company, and those that control it together.
const CONTROL: [(&str, &[&str]); 4] = [
    ("mill", &["bakery"]),
    ("bakery", &["mill", "farm"]),
    ("dairy", &["cannery", "brewery"]),
    ("shop", &["bakery", "dairy"]),
];

fn main() -> Result<(), Error> {
    env_logger::init();

    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    grounder.add_text(ENCODING)?;
    for (predicate, table) in [("makes", MAKERS), ("owns", CONTROL)] {
        for (object, companies) in table {
            for company in companies {
                grounder.add_fact(Symbol::function(
                    predicate,
                    [company, object].map(Symbol::constant),
                ))?;
            }
        }
    }
    grounder.ground(&mut program, &[("base", &[])])?;

    let mut solver = Solver::new(&program);
    for answer in solver.answer_sets() {
        let answer = answer?;
        let companies = answer.symbols_of("keep", 1).filter_map(|kept| kept.argument(0)?.name());
        println!("strategic set: {}", companies.collect::<Vec<_>>().join(" "));
    }

    // Consequences need no enumeration, so these also work with far too many sets to list.
    if let Some(always) = solver.query().consequences(Reasoning::Skeptical)?.found()? {
        println!("in every set: {}", always.certain().collect::<Vec<_>>().join(" "));
    }
    for candidate in grounder.atoms_of("keep", 1) {
        // A fact has no atom, and is in every set.
        if let Some(atom) = candidate.atom
            && solver.query().brave(atom)?.found()?.is_some_and(|verdict| !verdict.holds)
        {
            println!("in no set, so safe to sell: {}", candidate.symbol);
        }
    }
    Ok(())
}
