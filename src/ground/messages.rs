//! The texts that a grounder has read, and what it says about them.

use crate::error::Error;
use crate::message::{Diagnostic, Fault, Mark, Message, MessageKind, Place, Source, Span};
pub(super) use crate::syntax::errors::MAX_ERRORS;
use crate::syntax::errors::message;
use hashbrown::HashSet;
use std::sync::Arc;

type Listener = Box<dyn FnMut(&Message) + Send>;

#[derive(Default)]
pub(super) struct Messages {
    /// In the order of their offsets.
    sources: Vec<Arc<Source>>,
    pub listener: Option<Listener>,
    /// A place gets a message of one kind only once, however many instances deserve it.
    said: HashSet<(MessageKind, Span)>,
}

impl Messages {
    /// The offset that the next text gets. One is left free, so that an end belongs to its text.
    pub fn next_offset(&self) -> u32 {
        self.sources.last().map_or(0, |last| last.base + last.text.len() as u32 + 1)
    }

    pub fn add_source(&mut self, name: String, text: Vec<u8>) -> Result<Arc<Source>, Error> {
        self.add(Source::new(name, text, self.next_offset()))
    }

    pub fn add_trees(&mut self, text: String, marks: Vec<Mark>) -> Result<Arc<Source>, Error> {
        self.add(Source::of_trees(text, marks, self.next_offset()))
    }

    fn add(&mut self, source: Source) -> Result<Arc<Source>, Error> {
        if source.text.len() >= (u32::MAX - source.base) as usize {
            return Err(Error::TooLarge("the texts of a grounder hold at most 4 GiB".into()));
        }
        let source = Arc::new(source);
        self.sources.push(Arc::clone(&source));
        Ok(source)
    }

    #[cfg(feature = "cli")]
    pub fn sources(&self) -> &[Arc<Source>] {
        &self.sources
    }

    pub fn place(&self, span: Span) -> Place {
        let after = self.sources.partition_point(|source| source.base <= span.start);
        Place::new(&self.sources[after - 1], span)
    }

    /// The heading, and below it the text at the span.
    pub fn quoting(&self, heading: &str, span: Span) -> String {
        format!("{heading}:\n  {}", self.place(span).excerpt())
    }

    fn message(&self, diagnostic: Diagnostic) -> Message {
        message(self.place(diagnostic.span), diagnostic)
    }

    pub fn error(&self, faults: impl IntoIterator<Item = Fault>) -> Error {
        Error::Grounding(faults.into_iter().map(|fault| self.message(*fault)).collect())
    }

    /// Tells the listener about the text at the span.
    #[cold]
    pub fn info(&mut self, kind: MessageKind, span: Span, heading: &str) {
        self.info_with_hint(kind, span, heading, || None);
    }

    pub fn info_with_hint(
        &mut self,
        kind: MessageKind,
        span: Span,
        heading: &str,
        hint: impl FnOnce() -> Option<String>,
    ) {
        if self.listener.is_some() && self.said.insert((kind, span)) {
            let text = self.quoting(heading, span);
            let message = self.message(*Diagnostic::new(kind, span, text).with_hint(hint()));
            self.listener.iter_mut().for_each(|listener| listener(&message));
        }
    }

    #[cold]
    pub fn undefined(&mut self, span: Span) {
        self.info(MessageKind::OperationUndefined, span, "operation undefined");
    }
}
