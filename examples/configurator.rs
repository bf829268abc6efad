//! A bicycle configurator that completes a customer's wishes, or says which of them conflict.
//!
//! Wishes are assumptions. They last for one call, so one solver serves every customer.

use lazyasp::{Error, Literal, Outcome, Program, Solver};

const CATALOGUE: &str = "
    steel ; carbon.
    chain ; belt.
    derailleur ; hub_gears.
    { motor ; rack ; child_seat ; lights }.

    hub_gears :- belt.
    rack :- child_seat.
    lights :- motor.
    :- carbon, rack.
    :- motor, hub_gears.

    #minimize { 300, steel : steel ; 1200, carbon : carbon ; 90, belt : belt ;
                150, hub_gears : hub_gears ; 900, motor : motor ; 40, rack : rack ;
                80, child_seat : child_seat ; 35, lights : lights }.
";

fn main() -> Result<(), Error> {
    env_logger::init();

    let mut solver = Solver::new(&CATALOGUE.parse()?);
    advise(&mut solver, &["motor", "child_seat"])?;
    advise(&mut solver, &["lights", "carbon", "belt", "child_seat"])?;
    advise(&mut solver, &["belt", "rack", "no lights", "motor"])
}

fn advise(solver: &mut Solver, wishes: &[&str]) -> Result<(), Error> {
    println!("wishes: {}", wishes.join(", "));
    let literals: Vec<Literal> =
        wishes.iter().map(|wish| literal(solver.program(), wish)).collect::<Result<_, _>>()?;

    if let Outcome::NoAnswerSet { core } = solver.assuming(literals.clone()).minimal_core()? {
        let blamed = wishes.iter().zip(&literals).filter(|(_, literal)| core.contains(literal));
        let blamed: Vec<&str> = blamed.map(|(wish, _)| *wish).collect();
        println!("  these exclude each other: {}", blamed.join(", "));
    } else if let Some(bicycle) = solver.assuming(literals).optimize()?.found()? {
        println!("  cheapest bicycle, for {}: {bicycle}", bicycle.cost()[0]);
    }
    Ok(())
}

/// Reads `part` or `no part`.
fn literal(program: &Program, wish: &str) -> Result<Literal, Error> {
    let (part, wanted) = wish.strip_prefix("no ").map_or((wish, true), |part| (part, false));
    let atom = program.find(part).ok_or_else(|| Error::Invalid(format!("no such part: {part}")))?;
    Ok(atom.is(wanted))
}
