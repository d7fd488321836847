//! Which subterms are marked, and how much is shown around them.

use crate::grammar::Mark;

/// How hard a folded term tries to keep a marked subterm in view. The lower, the harder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Priority(usize);

impl Priority {
    pub const ALWAYS: Priority = Priority(0);
    pub const IF_ROOM: Priority = Priority(6);
    /// It is marked only if it is shown for some other reason.
    const NEVER: Priority = Priority(7);

    /// For the mark that has so many more important ones before it.
    pub fn after(others: usize) -> Priority {
        Priority(others.min(Priority::NEVER.0))
    }
}

/// How much of a term is shown. The rest is folded into `…`, a whole subterm at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// A subterm this many levels away from every mark is folded. With no mark, levels count from the root.
    pub radius: usize,
    /// How many of the terms around a mark are shown.
    pub context: usize,
    /// How many elements of a list or a map are shown.
    pub elements: usize,
    /// The marks of this priority and above are kept in view.
    pub keeps: Priority,
}

impl Fold {
    pub const NOTHING: Fold = Fold {
        radius: usize::MAX,
        context: usize::MAX,
        elements: usize::MAX,
        keeps: Priority::NEVER,
    };

    /// Folds that keep several marks in view, and the terms around them, from the loosest to the tightest.
    pub fn loose() -> impl Iterator<Item = Fold> {
        let radii = [40, 28, 20, 16, 14, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2];
        let fold = |radius| Fold {
            radius,
            context: 16 + radius,
            elements: 2 * radius,
            keeps: Priority::IF_ROOM,
        };
        let fewer_marks = (1..Priority::IF_ROOM.0).rev().map(move |last| Fold {
            keeps: Priority(last),
            ..fold(2)
        });
        std::iter::once(Fold::NOTHING)
            .chain(radii.map(fold))
            .chain(fewer_marks)
    }

    /// Folds for when none of the loose ones fits.
    pub fn tight() -> impl Iterator<Item = Fold> {
        let sizes = [
            (8, 10),
            (6, 8),
            (5, 6),
            (4, 6),
            (4, 4),
            (3, 3),
            (2, 2),
            (2, 1),
            (1, 1),
            (1, 0),
            (0, 0),
        ];
        let fold = |(radius, context)| Fold {
            radius,
            context,
            elements: radius,
            keeps: Priority::ALWAYS,
        };
        sizes.into_iter().map(fold)
    }
}

/// A subterm that is marked, or that has a marked one inside it.
#[derive(Clone, Debug, Default)]
struct MarkNode {
    mark: Mark,
    /// The index of a part of the subterm, and its node. The entries of a map count in their sorted order.
    parts: Vec<(usize, usize)>,
    /// By priority: the levels down to the nearest mark of that priority or above.
    levels_to_mark: [Option<u32>; Priority::NEVER.0 + 1],
}

/// The marks of one term, as a tree that follows the term down to each of them.
#[derive(Clone, Debug, Default)]
pub struct MarkTree {
    /// The root first. They are kept side by side, since a term may be too deep for nested boxes.
    nodes: Vec<MarkNode>,
}

impl MarkTree {
    pub fn add(&mut self, path: &[usize], mark: Mark, priority: Priority) {
        if self.nodes.is_empty() {
            self.nodes.push(MarkNode::default());
        }
        let mut at = 0;
        for level in 0..=path.len() {
            let below = (path.len() - level) as u32;
            for known in &mut self.nodes[at].levels_to_mark[priority.0..] {
                *known = Some(known.map_or(below, |known| known.min(below)));
            }
            if let Some(&index) = path.get(level) {
                at = self.part_or_new(at, index);
            }
        }
        self.nodes[at].mark.redex |= mark.redex;
        self.nodes[at].mark.changed |= mark.changed;
    }

    fn part_or_new(&mut self, node: usize, index: usize) -> usize {
        if let Some(&(_, part)) = self.nodes[node]
            .parts
            .iter()
            .find(|(known, _)| *known == index)
        {
            return part;
        }
        let part = self.nodes.len();
        self.nodes.push(MarkNode::default());
        self.nodes[node].parts.push((index, part));
        part
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn root(&self) -> Marks<'_> {
        Marks {
            nodes: &self.nodes,
            node: self.nodes.first(),
        }
    }
}

/// The marks of one subterm. The default has none.
#[derive(Clone, Copy, Default)]
pub struct Marks<'a> {
    nodes: &'a [MarkNode],
    node: Option<&'a MarkNode>,
}

impl<'a> Marks<'a> {
    /// The mark on the subterm as a whole.
    pub fn mark(self) -> Mark {
        self.node.map(|node| node.mark).unwrap_or_default()
    }

    /// Whether a subterm below its root is marked, or is to be kept in view.
    pub(super) fn has_inner_marks(self) -> bool {
        self.node.is_some_and(|node| !node.parts.is_empty())
    }

    pub fn part(self, index: usize) -> Marks<'a> {
        let found = self
            .node
            .and_then(|node| node.parts.iter().find(|(known, _)| *known == index));
        Marks {
            node: found.map(|&(_, part)| &self.nodes[part]),
            ..self
        }
    }

    /// The levels down to the nearest mark that `fold` keeps in view, if there is one.
    pub(super) fn levels_to_mark(self, fold: Fold) -> Option<usize> {
        self.node?.levels_to_mark[fold.keeps.0].map(|levels| levels as usize)
    }

    /// The indices of the parts that hold a mark which `fold` keeps in view.
    pub fn kept_parts(self, fold: Fold) -> Vec<usize> {
        let parts = self.node.into_iter().flat_map(|node| &node.parts);
        parts
            .map(|&(index, _)| index)
            .filter(|&index| self.part(index).levels_to_mark(fold).is_some())
            .collect()
    }
}
