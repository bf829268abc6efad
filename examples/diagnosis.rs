//! Which gates of a full adder are broken?
//!
//! A diagnosis is a set of gates whose failure explains what was measured. Every superset of a
//! diagnosis is one too, so only the subset-minimal ones are of use.

use lazyasp::{Atom, Body, Error, Literal, Program, Projection, Rule, Solver};

/// The output wire, the function, and the two input wires.
type Gate = (&'static str, fn(bool, bool) -> bool, [&'static str; 2]);

const ADDER: [Gate; 5] = [
    ("half", |a, b| a ^ b, ["a", "b"]),
    ("sum", |a, b| a ^ b, ["half", "carry_in"]),
    ("both", |a, b| a & b, ["a", "b"]),
    ("passed", |a, b| a & b, ["half", "carry_in"]),
    ("carry_out", |a, b| a | b, ["both", "passed"]),
];

fn main() -> Result<(), Error> {
    env_logger::init();

    let (mut program, mut faults) = (Program::new(), Vec::new());
    for (output, function, inputs) in ADDER {
        let broken = program.atom(&format!("broken({output})"));
        let [out, left, right] = [output, inputs[0], inputs[1]].map(|wire| program.atom(wire));
        program.add_rule(Rule::choice([broken, out, left, right], Body::default()))?;
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            let wrong = out.is(!function(a, b));
            program.add_rule(Rule::constraint([!broken, left.is(a), right.is(b), wrong]))?;
        }
        faults.push(broken);
    }
    let mut solver = Solver::new(&program);
    let mut reading = |wire: &str, value: bool| program.atom(wire).is(value);

    println!("1 + 0 + 1 gives sum 1 and carry 0:");
    let mut measured = vec![reading("a", true), reading("b", false), reading("carry_in", true)];
    measured.extend([reading("sum", true), reading("carry_out", false)]);
    diagnose(&mut solver, &measured, &faults)?;

    println!("a probe then shows that the wire `half` is 1:");
    measured.push(reading("half", true));
    diagnose(&mut solver, &measured, &faults)
}

fn diagnose(solver: &mut Solver, measured: &[Literal], faults: &[Atom]) -> Result<(), Error> {
    let query = solver.assuming(measured.iter().copied());
    // Without `distinct`, a diagnosis would come once for each way to fill in the other wires.
    for answer in query.minimal(Projection::Atoms(faults.to_vec())).distinct() {
        let answer = answer?;
        let broken: Vec<&str> = answer.shown().filter(|name| name.starts_with("broken")).collect();
        println!("  {}", broken.join(" "));
    }
    Ok(())
}
