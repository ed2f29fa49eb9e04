//! Verifies the tree: its nodes must share out the vertices, and everything else must be what follows from them, the
//! roads and the imported places.

use wayside_storage::{Error, Result};

use super::occurrences::{Occurrence, encode};
use super::shape::Shape;
use super::{Gtree, ListSpan, Node, solve};
use crate::base::Monitor;
use crate::network::Arcs;
use crate::places::{EVERY_PLACE, Impact, Posting, vector_length};
use crate::view::View;

impl Gtree {
    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        let nodes = self.load_nodes(view)?;
        self.check_costs(view, &nodes)?;
        self.check_words(view, &nodes)
    }

    fn load_nodes(&self, view: &View<'_>) -> Result<Vec<Node>> {
        let mut nodes = vec![self.root(view)?];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            let first_child = if node.is_leaf() { 0 } else { nodes.len() };
            if node.first_child as usize != first_child {
                return Err(self.damaged_node(view, next as u32, "the G-tree's nodes are out of order"));
            }
            if !node.is_leaf() {
                nodes.extend(self.children(view, &node)?);
            }
            next += 1;
        }
        if nodes.len() != self.nodes.len() as usize {
            return Err(self.damaged_node(view, nodes.len() as u32, "a G-tree node has no parent"));
        }
        Ok(nodes)
    }

    fn check_costs(&self, view: &View<'_>, nodes: &[Node]) -> Result<()> {
        let arcs = Arcs::new(view.summary().vertices as usize, &view.load_edges()?.0.items);
        let disagrees =
            |number: usize| self.damaged_node(view, number as u32, "a G-tree node disagrees with the roads");
        let outline = |&Node { start, end, first_child, children, depth, .. }: &Node| Node {
            start,
            end,
            first_child,
            children,
            depth,
            ..Node::default()
        };
        let shape = Shape::new(nodes.iter().map(outline).collect(), &arcs).map_err(|_| disagrees(0))?;
        if let Some(number) = nodes.iter().zip(&shape.nodes).position(|(stored, expected)| stored != expected) {
            return Err(disagrees(number));
        }
        if self.is_symmetric != arcs.is_symmetric() {
            return Err(disagrees(0));
        }
        let monitor = Monitor { listener: None, interrupt: view.reader.interrupt().clone() };
        solve::for_each_run(&shape, &arcs, &monitor, |node, run| {
            let stored = self.read(view, node.offset, run.len())?;
            match stored.as_chunks().0.iter().zip(run).position(|(stored, expected)| *stored != expected.to_le_bytes())
            {
                Some(at) => {
                    Err(self.read(view, node.offset + at as u64, 1)?.damaged("a G-tree cost disagrees with the roads"))
                }
                None => Ok(()),
            }
        })
    }

    fn check_words(&self, view: &View<'_>, nodes: &[Node]) -> Result<()> {
        let words = view.imported_words() as usize;
        if self.words.len() as usize != words + 1 {
            return Err(view.inconsistent("the G-tree and the dictionary disagree on the number of words"));
        }
        let mut occurrences = vec![Vec::new(); words + 1];
        for place in 0..view.imported_places() {
            let record = view.place(place)?;
            let place_words = record.words()?;
            if place_words.iter().any(|&(word, _)| word as usize >= words) {
                return Err(Error::damaged(record.page(), "a place has a word that the dictionary lacks"));
            }
            let length = vector_length(&place_words);
            for (word, count) in place_words {
                let posting = Posting { place, count, impact: Impact::of(count, length) };
                occurrences[word as usize].extend(Occurrence::all_of(posting, &record.position));
            }
            occurrences[words].extend(Occurrence::all_of(Posting::bare(place), &record.position));
        }
        if occurrences[words].iter().any(|occurrence| !nodes[0].contains(occurrence.vertex)) {
            return Err(view.inconsistent("a place lies off the network"));
        }
        for (word, occurrences) in (0..view.imported_words()).chain([EVERY_PLACE]).zip(occurrences) {
            const CAUSE: &str = "a word's G-tree list disagrees with the places";
            let (root, tree) = encode(nodes, occurrences);
            let Some(list) = self.word_list(view, word)? else { continue };
            if (list.root.list, list.root.count, list.root.impact) != (root.list, root.count.max(1), root.impact) {
                return Err(list.record.damaged(CAUSE));
            }
            let stored = list.read(view, ListSpan::new(0, tree.len()))?;
            if let Some(at) = stored.iter().zip(&tree).position(|(stored, expected)| stored != expected) {
                return Err(list.read(view, ListSpan::new(at, 1))?.damaged(CAUSE));
            }
        }
        Ok(())
    }
}
