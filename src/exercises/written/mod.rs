//! Reads what a student wrote, in stages. No stage judges, and none drops anything unseen.
//!
//! | Stage | From | To |
//! |---|---|---|
//! | `lexemes` | the text | the language's tokens, with arrows, bars and comments among them |
//! | `lines` | each line | its purpose: a heading, a sentence, a definition, or work |
//! | `layout`, with `trace`, `tree` and `forest` | the lines | a draft of each answer, whose terms are still lexemes |
//! | `answer`, with `scope`, `terms`, `parts` and `judgments` | a draft | configurations, judgments and conditions |
//!
//! Take `Passo 1: 3 * 4 (regras OP1 e OP+)`. The second stage finds work with the number 1. The third sees that
//! the line above is a whole term, so this is the next step. The fourth gives the term `3 * 4` with the rules
//! `OP1` and `OP+`, which `notes` has told from the words around them.

mod answer;
mod answer_trace;
mod answer_tree;
mod collections;
mod columns;
mod equations;
mod extents;
mod forest;
mod judgments;
mod layout;
mod lexemes;
mod lines;
mod notes;
mod parts;
mod scope;
mod sentences;
mod terms;
mod trace;
mod tree;
mod words;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Source;
use crate::engine::Engine;
use crate::grammar::Part;
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::language::{JudgmentRole, RuleId};
use crate::term::Term;
pub use answer::{
    AnswerBody, NodeContent, Remark, SideCondition, WrittenAnswer, WrittenNode, WrittenStep,
    WrittenTree,
};
pub use layout::{AnswerDraft, LooseKind, LooseLine, Manuscript};
use lexemes::Lexeme;
pub use notes::RuleLabel;
pub use scope::{Givens, LocationNames, TYPE_VARIABLES};
pub use trace::Lead;
pub use tree::Linking;
pub use words::{is_everyday, is_title, names_subtree, rule_names};

/// A text, and what is needed to read it in one language.
pub struct Written<'a> {
    engine: &'a Engine,
    pub source: Rc<Source>,
    /// The programs of the sheet's problems. A line that holds one begins an answer.
    programs: Vec<Term>,
    /// The rules, by their squeezed names.
    rules: FxHashMap<String, Vec<RuleId>>,
    /// The symbols that only a judgment other than a step has, such as `⊢`.
    judgment_symbols: Vec<TokenId>,
    /// Whether two terms side by side make a term.
    has_application: bool,
}

impl<'a> Written<'a> {
    pub fn new(engine: &'a Engine, source: Rc<Source>, programs: Vec<Term>) -> Written<'a> {
        let grammar = &engine.grammar;
        let mut rules = FxHashMap::<String, Vec<RuleId>>::default();
        for rule in engine.rule_ids() {
            if engine.role_of(rule) != JudgmentRole::Function {
                let name = notes::squeezed(&engine.rule(rule).name);
                rules.entry(name).or_default().push(rule);
            }
        }
        let judgments = engine.semantics.judgments.iter();
        let judgment_symbols = judgments
            .filter(|judgment| {
                !matches!(judgment.role, JudgmentRole::Step | JudgmentRole::Function)
            })
            .flat_map(|judgment| judgment.symbols())
            .filter(|&symbol| symbol != tokens::COLON && !grammar.vocabulary.is_declared(symbol))
            .collect();
        let has_application = grammar.object_forms().any(|kind| {
            let pieces = &grammar.form(kind).pieces;
            pieces
                .iter()
                .all(|piece| matches!(piece.part, Part::Slot { .. }))
        });
        Written {
            engine,
            source,
            programs,
            rules,
            judgment_symbols,
            has_application,
        }
    }

    fn text(&self, lexeme: Lexeme) -> &str {
        &self.source.text[lexeme.range()]
    }
}
