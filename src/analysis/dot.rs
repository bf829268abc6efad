//! The head graph, drawn for Graphviz.

use super::tautology::proper_rules;
use crate::error::Error;
use crate::program::{Atom, Program};
use hashbrown::HashSet;
use std::io::{self, Write};

/// The widest head that is drawn as a clique. Past this the edges hide the atoms.
const WIDEST_CLIQUE: usize = 4;

impl Program {
    /// Writes the head graph in Graphviz's DOT language, with the atoms of `backdoor` filled in.
    ///
    /// Two atoms are joined if they share the disjunction of a rule that is not tautological. A
    /// head of more than four atoms is drawn as a point with a dashed line to each. Atoms in no
    /// disjunction are left out, unless they are in `backdoor`. An atom without a name is labelled
    /// with `#` and its [index](Atom::index).
    ///
    /// # Errors
    /// An unknown atom, or a failure to write.
    pub fn write_head_graph(&self, backdoor: &[Atom], out: impl Write) -> Result<(), Error> {
        let marked = self.membership(backdoor)?;
        let rules = proper_rules(self);
        let disjunctions = rules.iter().filter(|rule| !rule.choice && rule.head.len() > 1);
        let heads = disjunctions.map(|rule| rule.head);
        let mut drawn = marked.clone();
        heads.clone().flatten().for_each(|atom| drawn[atom.index()] = true);

        let mut out = io::BufWriter::new(out);
        writeln!(out, "graph heads {{\n  layout=neato; overlap=false;")?;
        writeln!(out, "  node [style=filled, fillcolor=white];")?;
        for atom in self.atoms().filter(|atom| drawn[atom.index()]) {
            let index = atom.index();
            let label = self.name(atom).map_or_else(|| format!("#{index}"), escape);
            let mark = if marked[index] { ", fillcolor=gold, penwidth=2" } else { "" };
            writeln!(out, "  a{index} [label=\"{label}\"{mark}];")?;
        }
        let (mut edges, mut stars) = (HashSet::new(), HashSet::new());
        for head in heads {
            if head.len() <= WIDEST_CLIQUE {
                let pairs = (0..head.len()).flat_map(|j| (0..j).map(move |i| (head[i], head[j])));
                for (a, b) in pairs {
                    let is_new = edges.insert((a, b));
                    if is_new {
                        writeln!(out, "  a{} -- a{};", a.index(), b.index())?;
                    }
                }
            } else if !stars.contains(head) {
                stars.insert(head);
                writeln!(out, "  h{} [shape=point, fillcolor=black];", stars.len())?;
                for atom in head {
                    writeln!(out, "  h{} -- a{} [style=dashed];", stars.len(), atom.index())?;
                }
            }
        }
        writeln!(out, "}}")?;
        Ok(out.flush()?)
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn escape(name: &str) -> String {
    let mut label = String::new();
    for character in name.chars() {
        match character {
            '"' | '\\' => label.extend(['\\', character]),
            '&' => label.push_str("&amp;"),
            _ if character.is_control() => label.push(char::REPLACEMENT_CHARACTER),
            _ => label.push(character),
        }
    }
    label
}
