//! Ferry a wolf, a goat and a cabbage over a river, in as few crossings as possible.
//!
//! The number of crossings is not known in advance, so the program grows by one step at a time.
//! New rules define only new atoms, so the solver keeps all that it learnt on shorter horizons.

use lazyasp::{Control, Error, Symbol};
use serde::Deserialize;

/// `take(goat, 1)` in an answer set.
#[derive(Deserialize)]
struct Take {
    cargo: Cargo,
    crossing: u8,
}

#[derive(Debug, Deserialize)]
enum Cargo {
    Wolf,
    Goat,
    Cabbage,
}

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

    let mut control = Control::new();
    control.add_text(ENCODING)?;
    control.ground(&[("base", &[])])?;
    for horizon in 1..=20 {
        control.ground(&[("crossing", &[horizon.into()])])?;
        // The goal is assumed. As a constraint, it would still bind the longer horizons.
        let goal = control.literal(Symbol::function("done", [horizon]))?;

        if let Some(plan) = control.query()?.assuming([goal]).solve()?.found()? {
            for Take { cargo, crossing } in plan.values()? {
                println!("crossing {crossing} of {horizon}: {cargo:?}");
            }
            break;
        }
        println!("no plan of length {horizon}");
    }
    Ok(())
}
