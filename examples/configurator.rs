//! A bicycle configurator that counts the products left after each of a customer's wishes, and
//! then completes the wishes or says which of them conflict.
//!
//! Wishes are assumptions. They last for one call, so one `Control` serves every customer. The
//! catalogue is compiled once, and each count is then a single pass.

use lazyasp::{Compiled, Control, Error, Literal, Outcome, Symbol};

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

    let mut control = Control::new();
    control.add_text(CATALOGUE)?;
    control.ground(&[("base", &[])])?;
    let products = control.query()?.compile()?;
    println!("the catalogue has {} bicycles", products.count(&[])?);
    advise(&mut control, &products, &["motor", "child_seat"])?;
    advise(&mut control, &products, &["lights", "carbon", "belt", "child_seat"])?;
    advise(&mut control, &products, &["belt", "rack", "no lights", "motor"])
}

fn advise(control: &mut Control, products: &Compiled, wishes: &[&str]) -> Result<(), Error> {
    println!("wishes: {}", wishes.join(", "));
    let literals: Vec<Literal> =
        wishes.iter().map(|wish| literal(control, wish)).collect::<Result<_, _>>()?;
    for (made, wish) in (1..).zip(wishes) {
        println!("  after {wish}: {} left", products.count(&literals[..made])?);
    }

    if let Outcome::NoAnswerSet { core } =
        control.query()?.assuming(literals.clone()).minimal_core()?
    {
        let blamed = wishes.iter().zip(&literals).filter(|(_, literal)| core.contains(literal));
        let blamed: Vec<&str> = blamed.map(|(wish, _)| *wish).collect();
        println!("  these exclude each other: {}", blamed.join(", "));
    } else if let Some(bicycle) = control.query()?.assuming(literals).optimize()?.found()? {
        println!("  cheapest bicycle, for {}: {bicycle}", bicycle.cost()[0]);
    }
    Ok(())
}

/// Reads `part` or `no part`.
fn literal(control: &mut Control, wish: &str) -> Result<Literal, Error> {
    let (part, is_wanted) = wish.strip_prefix("no ").map_or((wish, true), |part| (part, false));
    let has = control.literal(Symbol::function("has", [Symbol::constant(part)]))?;
    Ok(if is_wanted { has } else { !has })
}
