//! Factors the common prefixes of notations, so that the parser never reads anything twice.

use super::sorts::clash;
use super::vocabulary::{self as tokens, TokenId};
use super::{Domain, Family, Form, Grammar, Grouping, Level, Meaning, MetaForm, Part};
use crate::base::{At, Diagnostic, Note, RuleError};
use crate::term::{Kind, SortId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub token: TokenId,
    /// Whether it is a `(` with a comma inside.
    pub tuple: bool,
}

#[derive(Debug, Default)]
pub struct TrieNode {
    pub tokens: Vec<(Edge, TrieNode)>,
    pub slot: Option<Box<SlotEdge>>,
    /// The form that is complete here.
    pub end: Option<Kind>,
    /// The tightest level of the forms from here on.
    pub level: Level,
    pub only_in_rules: bool,
    /// The earliest generation of the forms from here on.
    pub generation: usize,
}

#[derive(Debug)]
pub struct SlotEdge {
    pub sort: Option<SortId>,
    pub min: Level,
    pub next: TrieNode,
}

/// The forms of one family: those that begin with a token, and the rest of those that begin with an operand.
pub struct Notations {
    pub heads: TrieNode,
    pub tails: TrieNode,
}

impl Notations {
    /// Also records in each form what the printer must know of its neighbours.
    pub fn build(grammar: &mut Grammar, family: Family) -> Result<Notations, Diagnostic> {
        let parsed = |form: &Form| match form.meaning {
            Meaning::Meta(meta) => matches!(meta, MetaForm::Operator(_)),
            Meaning::Element => false,
            _ => !form.pieces.is_empty(),
        };
        let kinds = grammar.signature.kinds();
        let kinds =
            kinds.filter(|&kind| grammar.form(kind).family == family && parsed(grammar.form(kind)));
        let (tails, heads): (Vec<Kind>, Vec<Kind>) =
            kinds.partition(|&kind| grammar.form(kind).opens_left());
        let mut builder = Builder {
            grammar,
            tails: &tails,
        };
        for &kind in &tails {
            let form = builder.grammar.form(kind);
            if form.pieces[1].part == Part::Token(tokens::COMMA) {
                return Err(RuleError::CommaAfterOperand.at(form.span));
            }
            builder.set_left_operand(kind);
        }
        builder.set_element_operands(family);
        Ok(Notations {
            heads: builder.node(&heads, 0)?,
            tails: builder.node(&tails, 1)?,
        })
    }
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    tails: &'a [Kind],
}

fn edge_at(grammar: &Grammar, form: &Form, index: usize) -> Option<Edge> {
    let Part::Token(token) = form.pieces.get(index)?.part else {
        return None;
    };
    let later = form.pieces[index + 1..].iter().map(|piece| piece.part);
    let mut inside = later.take_while(|part| *part != Part::Token(tokens::CLOSE));
    let has_comma = |part| match part {
        Part::Slot {
            sort: Some(sort), ..
        } => matches!(
            grammar.sort(sort).domain,
            Domain::Repetition {
                separator: Some(_),
                ..
            }
        ),
        _ => part == Part::Token(tokens::COMMA),
    };
    Some(Edge {
        token,
        tuple: token == tokens::OPEN && inside.any(has_comma),
    })
}

impl Builder<'_> {
    fn set_min(&mut self, kind: Kind, index: usize, level: Level) {
        if let Part::Slot { min, .. } = &mut self.grammar.forms[kind.index()].pieces[index].part {
            *min = level;
        }
    }

    /// The tightest form that goes on from an operand with this part.
    fn operator(&self, part: Part) -> Option<&Form> {
        let forms = self.tails.iter().map(|&kind| self.grammar.form(kind));
        forms
            .filter(|form| form.pieces[1].part == part)
            .max_by_key(|form| form.level)
    }

    /// The elements of repetitions are in no trie, but their operands must stop at the next token too.
    fn set_element_operands(&mut self, family: Family) {
        for kind in self.grammar.signature.kinds() {
            let form = self.grammar.form(kind).clone();
            if !matches!(form.meaning, Meaning::Element) || form.family != family {
                continue;
            }
            for (index, piece) in form.pieces.iter().enumerate() {
                match piece.part {
                    Part::Slot {
                        sort: Some(sort), ..
                    } if self.grammar.is_atomic(sort) => self.set_min(kind, index, Level::ATOM),
                    Part::Slot { .. } if index + 1 < form.pieces.len() => {
                        self.set_min(kind, index, self.min_for(kind, index))
                    }
                    _ => {}
                }
            }
        }
    }

    fn set_left_operand(&mut self, kind: Kind) {
        let form = self.grammar.form(kind);
        let tightest = self.operator(form.pieces[1].part).unwrap_or(form);
        let chains = tightest.grouping == Grouping::Left || !tightest.opens_right();
        self.set_min(
            kind,
            0,
            if chains {
                tightest.level
            } else {
                tightest.level.above()
            },
        );
    }

    /// How tightly the operand at `index` must bind, for this form alone.
    fn min_for(&self, kind: Kind, index: usize) -> Level {
        let form = self.grammar.form(kind);
        match form.pieces.get(index + 1).map(|piece| piece.part) {
            None if form.opens_left() && form.grouping != Grouping::Right => form.level.above(),
            None => form.level,
            Some(Part::Slot { .. }) => Level::ATOM,
            Some(next @ Part::Token(_)) => match self.operator(next) {
                Some(operator) if !matches!(operator.meaning, Meaning::Meta(_)) => {
                    operator.level.above()
                }
                _ => Level::ANY,
            },
        }
    }

    fn slot_edge(&mut self, kinds: &[Kind], index: usize) -> Result<SlotEdge, Diagnostic> {
        let grammar = &*self.grammar;
        let sort_of = |kind: Kind| match grammar.form(kind).pieces[index].part {
            Part::Slot { sort, .. } => sort,
            Part::Token(_) => None,
        };
        // Operands are read alike when they are of one family, and both or neither a collection.
        let reading = |kind: Kind| match sort_of(kind) {
            Some(sort) => (grammar.sort(sort).family, grammar.element_sort(sort)),
            None => (grammar.form(kind).family, None),
        };
        let compound: Vec<Kind> = kinds
            .iter()
            .copied()
            .filter(|&kind| !sort_of(kind).is_some_and(|sort| grammar.is_atomic(sort)))
            .collect();
        let lead = compound
            .iter()
            .copied()
            .min_by_key(|&kind| sort_of(kind).is_some())
            .unwrap_or(kinds[0]);
        let mut min = if compound.is_empty() {
            Level::ATOM
        } else {
            Level::ANY
        };
        for &kind in &compound {
            if reading(kind) != reading(lead) {
                return Err(clash(
                    grammar.form(kind).span,
                    grammar.form(lead).span,
                    Note::SameStartOtherOperand,
                ));
            }
            let form = grammar.form(kind);
            let foreign = reading(kind) != (form.family, None);
            min = min.max(if foreign && index + 1 < form.pieces.len() {
                Level::ANY
            } else {
                self.min_for(kind, index)
            });
        }
        let sort = sort_of(lead);
        for &kind in kinds.iter() {
            self.set_min(kind, index, min);
        }
        Ok(SlotEdge {
            sort,
            min,
            next: self.node(kinds, index + 1)?,
        })
    }

    /// The node after `index` pieces, which all of `kinds` share.
    fn node(&mut self, kinds: &[Kind], index: usize) -> Result<TrieNode, Diagnostic> {
        let forms = || kinds.iter().map(|&kind| self.grammar.form(kind));
        let mut node = TrieNode {
            level: forms().map(|form| form.level).max().unwrap_or_default(),
            only_in_rules: forms().all(|form| matches!(form.meaning, Meaning::Meta(_))),
            generation: forms()
                .map(|form| self.grammar.generation(form.span))
                .min()
                .unwrap_or(0),
            ..TrieNode::default()
        };
        let mut by_token: Vec<(Edge, Vec<Kind>)> = Vec::new();
        let mut by_slot = Vec::new();
        for &kind in kinds {
            let form = self.grammar.form(kind);
            match (edge_at(self.grammar, form, index), node.end) {
                (Some(edge), _) => match by_token.iter_mut().find(|(known, _)| *known == edge) {
                    Some((_, sharing)) => sharing.push(kind),
                    None => by_token.push((edge, vec![kind])),
                },
                (None, _) if index < form.pieces.len() => by_slot.push(kind),
                (None, None) => node.end = Some(kind),
                // A form of the language itself takes the place of an inherited shorthand.
                (None, Some(old))
                    if self.grammar.form(old).is_object()
                        && matches!(form.meaning, Meaning::Sugar(_)) => {}
                (None, Some(old)) => {
                    return Err(clash(
                        self.grammar.form(old).span,
                        form.span,
                        Note::SameAsBrackets,
                    ));
                }
            }
        }
        if let Some(end) = node.end {
            self.grammar.forms[end.index()].continued_by =
                by_token.iter().map(|(edge, _)| edge.token).collect();
        }
        for (edge, sharing) in by_token {
            node.tokens.push((edge, self.node(&sharing, index + 1)?));
        }
        if !by_slot.is_empty() {
            node.slot = Some(Box::new(self.slot_edge(&by_slot, index)?));
        }
        Ok(node)
    }
}
