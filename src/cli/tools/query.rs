//! `query` and `translate`: a brave or skeptical question, answered or written as DIMACS.

use super::ending::{self, Ending, verdict};
use crate::cli::args::{Question, QuestionArgs};
use crate::cli::exit::{self, Failure};
use crate::cli::load::{self, Purpose, Whole};
use crate::{Config, Error, Formula, InputError, InputErrorKind, Program, Symbol, Verdict};

pub fn ask(args: QuestionArgs, mut config: Config) -> Ending {
    ending::watch(config.values.time_limit);
    let (program, formula, Question { skeptical, text }) = read(args, &mut config)?;
    let mut solver = ending::solver(program, &config);
    let query = solver.query();
    let outcome = if skeptical { query.skeptical(formula) } else { query.brave(formula) };
    let Some(Verdict { holds, example, .. }) = outcome?.found()? else {
        let only = if skeptical { "This only holds because the" } else { "The" };
        return verdict(skeptical, &format!("{only} program has no answer set."));
    };
    let explanation = match (skeptical, holds) {
        (false, true) => format!("Witness: {example}"),
        (false, false) => format!("The program has answer sets, but {text} holds in none."),
        (true, true) => format!("The program has answer sets, and {text} holds in all."),
        (true, false) => format!("Counterexample: {example}"),
    };
    verdict(holds, &explanation)
}

pub fn translate(args: QuestionArgs, mut config: Config) -> Ending {
    ending::watch(None);
    let (program, formula, question) = read(args, &mut config)?;
    // A model of the skeptical formula is a counterexample.
    let formula = if question.skeptical { !formula } else { formula };
    ending::stream(exit::SUCCESS, |out| program.write_dimacs(&formula, out))
}

fn read(args: QuestionArgs, config: &mut Config) -> Result<(Program, Formula, Question), Failure> {
    let question = args.question(&mut config.values.files).ok_or_else(|| Failure {
        code: exit::SUBCOMMAND_USAGE,
        message: "--brave and --skeptical need an atom or --formula".into(),
    })?;
    let text = load::flag_text(&question.text)?;
    let Whole { program, control, .. } = load::whole_program(config, Purpose::Ask)?;
    // The grounder drops an atom that nothing derives. If the text has it, it is no misspelling.
    let is_false = |atom: Symbol| control.as_ref().is_some_and(|control| control.writes_out(atom));
    // aspif can show any text, also one that does not parse as a formula.
    let formula = match program.condition(&text) {
        Some(formula) => formula,
        None => program.formula_with_false(&text, &is_false).map_err(bad_query)?,
    };
    Ok((program, formula, question))
}

fn bad_query(mut error: Error) -> Failure {
    if let Error::Input(InputError { kind: InputErrorKind::NeedsGrounder, message, .. }) =
        &mut error
    {
        *message +=
            ", and a query is never grounded: use `-e brave` or `-e cautious` to list atoms";
    }
    Failure::reading("the query", error)
}
