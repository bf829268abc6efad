//! Ferry a wolf, a goat and a cabbage over a river, in as few crossings as possible.
//!
//! The number of crossings is not known in advance, so the program grows by one step at a time.
//! New rules define only new atoms, so the solver keeps all that it learnt on shorter horizons.

use lazyasp::{Error, Solver};

const CARGO: [&str; 3] = ["wolf", "goat", "cabbage"];

/// The rules for crossing number `t`. Whatever is not `over` is on the first bank.
fn crossing(t: usize) -> String {
    let before = t - 1;
    let mut text = format!("over(farmer,{t}) :- not over(farmer,{before}).\n");
    text += &format!("{{ take(wolf,{t}) ; take(goat,{t}) ; take(cabbage,{t}) }} 1.\n");
    for item in CARGO {
        text += &format!(
            ":- take({item},{t}), over({item},{before}), not over(farmer,{before}).
             :- take({item},{t}), not over({item},{before}), over(farmer,{before}).
             over({item},{t}) :- take({item},{t}), over(farmer,{t}).
             over({item},{t}) :- not take({item},{t}), over({item},{before}).\n"
        );
    }
    for (eater, food) in [("wolf", "goat"), ("goat", "cabbage")] {
        text += &format!(
            ":- over({eater},{t}), over({food},{t}), not over(farmer,{t}).
             :- not over({eater},{t}), not over({food},{t}), over(farmer,{t}).\n"
        );
    }
    text
}

fn main() -> Result<(), Error> {
    env_logger::init();

    let mut solver = Solver::new(&"#show take/2.".parse()?);
    for horizon in 1..=20 {
        let program = solver.program_mut();
        program.add_text(&crossing(horizon))?;
        // The goal is assumed. As a constraint, it would still bind the longer horizons.
        let goal = CARGO.map(|item| program.atom(&format!("over({item},{horizon})")));

        if let Some(plan) = solver.assuming(goal).solve()?.found()? {
            println!("{horizon} crossings: {plan}");
            println!("restarts of the SAT instance: {}", solver.statistics().restarts);
            break;
        }
        println!("no plan of length {horizon}");
    }
    Ok(())
}
