//! The derivation of one step, cut down to fit a display.

use super::Size;
use super::changes::{self, Changes};
use super::tree::{Focus, Tree};
use crate::base::Limit;
use crate::engine::Derivation;
use crate::grammar::{Mark, MarkTree, Priority, Style};
use crate::language::Language;

/// Of a derivation that is not shown whole, the axiom and so many of the rules nearest to it are kept.
const NEAREST_RULES: usize = 3;
/// The rows around a derivation: the command, a sentence, blank lines, the notes on its marks, and the prompt.
const OTHER_ROWS: usize = 10;
/// The columns beside a judgment, for the margin and its rule's name.
const OTHER_COLUMNS: usize = 4;

/// The whole derivation if it fits. Otherwise the axiom and its nearest rules, each on one line.
pub fn fitted(
    language: &Language,
    derivation: &Derivation,
    size: Size,
    style: Style,
) -> Result<Tree, Limit> {
    let mut tower = derivation.tower(language);
    // The frames of a context are shown as one with the rule inside them.
    let mut is_inside = false;
    tower.retain(|(_, node)| {
        !std::mem::replace(&mut is_inside, language.named_rule(node.clause).is_none())
    });
    let name = |node: &Derivation| language.name_of(node.clause).clone();
    let axiom = tower[tower.len() - 1].1;

    let mut store = MarkTree::default();
    if let Some(part) = language.semantics.store {
        for path in Changes::of_collection(&axiom.inputs[part], &axiom.outputs[part]).paths() {
            store.add(path, Mark::default(), Priority::ALWAYS);
        }
        changes::keep_cells_of([axiom.subject()], &axiom.inputs[part], &mut store);
    }

    // `first` is the outermost rule that is kept.
    let from = |first: usize| {
        let widest_name = tower[first..]
            .iter()
            .map(|(_, node)| name(node).chars().count())
            .max()
            .unwrap_or(0);
        let columns = size
            .columns
            .saturating_sub(widest_name + OTHER_COLUMNS)
            .max(24);
        let focus = Focus {
            columns,
            store: &store,
        };
        let mut tree = Tree::of_step(
            language,
            tower[first].1,
            focus,
            Style {
                budget: columns,
                ..style
            },
        )?;
        tree.folded_rules = tower[..first].iter().map(|(_, node)| name(node)).collect();
        let rows =
            2 * tree.depths().into_iter().max().unwrap_or(0) + tree.legend.len() + OTHER_ROWS;
        let fits = rows <= size.rows && tree.nodes[0].text.width() <= columns;
        Ok::<_, Limit>((tree, fits))
    };

    if 2 * tower.len() + OTHER_ROWS <= size.rows {
        let (whole, fits) = from(0)?;
        let is_short = tower.len() <= NEAREST_RULES + 2;
        if fits && (is_short || !whole.nodes[0].text.is_folded()) {
            return Ok(whole);
        }
    }
    for first in tower.len().saturating_sub(NEAREST_RULES + 1)..tower.len() - 1 {
        if let (tree, true) = from(first)? {
            return Ok(tree);
        }
    }
    Ok(from(tower.len() - 1)?.0)
}
