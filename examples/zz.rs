#![allow(missing_docs)]
use lazyasp::*;
fn main() {
    env_logger::init();
    let a: Vec<String> = std::env::args().collect();
    let t = std::time::Instant::now();
    let p = Program::read(std::fs::File::open(&a[1]).unwrap()).unwrap();
    let read = t.elapsed();
    let mut o = Options::default();
    o.strategy = match a[3].as_str() {
        "b" => Strategy::Blocks,
        "n" => Strategy::Nogoods,
        _ => Strategy::Auto,
    };
    o.verify = a[3] == "v";
    let mut s = Solver::with_options(p, o);
    let limit: f64 = a[2].parse().unwrap();
    let cpu = || {
        let s = std::fs::read_to_string("/proc/self/schedstat").unwrap();
        s.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9
    };
    s.set_progress(move |_| {
        if cpu() > limit {
            std::ops::ControlFlow::Break(())
        } else {
            std::ops::ControlFlow::Continue(())
        }
    });
    let r = match s.query().optimize().unwrap() {
        Outcome::Found(a) => {
            format!("SAT{}", a.cost().iter().map(|c| format!(":{c}")).collect::<String>())
        }
        Outcome::NoAnswerSet { .. } => "UNSAT".into(),
        Outcome::Stopped { best, .. } => {
            format!("-{}", best.map_or(String::new(), |b| b.cost()[0].to_string()))
        }
    };
    let s = s.statistics();
    println!(
        "{r} {:.3} k={} c={} v={} cl={} cand={} b={} n={} cf={} rd={:.2} su={:.2} se={:.2} ch={:.2} re={:.2}",
        cpu(),
        s.backdoor,
        s.components,
        s.variables,
        s.clauses,
        s.candidates,
        s.blocks,
        s.nogoods,
        s.conflicts,
        read.as_secs_f64(),
        s.setup_time.as_secs_f64(),
        s.search_time.as_secs_f64(),
        s.check_time.as_secs_f64(),
        s.refine_time.as_secs_f64()
    );
    std::process::exit(0);
}
