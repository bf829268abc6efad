//! A bicycle configurator that completes a customer's wishes, or says which of them conflict.
//!
//! Wishes are assumptions. They last for one call, so one solver serves every customer.

use lazyasp::{Error, Literal, Outcome, Program, Solver};

const CATALOGUE: &str = "
    kind(frame, (steel; carbon); drive, (chain; belt); gears, (derailleur; hub_gears)).
    has(Part) : kind(Kind, Part) :- kind(Kind, _).
    { has(motor; rack; child_seat; lights) }.

    needs(belt, hub_gears; child_seat, rack; motor, lights).
    has(Other) :- has(Part), needs(Part, Other).
    clash(carbon, rack; motor, hub_gears).
    :- clash(Part, Other), has(Part), has(Other).

    price(steel, 300; carbon, 1200; belt, 90; hub_gears, 150).
    price(motor, 900; rack, 40; child_seat, 80; lights, 35).
    #minimize { Price, Part : has(Part), price(Part, Price) }.
    #show has/1.
";

fn main() -> Result<(), Error> {
    env_logger::init();

    let mut solver = Solver::new(&Program::ground(CATALOGUE)?);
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
    let atom = program
        .find(&format!("has({part})"))
        .ok_or_else(|| Error::Invalid(format!("no such part: {part}")))?;
    Ok(atom.is(wanted))
}
