//! A relation on derivations, with a log of its changes.

use crate::encode::Node;
use crate::index::Key;

#[derive(Clone, Copy)]
pub(super) struct Path {
    pub from: Node,
    pub to: Node,
}

struct Change {
    path: Path,
    is_addition: bool,
}

#[derive(Clone, Default)]
struct Ends {
    sources: Vec<Node>,
    targets: Vec<Node>,
}

pub(super) struct Paths {
    first: usize,
    /// For each variable from the `first` on.
    ends: Vec<Ends>,
    log: Vec<Change>,
}

impl Paths {
    /// The empty relation on those of so many variables that are not before the `first`.
    pub fn new(first: Node, variables: usize) -> Paths {
        let ends = vec![Ends::default(); variables - first.position()];
        Paths { first: first.position(), ends, log: Vec::new() }
    }

    #[inline]
    fn ends(&self, variable: Node) -> Option<&Ends> {
        self.ends.get(variable.position().wrapping_sub(self.first))
    }

    /// Where the paths to a variable start.
    #[inline]
    pub fn sources(&self, to: Node) -> &[Node] {
        self.ends(to).map_or(&[], |ends| &ends.sources)
    }

    /// Where the paths from a variable end.
    #[inline]
    pub fn targets(&self, from: Node) -> &[Node] {
        self.ends(from).map_or(&[], |ends| &ends.targets)
    }

    /// Adds a path, unless it is there or ends where it starts.
    pub fn add(&mut self, path: Path) {
        if path.from != path.to && !self.sources(path.to).contains(&path.from) {
            self.apply(path, true);
            self.log.push(Change { path, is_addition: true });
        }
    }

    /// Removes a path that is there.
    pub fn remove(&mut self, path: Path) {
        self.apply(path, false);
        self.log.push(Change { path, is_addition: false });
    }

    fn apply(&mut self, Path { from, to }: Path, is_addition: bool) {
        let change = |list: &mut Vec<Node>, end: Node| {
            if is_addition {
                list.push(end);
            } else if let Some(at) = list.iter().rposition(|&other| other == end) {
                list.swap_remove(at);
            }
        };
        change(&mut self.ends[to.position() - self.first].sources, from);
        change(&mut self.ends[from.position() - self.first].targets, to);
    }

    pub fn mark(&self) -> u32 {
        self.log.len() as u32
    }

    /// The paths that were added or removed since a mark, once for each time.
    #[inline]
    pub fn changed_since(&self, mark: u32) -> impl Iterator<Item = Path> {
        self.log[mark as usize..].iter().map(|change| change.path)
    }

    #[inline]
    pub fn undo(&mut self, mark: u32) {
        while self.mark() > mark {
            let Change { path, is_addition } = self.log.pop().expect("the log is not empty");
            self.apply(path, !is_addition);
        }
    }
}
