//! Sets of numbers, stored by their common prefixes, among which subsets are found quickly.

/// No node has the root as a child or sibling, so its number stands for "none".
const ROOT: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    member: u32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
}

/// Each leaf is a set. So no set may be empty, or a subset of another.
pub(super) struct SetTrie {
    nodes: Vec<Node>,
    stack: Vec<u32>,
}

impl Default for SetTrie {
    fn default() -> SetTrie {
        SetTrie { nodes: vec![Node::default()], stack: Vec::new() }
    }
}

impl SetTrie {
    /// Adds a set, given in ascending order.
    pub fn insert(&mut self, members: &[u32]) {
        let mut parent = ROOT;
        for &member in members {
            let is_same = |&child: &u32| self.nodes[child as usize].member == member;
            let existing = children(&self.nodes, parent).find(is_same);
            parent = existing.unwrap_or_else(|| self.add_child(parent, member));
        }
    }

    fn add_child(&mut self, parent: u32, member: u32) -> u32 {
        let child = self.nodes.len() as u32;
        let next_sibling = std::mem::replace(&mut self.nodes[parent as usize].first_child, child);
        self.nodes.push(Node { member, parent, first_child: ROOT, next_sibling });
        child
    }

    /// One of the sets whose members are all `contained`.
    pub fn find_subset(&mut self, contained: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        let SetTrie { nodes, stack } = self;
        stack.clear();
        stack.push(ROOT);
        while let Some(node) = stack.pop() {
            if node != ROOT && nodes[node as usize].first_child == ROOT {
                let path = chain(node, |node| nodes[node as usize].parent);
                return Some(path.map(|node| nodes[node as usize].member).collect());
            }
            stack.extend(children(nodes, node).filter(|&c| contained(nodes[c as usize].member)));
        }
        None
    }
}

fn children(nodes: &[Node], parent: u32) -> impl Iterator<Item = u32> {
    chain(nodes[parent as usize].first_child, |child| nodes[child as usize].next_sibling)
}

/// The nodes along some link, from `first` until the root.
fn chain(first: u32, link: impl Fn(u32) -> u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(first), move |&node| Some(link(node))).take_while(|&n| n != ROOT)
}
