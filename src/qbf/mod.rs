//! Quantified Boolean formulas with two blocks, decided as disjunctive programs.
//!
//! In either order of the blocks, an answer set is a winning move for the outer block: a witness
//! if that block is existential, and a counterexample if it is universal.

mod saturation;

use crate::error::Error;
use crate::input::Qdimacs;
use crate::program::Program;
use crate::solve::{AnswerSet, Options, Solver};
use std::io;
use std::time::Duration;

/// A quantified Boolean formula in prenex CNF, with at most two quantifier blocks.
///
/// ```
/// use lazyasp::{Options, Qbf};
///
/// // For all x1 there is an x2 with (x1 or x2) and (x1 or not x2).
/// let qbf = Qbf::read("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n".as_bytes())?;
/// let answer = qbf.solve(Options::default(), None)?;
/// assert!(!answer.truth);
/// assert_eq!(answer.certificate, [-1]);
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Qbf {
    formula: Qdimacs,
}

/// Whether a [`Qbf`] is true, with the evidence that its outer block can give.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QbfAnswer {
    /// Whether the formula is true.
    pub truth: bool,
    /// A DIMACS literal for each variable of the outer block, if that block is existential in a
    /// true formula or universal in a false one. The formula keeps its truth value when these are
    /// fixed. Otherwise empty.
    pub certificate: Vec<i32>,
}

impl Qbf {
    /// Reads QDIMACS. Adjacent blocks with the same quantifier count as one, and variables without
    /// a quantifier are existential and outermost.
    ///
    /// # Errors
    /// A failure to read, or [`Error::Input`] if the text is malformed, disagrees with its header,
    /// or has more than two blocks.
    pub fn read(input: impl io::Read) -> Result<Qbf, Error> {
        Ok(Qbf { formula: Qdimacs::read(input)? })
    }

    /// The number of variables that the header declares.
    pub fn variables(&self) -> usize {
        self.formula.variables as usize
    }

    /// The number of clauses.
    pub fn clauses(&self) -> usize {
        self.formula.clauses.len()
    }

    /// Whether the outer block is universal. Then an answer set of the [program](Self::program)
    /// means that the formula is false, and otherwise that it is true.
    pub fn starts_universal(&self) -> bool {
        self.formula.outer_is_universal
    }

    /// The program whose answer sets are the certificates, each once. The atoms `t(V)` and `f(V)`
    /// say that variable `V` is true and false.
    ///
    /// For ∀∃ it is Eiter and Gottlob's saturation encoding of the negated formula. For ∃∀ the
    /// universal literals drop out of a CNF, and only the guess and constraints remain.
    pub fn program(&self) -> Program {
        saturation::encode(&self.formula)
    }

    /// Decides the formula.
    ///
    /// # Errors
    /// [`Error::Stopped`] when the time limit passes, and those of [`Solver::solve`].
    pub fn solve(
        &self,
        options: Options,
        time_limit: Option<Duration>,
    ) -> Result<QbfAnswer, Error> {
        let mut solver = Solver::with_options(self.program(), options);
        solver.set_time_limit(time_limit);
        Ok(self.answer(solver.solve()?.found()?.as_ref()))
    }

    /// What an answer set of the [program](Self::program), or the lack of one, says about the
    /// formula. This is for callers who run their own [`Solver`], to interrupt or watch it.
    pub fn answer(&self, answer_set: Option<&AnswerSet>) -> QbfAnswer {
        let certificate = answer_set.map(|answer_set| {
            let outer = self.formula.blocks[0].iter().enumerate();
            let is_true = |position| answer_set.contains(saturation::atom(position, true));
            outer.map(|(position, &v)| if is_true(position) { v } else { -v }).collect()
        });
        let truth = certificate.is_some() != self.starts_universal();
        QbfAnswer { truth, certificate: certificate.unwrap_or_default() }
    }
}
