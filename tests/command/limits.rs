//! `--solve-limit` and `--opt-stop`, which end a search without being an interruption.

use crate::support::{COSTS, PAPER, pigeons, run};

#[test]
fn a_solve_limit_leaves_the_result_open() {
    let hard = pigeons() + "hard.";
    for strategy in ["auto", "native", "blocks"] {
        for limit in ["--solve-limit=500", "--solve-limit=umax,3"] {
            let report = run(&[limit, "--strategy", strategy], &hard);
            report.exits(0).prints("UNKNOWN\n\nModels       : 0+\n");
        }
    }
    for mode in ["auto", "brave"] {
        run(&["--solve-limit=0", "-e", mode], PAPER).exits(0).prints("UNKNOWN\n");
    }
    for limit in ["--solve-limit=no", "--solve-limit=-1", "--solve-limit=[100,100]"] {
        assert_eq!(run(&[limit, "0"], PAPER).exits(30).answers().len(), 2, "{limit}");
    }
}

#[test]
fn a_solve_limit_keeps_the_best_so_far() {
    let report = run(&["--solve-limit=500", "-q1"], pigeons() + "{ hard }.  :~ not hard. [1]");
    report.exits(10).prints("Optimization: 1\nSATISFIABLE\n").prints("Optimum    : unknown\n");
}

#[test]
fn optimisation_stops_at_a_cost_that_is_good_enough() {
    let text = pigeons() + "{ hard; a }.  :~ not hard. [1@1]  :~ not a. [1@2]";
    for mode in ["--opt-mode=opt", "--opt-mode=optN"] {
        for bound in ["--opt-stop=0,1", "--opt-stop=0", "--opt-stop=[0,imax,0]"] {
            run(&[mode, bound, "-q1"], &text).exits(10).prints("Optimization: 0 1\nSATISFIABLE\n");
        }
    }
    for bound in ["--opt-stop=0", "--opt-stop=-5", "--opt-stop=no", "--no-opt-stop"] {
        run(&[bound], COSTS).exits(30).prints("OPTIMUM FOUND\n");
    }
    assert_eq!(run(&["--opt-stop=9", "--opt-mode=enum,9", "0"], COSTS).answers().len(), 5);
}
