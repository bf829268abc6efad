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

#[test]
fn a_run_that_ends_before_the_optimum_has_its_lower_bound() {
    let text = pigeons()
        + "{ hard; a; b }.  :- a, b.  :~ not hard. [1]  :~ not a. [5,a]  :~ not b. [5,b]  :~ . [1@1]";
    let report = run(&["--solve-limit=3000"], &text);
    report.exits(10).prints("Progression : 1 [5;").prints("Bounds       : 1 [5;6]\n");
    let json = run(&["--solve-limit=3000", "--outf=2"], &text).json();
    assert_eq!(json["Models"]["Lower"], serde_json::json!([1, 5]));
    for flag in ["-V0", "-q1"] {
        assert!(!run(&["--solve-limit=3000", flag], &text).stdout.contains("Progression"));
    }
    assert!(!run(&[], COSTS).exits(30).stdout.contains("Bounds"));
}
