//! How a node is stored.
//!
//! A pass over a tree is bound by memory, and few nodes are ever changed in place. So a node is one
//! allocation with the values that it was made with, and those are read without a lock. The first
//! change copies them behind one. The first values then stay, unread, until the node is dropped.

use super::{Kind, Node, Value};
use std::mem::replace;
use std::ops::Deref;
use std::sync::{Arc, OnceLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

pub(super) struct Content<T: AsMut<[Value]> + ?Sized = [Value]> {
    pub kind: Kind,
    changed: OnceLock<Box<RwLock<Vec<Value>>>>,
    first: T,
}

/// The values of a node. They are those of one moment, whatever another thread changes.
pub struct Values<'a>(Source<'a>);

enum Source<'a> {
    First(&'a [Value]),
    Changed(RwLockReadGuard<'a, Vec<Value>>),
}

impl Deref for Values<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        match &self.0 {
            Source::First(values) => values,
            Source::Changed(values) => values,
        }
    }
}

impl Content {
    pub fn new<const N: usize>(kind: Kind, values: [Value; N]) -> Arc<Content> {
        Arc::new(Content { kind, changed: OnceLock::new(), first: values })
    }

    /// There are as many values as some kind has fields.
    pub fn from_list(kind: Kind, values: Vec<Value>) -> Arc<Content> {
        fn sized<const N: usize>(kind: Kind, values: Vec<Value>) -> Arc<Content> {
            let Ok(values) = values.try_into() else { unreachable!("no kind has more fields") };
            Content::new::<N>(kind, values)
        }
        match values.len() {
            1 => sized::<1>(kind, values),
            2 => sized::<2>(kind, values),
            3 => sized::<3>(kind, values),
            4 => sized::<4>(kind, values),
            5 => sized::<5>(kind, values),
            _ => sized::<6>(kind, values),
        }
    }

    #[inline]
    pub fn values(&self) -> Values<'_> {
        Values(match self.changed.get() {
            None => Source::First(&self.first),
            Some(lock) => Source::Changed(lock.read().unwrap_or_else(PoisonError::into_inner)),
        })
    }

    pub fn values_mut(&self) -> RwLockWriteGuard<'_, Vec<Value>> {
        let lock = self.changed.get_or_init(|| Box::new(RwLock::new(self.first.to_vec())));
        lock.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: AsMut<[Value]> + ?Sized> Content<T> {
    fn give_up_children(&mut self, orphans: &mut Vec<Node>) {
        let changed = self.changed.get_mut().map(|lock| lock.get_mut());
        let changed = changed.map(|values| values.unwrap_or_else(PoisonError::into_inner));
        for value in self.first.as_mut().iter_mut().chain(changed.into_iter().flatten()) {
            match replace(value, Value::Absent) {
                Value::Node(node) => orphans.push(node),
                Value::Nodes(mut nodes) => orphans.append(&mut nodes),
                _ => {}
            }
        }
    }
}

/// Takes a tree of any depth apart without recursion.
impl<T: AsMut<[Value]> + ?Sized> Drop for Content<T> {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.give_up_children(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            if let Some(content) = Arc::get_mut(&mut orphan.0) {
                content.give_up_children(&mut orphans);
            }
        }
    }
}
