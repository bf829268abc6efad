//! Ferry a wolf, a goat and a cabbage over a river, in as few crossings as possible.
//!
//! The number of crossings is not known in advance, so the program grows by one step at a time.
//! New rules define only new atoms, so the solver keeps all that it learnt on shorter horizons.

use lazyasp::{Error, Grounder, Program, Solver, Symbol};

/// Whatever is not `over` is on the first bank.
const ENCODING: &str = "
    cargo(wolf; goat; cabbage).
    eats(wolf, goat; goat, cabbage).
    #show take/2.

    #program crossing(t).
    over(farmer, t) :- not over(farmer, t-1).
    with_farmer(X, t) :- cargo(X), over(X, t-1), over(farmer, t-1).
    with_farmer(X, t) :- cargo(X), not over(X, t-1), not over(farmer, t-1).
    { take(X, t) : with_farmer(X, t) } 1.

    over(X, t) :- take(X, t), over(farmer, t).
    over(X, t) :- cargo(X), not take(X, t), over(X, t-1).
    :- eats(X, Y), over(X, t), over(Y, t), not over(farmer, t).
    :- eats(X, Y), not over(X, t), not over(Y, t), over(farmer, t).

    done(t) :- over(X, t) : cargo(X).
";

fn main() -> Result<(), Error> {
    env_logger::init();

    let (mut grounder, mut solver) = (Grounder::new(), Solver::new(&Program::new()));
    grounder.add_text(ENCODING)?;
    grounder.ground(solver.program_mut(), &[("base", &[])])?;
    for horizon in 1..=20 {
        grounder.ground(solver.program_mut(), &[("crossing", &[horizon.into()])])?;
        // The goal is assumed. As a constraint, it would still bind the longer horizons.
        let goal = grounder.add_atom(solver.program_mut(), Symbol::function("done", [horizon]))?;

        if let Some(plan) = solver.assuming([goal]).solve()?.found()? {
            println!("{horizon} crossings: {plan}");
            println!("restarts of the search: {}", solver.statistics().restarts);
            break;
        }
        println!("no plan of length {horizon}");
    }
    Ok(())
}
