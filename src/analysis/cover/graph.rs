//! A graph from which vertices are removed, into the cover or not, and put back in reverse order.

use std::collections::VecDeque;

struct Removal {
    vertex: u32,
    /// Whether the vertex went into the cover.
    covered: bool,
}

pub(super) struct Graph {
    /// Sorted, and with the removed vertices still in it.
    adjacency: Vec<Vec<u32>>,
    present: Vec<bool>,
    /// The number of present neighbours; for a removed vertex, at the time of its removal.
    degrees: Vec<u32>,
    trail: Vec<Removal>,
    covered: usize,
    /// The vertices that lost a neighbour since they were last examined, the cheap ones first.
    changed: VecDeque<u32>,
    is_changed: Vec<bool>,
    /// The edges visited so far, as a measure of effort.
    pub work: usize,
}

impl Graph {
    pub fn new(adjacency: Vec<Vec<u32>>) -> Graph {
        let count = adjacency.len();
        Graph {
            present: vec![true; count],
            degrees: adjacency.iter().map(|neighbours| neighbours.len() as u32).collect(),
            trail: Vec::new(),
            covered: 0,
            changed: (0..count as u32).collect(),
            is_changed: vec![true; count],
            work: 0,
            adjacency,
        }
    }

    /// The number of vertices, the removed ones too.
    pub fn len(&self) -> usize {
        self.adjacency.len()
    }

    /// The neighbours of every vertex, the removed ones too.
    pub fn adjacency(&self) -> &[Vec<u32>] {
        &self.adjacency
    }

    pub fn contains(&self, vertex: u32) -> bool {
        self.present[vertex as usize]
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.len() as u32).filter(|&vertex| self.contains(vertex))
    }

    pub fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        self.adjacency[vertex as usize].iter().copied().filter(|&other| self.contains(other))
    }

    pub fn degree(&self, vertex: u32) -> u32 {
        self.degrees[vertex as usize]
    }

    /// The number of vertices in the cover.
    pub fn covered(&self) -> usize {
        self.covered
    }

    pub fn cover(&self) -> impl Iterator<Item = u32> {
        self.trail.iter().filter(|removal| removal.covered).map(|removal| removal.vertex)
    }

    pub fn remove(&mut self, vertex: u32, covered: bool) {
        self.present[vertex as usize] = false;
        self.trail.push(Removal { vertex, covered });
        self.covered += usize::from(covered);
        self.work += self.adjacency[vertex as usize].len();
        for &other in &self.adjacency[vertex as usize] {
            if self.present[other as usize] {
                self.degrees[other as usize] -= 1;
                if self.degrees[other as usize] <= 2 {
                    self.changed.push_front(other);
                } else if !self.is_changed[other as usize] {
                    self.changed.push_back(other);
                }
                self.is_changed[other as usize] = true;
            }
        }
    }

    /// Leaves `vertex` out of the cover, and so puts its neighbours in.
    pub fn spare(&mut self, vertex: u32) {
        let neighbours: Vec<u32> = self.neighbours(vertex).collect();
        self.remove(vertex, false);
        neighbours.into_iter().for_each(|other| self.remove(other, true));
    }

    /// Adds a vertex with these sorted, present neighbours. Earlier removals become final.
    pub fn add(&mut self, neighbours: Vec<u32>) -> u32 {
        let vertex = self.len() as u32;
        for &other in &neighbours {
            self.adjacency[other as usize].push(vertex);
            self.degrees[other as usize] += 1;
        }
        self.degrees.push(neighbours.len() as u32);
        self.adjacency.push(neighbours);
        self.present.push(true);
        self.is_changed.push(true);
        self.changed.push_back(vertex);
        vertex
    }

    /// The number of removed vertices, to [`restore`](Self::restore) later.
    pub fn removed(&self) -> usize {
        self.trail.len()
    }

    pub fn restore(&mut self, removed: usize) {
        for Removal { vertex, covered } in self.trail.drain(removed..).rev() {
            self.present[vertex as usize] = true;
            self.covered -= usize::from(covered);
            for &other in &self.adjacency[vertex as usize] {
                self.degrees[other as usize] += u32::from(self.present[other as usize]);
            }
        }
    }

    /// A present vertex to which a reduction may newly apply.
    pub fn next_changed(&mut self) -> Option<u32> {
        loop {
            let vertex = self.changed.pop_front()?;
            let was_changed = std::mem::take(&mut self.is_changed[vertex as usize]);
            if was_changed && self.contains(vertex) {
                return Some(vertex);
            }
        }
    }

    /// Covers each neighbour that is adjacent to all the other neighbours of `vertex`: in a cover
    /// without it, it could replace `vertex`. Removes `vertex` once it has no neighbours.
    pub fn reduce(&mut self, vertex: u32) {
        let mut neighbours: Vec<u32> = self.neighbours(vertex).collect();
        self.work += self.adjacency[vertex as usize].len();
        for position in (0..neighbours.len()).rev() {
            let other = neighbours[position];
            let reaches = |v: &u32| self.adjacency[other as usize].binary_search(v).is_ok();
            if self.degree(other) >= self.degree(vertex)
                && neighbours.iter().all(|v| *v == other || reaches(v))
            {
                self.remove(other, true);
                neighbours.swap_remove(position);
            }
        }
        if neighbours.is_empty() {
            self.remove(vertex, false);
        }
    }
}
