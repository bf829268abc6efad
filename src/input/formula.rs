//! Formulas and names as users type them, resolved against a program.

use super::errors::{refusal, require_short};
use crate::error::Error;
use crate::message::Fault;
use crate::program::{Connective, Formula, NameId, Program};
use crate::symbol::Symbol;
use crate::syntax::name::{normalise, require_ground, symbol_of};
use crate::syntax::{lexer::Kind, parser::Parser};

/// What waits for its operands, from the loosest binding to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    Parenthesis,
    Iff,
    Implies,
    Or,
    And,
    Not,
}

/// Turns infix into postfix with a stack, so that depth costs no recursion.
#[derive(Default)]
struct Yard {
    postfix: Vec<Connective>,
    /// Each with the number of its operands.
    waiting: Vec<(Operator, usize)>,
}

impl Yard {
    /// Applies the operators that bind tighter than `limit`.
    fn reduce(&mut self, limit: Operator) {
        while let Some((operator, operands)) = self.waiting.pop_if(|top| top.0 > limit) {
            match operator {
                Operator::Not => self.postfix.push(Connective::Not),
                Operator::And => self.postfix.push(Connective::And(operands)),
                Operator::Iff => self.postfix.extend((1..operands).map(|_| Connective::Iff)),
                _ => self.postfix.push(Connective::Or(operands)),
            }
        }
    }

    /// Chains share one entry. For `a -> b -> c` that gives `not a | not b | c`.
    fn infix(&mut self, operator: Operator) {
        self.reduce(operator);
        if operator == Operator::Implies {
            self.postfix.push(Connective::Not);
        }
        match self.waiting.last_mut() {
            Some((top, operands)) if *top == operator => *operands += 1,
            _ => self.waiting.push((operator, 2)),
        }
    }
}

impl Program {
    /// Parses a Boolean formula over names, each of which means its [condition](Self::condition).
    ///
    /// From the tightest binding to the loosest, the connectives are `not` (or `!`, `~`), `&` (or
    /// `and`, `,`), `|` (or `or`, `;`), `->` and `<->`. There are also parentheses, `#true` and
    /// `#false`. A minus sign is part of a name: it is classical negation.
    ///
    /// ```
    /// let program: lazyasp::Program = "{ rain ; wet(grass) }.".parse()?;
    /// assert!(program.formula("rain -> wet( grass )").is_ok());
    /// assert!(program.formula("rain & snow").is_err());
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// The text is malformed, or has a name that the program lacks.
    pub fn formula(&self, text: &str) -> Result<Formula, Error> {
        self.formula_with_false(text, &|_| false)
    }

    /// As [`formula`](Self::formula), where a name that the program lacks is `#false` if
    /// `is_false` holds of it.
    pub(crate) fn formula_with_false(
        &self,
        text: &str,
        is_false: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula, Error> {
        require_short(text.as_bytes())?;
        self.parse_formula(text, is_false).map_err(|fault| refusal(text.as_bytes(), &fault))
    }

    fn parse_formula(
        &self,
        text: &str,
        is_false: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula, Fault> {
        let (mut parser, mut yard) = (Parser::new(text.as_bytes(), 0, 0), Yard::default());
        parser.start()?;
        loop {
            let lexer = &mut parser.lexer;
            while matches!(lexer.text, "not" | "!" | "~" | "(") {
                let prefix = if lexer.text == "(" { Operator::Parenthesis } else { Operator::Not };
                yard.waiting.push((prefix, 1));
                lexer.advance()?;
            }
            yard.postfix.append(&mut self.operand(text, &mut parser, is_false)?.postfix);
            let lexer = &mut parser.lexer;
            while lexer.text == ")" {
                yard.reduce(Operator::Parenthesis);
                yard.waiting.pop().ok_or_else(|| lexer.malformed("this `)` closes nothing"))?;
                lexer.advance()?;
            }
            yard.infix(match lexer.text {
                "&" | "and" | "," => Operator::And,
                "|" | "or" | ";" => Operator::Or,
                "->" => Operator::Implies,
                "<->" => Operator::Iff,
                _ if lexer.kind == Kind::End => break,
                _ => return Err(lexer.expected("a connective")),
            });
            lexer.advance()?;
        }
        yard.reduce(Operator::Parenthesis);
        if !yard.waiting.is_empty() {
            return Err(parser.lexer.expected("`)`"));
        }
        Ok(Formula { postfix: yard.postfix })
    }

    fn operand(
        &self,
        text: &str,
        parser: &mut Parser<'_>,
        is_false: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula, Fault> {
        let lexer = &mut parser.lexer;
        if lexer.eat("#true")? {
            return Ok(Formula { postfix: vec![Connective::And(0)] });
        } else if lexer.eat("#false")? {
            return Ok(Formula { postfix: vec![Connective::Or(0)] });
        } else if lexer.kind == Kind::Mark && !matches!(lexer.text, "-" | "#inf" | "#sup") {
            return Err(lexer.expected("a name"));
        }
        let start = *lexer;
        // Only text has variables. In the other formats, `A` is a name like any other.
        if lexer.kind == Kind::Variable {
            lexer.kind = Kind::Name;
        }
        let term = parser.leading_term()?;
        require_ground(&term)?;
        let name = &text[start.start..parser.lexer.previous_end];
        let unknown = || {
            let hint = "a grounder drops those that are hidden or that no rule derives";
            start.malformed(format!("the program has no atom `{name:.200}` ({hint})"))
        };
        match self.condition(name) {
            Some(condition) => Ok(condition),
            None if symbol_of(&term).is_some_and(is_false) => {
                Ok(Formula { postfix: vec![Connective::Or(0)] })
            }
            None => Err(unknown()),
        }
    }

    /// What a name means in an answer set: that the name is shown, or if it never is, that its
    /// hidden atom is true. Unlike [`find`](Self::find), this covers the facts of an aspif file
    /// and the terms of `#show`, which have no atom.
    ///
    /// A name that is unknown as it is spelled is tried as gringo prints it: `p( 1 )` as `p(1)`.
    pub fn condition(&self, name: &str) -> Option<Formula> {
        let symbol = self.resolve(name)?;
        let conditions: Vec<_> = self.symbols.conditions(symbol).collect();
        match conditions[..] {
            [] => self.symbols.atom(symbol).map(Formula::from),
            [&[literal]] => Some(literal.into()),
            _ => Some(Formula::any(conditions.iter().map(|c| Formula::all(c.iter().copied())))),
        }
    }

    /// Splits a printed answer set into its names, spelled as the program spells them.
    ///
    /// Outside strings and parentheses, white space and commas separate names. Braces around the
    /// line and a full stop after a name are dropped. Unknown names are returned too.
    ///
    /// ```
    /// let program: lazyasp::Program = r#"b. p("a b",1)."#.parse()?;
    /// assert_eq!(program.split_names(r#"b c p("a b", 1)"#), ["b", "c", r#"p("a b",1)"#]);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn split_names(&self, line: &str) -> Vec<String> {
        let line = line.trim();
        let line = line.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(line);
        let (mut depth, mut quoted, mut escaped) = (0usize, false, false);
        let separates = |character: char| {
            match character {
                _ if escaped => escaped = false,
                '"' => quoted = !quoted,
                _ if quoted => escaped = character == '\\',
                '(' => depth += 1,
                ')' => depth = depth.saturating_sub(1),
                _ => return depth == 0 && (character.is_whitespace() || character == ','),
            }
            false
        };
        let spell = |piece: &str| {
            let bare = piece.strip_suffix('.').unwrap_or(piece);
            match self.symbols.find(piece).or_else(|| self.resolve(bare)) {
                Some(symbol) => self.symbols.name(symbol).to_owned(),
                None => normalise(bare).map_or_else(|| piece.to_owned(), |(name, _)| name),
            }
        };
        line.split(separates).filter(|piece| !piece.is_empty()).map(spell).collect()
    }

    fn resolve(&self, name: &str) -> Option<NameId> {
        self.symbols.find(name).or_else(|| self.symbols.find(&normalise(name)?.0))
    }
}
