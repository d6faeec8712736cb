//! Changes to the graph itself, each as large as a gadget.
//!
//! A slow instance depends on who arrives where and when, and one edge more or less seldom changes that.
//! So a change here adds, removes or copies a whole piece, with the robots that will fill it. Robots have no
//! start time: a party is delayed by a longer way, which it has to fill first.

use std::collections::BTreeMap;

use super::shape::Shape;
use crate::graph::NodeId;
use crate::rng::Rng;

impl Shape {
    pub(super) fn change(&mut self, rng: &mut Rng) {
        if self.layout.placement.is_empty() {
            return;
        }
        let (node, size) = (self.any_node(rng), scale_free(self.max_edges / 2, rng));
        match rng.below(16) {
            0 | 1 => self.lengthen(node, size, rng),
            2 => self.shorten(self.any_neighbour(node, rng).unwrap_or(node), size, rng),
            3 | 4 => self.graft(node, size, rng),
            5 => self.insert_ring(node, size.max(4), rng),
            6 => self.copy(node, size, rng),
            7 | 8 => self.rewire(node, rng),
            9 if self.max_degree > 3 => self.insert_clique(node, size, rng),
            9..=11 => rng.shuffle(&mut self.layout.ports[node as usize]),
            _ => self.change_sources(node, size, rng),
        }
        self.tidy(rng);
    }

    /// Doubles the instance: by a copy of all of it, or by a new node on each edge.
    pub(super) fn enlarge(&mut self, rng: &mut Rng) {
        let nodes = self.layout.node_count();
        if rng.below(2) == 0 {
            self.copy(self.any_node(rng), nodes, rng);
        } else {
            for node in 0..nodes {
                for far in self.neighbours(node).to_vec().into_iter().filter(|&far| node < far && far < nodes)
                {
                    self.layout.subdivide(node, far, 1);
                }
            }
            self.layout.placement.iter_mut().for_each(|(_, robots)| *robots *= 2);
        }
        self.tidy(rng);
    }

    fn lengthen(&mut self, node: u32, size: u32, rng: &mut Rng) {
        if let Some(far) = self.any_neighbour(node, rng) {
            self.layout.subdivide(node, far, size);
            *self.payer(node, rng) += size;
        }
    }

    /// Takes nodes out of the path or the dead end that `node` lies on.
    pub(super) fn shorten(&mut self, mut node: u32, size: u32, rng: &mut Rng) {
        let (mut removed, mut behind) = (0, None);
        while removed < size {
            let next = match *self.neighbours(node) {
                [only] => {
                    self.layout.cut(node, only);
                    only
                }
                [one, other] if !self.neighbours(one).contains(&other) => {
                    self.layout.redirect(one, node, other);
                    self.layout.redirect(other, node, one);
                    self.layout.ports[node as usize].clear();
                    let backward = behind.map_or_else(|| rng.below(2) == 0, |behind| behind == one);
                    let (ahead, back) = if backward { (other, one) } else { (one, other) };
                    behind = Some(back);
                    ahead
                }
                _ => break,
            };
            self.move_source(node, next);
            (node, removed) = (next, removed + 1);
        }
        let robots = self.payer(node, rng);
        *robots = robots.saturating_sub(removed).max(1);
    }

    /// A siding, or a stem whose party arrives here after `size` rounds.
    fn graft(&mut self, node: u32, size: u32, rng: &mut Rng) {
        let socket = self.socket(node, rng);
        if rng.below(3) == 0 {
            self.layout.siding(socket, size);
            *self.payer(node, rng) += size;
        } else {
            let stem = self.layout.stem(size, scale_free(2 * size as usize, rng) - 1);
            self.layout.join(socket, stem.last);
        }
    }

    /// On an edge, so that a party has to fill the ring on its way; or aside, with a source of its own.
    fn insert_ring(&mut self, node: u32, size: u32, rng: &mut Rng) {
        let door = self.layout.ring(size, 1).next_door();
        match self.any_neighbour(node, rng).filter(|_| rng.below(2) == 0) {
            Some(far) => {
                self.layout.splice((node, far), door);
                *self.payer(node, rng) += size;
            }
            None => {
                let socket = self.socket(node, rng);
                self.layout.join(socket, door.exit);
                self.layout.place(door.entry, size + 1);
            }
        }
    }

    fn insert_clique(&mut self, node: u32, edges: u32, rng: &mut Rng) {
        if let Some(far) = self.any_neighbour(node, rng) {
            let size = (2 * edges).isqrt().clamp(3, self.max_degree as u32);
            let clique = self.layout.clique(size);
            self.layout.splice((node, far), clique);
            *self.payer(node, rng) += size;
        }
    }

    /// Copies the `size` nodes nearest to `centre`, with their sources. Where the original is joined to the
    /// rest, the copy is joined next to it.
    fn copy(&mut self, centre: u32, size: u32, rng: &mut Rng) {
        let mut piece = self.nearest(centre);
        piece.truncate(size as usize);
        let twins: BTreeMap<u32, u32> = piece.into_iter().zip(self.layout.node_count()..).collect();
        self.layout.ports.resize(self.layout.ports.len() + twins.len(), Vec::new());
        let mut loose_ends = Vec::new();
        for (&node, &twin) in &twins {
            let (inside, outside): (Vec<u32>, Vec<u32>) =
                self.neighbours(node).iter().partition(|far| twins.contains_key(far));
            self.layout.ports[twin as usize] = inside.iter().map(|far| twins[far]).collect();
            loose_ends.extend(outside.into_iter().map(|far| (twin, far)));
        }
        for (source, robots) in self.layout.placement.clone() {
            twins.get(&source.0).into_iter().for_each(|&twin| self.layout.place(twin, robots));
        }
        if loose_ends.is_empty() {
            loose_ends.push((twins[&centre], self.any_node(rng)));
        }
        loose_ends.into_iter().for_each(|(twin, far)| self.connect(twin, far, rng));
    }

    /// Adds an edge, removes one, or moves one of its ends. What is cut off is lost.
    fn rewire(&mut self, node: u32, rng: &mut Rng) {
        let kind = rng.below(3);
        if let Some(far) = self.any_neighbour(node, rng).filter(|_| kind > 0) {
            self.layout.cut(node, far);
        }
        if kind < 2 {
            self.connect(node, self.any_node(rng), rng);
        }
    }

    fn change_sources(&mut self, node: u32, size: u32, rng: &mut Rng) {
        let sources = &mut self.layout.placement;
        let (one, other) = (rng.below(sources.len()), rng.below(sources.len()));
        let (source, spare) = (sources[one].0.0, size.min(sources[one].1 - 1));
        match rng.below(7) {
            0 => sources.swap(one, other),
            1 => sources[one].1 += size,
            2 => sources[one].1 -= spare,
            3 => {
                sources[one].1 -= spare;
                sources[other].1 += spare;
            }
            4 if sources.iter().all(|(source, _)| source.0 != node) => {
                sources[one].1 -= spare;
                sources.insert(other, (NodeId(node), spare.max(1)));
            }
            5 => {
                let next = self.any_neighbour(source, rng).unwrap_or(node);
                self.move_source(source, next);
            }
            _ => self.move_source(source, node),
        }
    }
}

/// A number from 1 to about `most`, of which each order of magnitude is as likely as any other.
fn scale_free(most: usize, rng: &mut Rng) -> u32 {
    let least = 1 << rng.below(most.max(2).ilog2() as usize);
    (least + rng.below(least)) as u32
}
