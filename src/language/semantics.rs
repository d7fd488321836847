//! What the `semantics` section says: the configuration, the judgments and their roles, and how runs end.

use std::rc::Rc;

use super::clause::{Expr, Frame, Template};
use super::{Judgment, JudgmentId, Places};
use crate::base::Span;
use crate::grammar::declare::Word;
use crate::grammar::vocabulary::TokenId;
use crate::term::{Kind, SortId, Term};

/// The judgment that gives a program its type, and the sorts of its places.
#[derive(Clone, Copy, Debug)]
pub struct Typing {
    pub judgment: JudgmentId,
    pub context: Option<SortId>,
    pub subject: SortId,
    pub types: SortId,
}

/// `ref T holds T`: the type of a location, and that of what its cell holds.
#[derive(Clone, Debug)]
pub struct Cell {
    pub location: Expr,
    pub content: Expr,
    pub is_list: bool,
    pub slots: usize,
}

#[derive(Debug, Default)]
pub struct Semantics {
    /// The sorts of a configuration, the term first.
    pub parts: Vec<SortId>,
    /// By part: the value that it starts with, if that is not an empty list or map.
    pub starts: Vec<Option<Term>>,
    /// What JSON and messages call each part.
    pub part_names: Vec<String>,
    /// The parts that last from one entry to the next.
    pub store: Option<usize>,
    pub input: Option<usize>,
    pub output: Option<usize>,

    pub judgments: Vec<Judgment>,
    pub typing: Option<Typing>,
    /// The order up to which a step keeps a type.
    pub subtyping: Option<JudgmentId>,
    pub big_steps: Vec<JudgmentId>,
    /// The entry `optional big steps`, which frees the extensions of its file from keeping them up to date.
    pub optional_big_steps: Option<Span>,
    /// The file whose big steps an extension has replaced with its own, rules and all.
    pub replaced_big_steps: Option<Span>,
    /// Those of every sort of evaluation contexts.
    pub frames: Rc<[Frame]>,
    pub compiler: Option<JudgmentId>,
    pub representation: Option<JudgmentId>,

    /// Each is over the leading parts of a configuration.
    pub values: Vec<Template>,
    /// The same, as they are written.
    pub written_values: Vec<Vec<Term>>,
    /// Whether a step may end in a state alone, as `⟨skip, σ⟩ ⟶ σ` does. The term of such a configuration is unset.
    pub has_bare_states: bool,
    pub exceptions: Vec<Template>,
    pub exception_kinds: Vec<Kind>,
    /// The stuck terms that progress allows, each with its reason.
    pub excused: Vec<(Template, crate::base::Localized<Rc<str>>)>,
    /// False, then true.
    pub booleans: Option<[Term; 2]>,
    pub cells: Vec<Cell>,
    /// The keyword of the forms that may stand without their body, to define a name for the session.
    pub definition: Option<TokenId>,
    /// Claims that are expected to hold here, besides those that always are.
    pub theorems: Vec<Word>,
}

impl Semantics {
    /// The sort of programs.
    pub fn term_sort(&self) -> SortId {
        *self.parts.subject()
    }

    pub fn judgment(&self, judgment: JudgmentId) -> &Judgment {
        &self.judgments[judgment.0]
    }

    pub fn judgment_ids(&self) -> impl Iterator<Item = JudgmentId> + use<> {
        (0..self.judgments.len()).map(JudgmentId)
    }

    pub fn lasting_parts(&self) -> impl Iterator<Item = usize> + use<> {
        [self.store, self.input, self.output].into_iter().flatten()
    }
}
