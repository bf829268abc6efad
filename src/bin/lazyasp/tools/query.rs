//! `query` and `translate`: a brave or skeptical question, answered or written as DIMACS.

use super::ending::{self, Ending, verdict};
use crate::args::{InputArgs, QueryArgs, Question, QuestionArgs, TranslateArgs};
use crate::exit::{self, Failure};
use crate::load;
use lazyasp::{Error, Formula, InputError, InputErrorKind, Program, Verdict};

pub fn ask(mut args: QueryArgs) -> Ending {
    ending::watch(args.search.time_limit());
    let (program, formula, Question { skeptical, text }) = read(args.question, &mut args.input)?;
    let mut solver = ending::solver(program, &args.search);
    let query = solver.query();
    let outcome = if skeptical { query.skeptical(formula) } else { query.brave(formula) };
    let Some(Verdict { holds, example, .. }) = outcome?.found()? else {
        let only = if skeptical { "This only holds because the" } else { "The" };
        verdict(skeptical, &format!("{only} program has no answer set."))
    };
    let explanation = match (skeptical, holds) {
        (false, true) => format!("Witness: {example}"),
        (false, false) => format!("The program has answer sets, but {text} holds in none."),
        (true, true) => format!("The program has answer sets, and {text} holds in all."),
        (true, false) => format!("Counterexample: {example}"),
    };
    verdict(holds, &explanation)
}

pub fn translate(mut args: TranslateArgs) -> Ending {
    ending::watch(None);
    let (program, formula, question) = read(args.question, &mut args.input)?;
    // A model of the skeptical formula is a counterexample.
    let formula = if question.skeptical { !formula } else { formula };
    ending::stream(exit::SUCCESS, |out| program.write_dimacs(&formula, out))
}

fn read(
    args: QuestionArgs,
    input: &mut InputArgs,
) -> Result<(Program, Formula, Question), Failure> {
    let question = args.question(input).ok_or_else(|| Failure {
        code: exit::SUBCOMMAND_USAGE,
        message: "--brave and --skeptical need an atom or --formula".into(),
    })?;
    let text = load::flag_text(&question.text)?;
    let program = load::whole_program(input)?;
    // aspif can show any text, also one that does not parse as a formula.
    let formula = match program.condition(&text) {
        Some(formula) => formula,
        None => program.formula(&text).map_err(bad_query)?,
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
