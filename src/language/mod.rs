//! Reads a rule file into a checked [`Language`]. Nothing here runs a rule.

pub mod clause;
mod compile;
mod definition;
mod formula;
pub mod hints;
mod lints;
mod load;
mod outline;
mod program;
mod semantics;
mod sorting;
mod translate;

use std::cell::OnceCell;
use std::rc::Rc;

use clause::{Clause, Judgment};
pub use formula::{Formula, Relation, context_doc};
use hints::Hints;
pub use load::{BUILTIN, DEFAULT, Files, NoFiles, builtin_family, builtin_summaries, for_extension};
pub use program::{CellNames, Configuration, Entry, Program, parse_integers};
pub use semantics::Semantics;
pub use translate::Translation;

use crate::base::{Diagnostic, Source, words};
use crate::grammar::{Grammar, Printer, Reader, Style};
use crate::term::{Kind, Signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u16);

/// Where a rule comes from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provenance {
    Handout,
    /// A file that follows a handout has added it.
    Added,
    /// A file that says nothing of a handout, by the name of its language.
    File(String),
}

/// A rule, or an equation of a function, as it is written.
pub struct Rule {
    pub provenance: Provenance,
    pub name: Rc<str>,
    pub judgment: Judgment,
    pub premises: Vec<Formula>,
    pub conclusion: Formula,
}

pub struct Language {
    pub name: String,
    /// The built-in name or the path that loads it again.
    pub locator: String,
    /// The name of the language at the root of its `extends`.
    pub family: String,
    pub reader: Reader,
    pub grammar: Rc<Grammar>,
    pub semantics: Semantics,
    part_names: Vec<String>,
    pub rules: Vec<Rule>,
    /// The rules ready to run; a rule over `op` has one clause for each operator.
    pub clauses: Vec<Clause>,
    /// Those of a built-in language are read at the first mistake.
    hints: OnceCell<Hints>,
    hint_fields: Vec<Vec<outline::Field>>,
    replacements: Vec<lints::Replacement>,
    /// The language that its compiler targets.
    pub target: Option<Rc<Language>>,
    /// Its own file last, after those that it extends.
    sources: Vec<Rc<Source>>,
    /// By judgment, then by the head of the subject: the clauses that may match, in file order.
    candidates: Vec<Vec<Vec<usize>>>,
}

/// `op≥` and `OP>=` are one name.
fn folded(name: &str) -> String {
    let upper = name.to_uppercase();
    if upper.is_ascii() {
        upper
    } else {
        upper.replace('≥', ">=").replace('≤', "<=").replace('≠', "<>").replace('×', "*")
    }
}

impl Language {
    pub fn signature(&self) -> &Signature {
        &self.grammar.signature
    }

    pub fn printer(&self, style: Style) -> Printer<'_> {
        Printer::new(&self.grammar, style)
    }

    pub fn hints(&self) -> &Hints {
        let formulas = formula::FormulaReader { reader: &self.reader, semantics: &self.semantics };
        self.hints.get_or_init(|| Hints::read(&formulas, &self.hint_fields).unwrap_or_default())
    }

    pub fn is_builtin(&self) -> bool {
        BUILTIN.iter().any(|(name, _)| *name == self.locator)
    }

    pub fn source_text(&self) -> &str {
        self.sources.last().map_or("", |source| &source.text)
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[usize::from(id.0)]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u16).map(RuleId)
    }

    pub fn rules_of(&self, judgment: Judgment) -> impl Iterator<Item = RuleId> + '_ {
        self.rule_ids().filter(move |&id| self.rule(id).judgment == judgment)
    }

    pub fn rule_names(&self, rules: &[RuleId]) -> Vec<&str> {
        rules.iter().map(|&id| &*self.rule(id).name).collect()
    }

    pub fn candidates(&self, judgment: Judgment, head: Kind) -> &[usize] {
        &self.candidates[judgment.index()][head.index()]
    }

    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        let wanted = folded(name);
        self.rule_ids().find(|&id| folded(&self.rule(id).name) == wanted)
    }

    pub fn expect_rule(&self, name: &str) -> Result<RuleId, Diagnostic> {
        self.rule_named(name).ok_or_else(|| {
            Diagnostic::usage(format!("{} has no rule `{}`", self.name, words::clipped(name)))
                .help("`:rules` shows them all")
                .maybe_help(words::did_you_mean(name, self.rules.iter().map(|rule| &*rule.name)))
        })
    }

    /// The rule of this name, or else the cases of it: `OP<` stands for `OP<TRUE` and `OP<FALSE`.
    pub fn rules_called(&self, name: &str) -> Result<Vec<RuleId>, Diagnostic> {
        self.expect_rule(name).map(|rule| vec![rule]).or_else(|unknown| {
            let stem = folded(name);
            let is_case = |&id: &RuleId| {
                folded(&self.rule(id).name)
                    .strip_prefix(&stem)
                    .is_some_and(|rest| rest.chars().all(char::is_alphabetic))
            };
            let cases: Vec<RuleId> =
                self.rule_ids().filter(is_case).filter(|_| !stem.ends_with(char::is_alphabetic)).collect();
            if cases.is_empty() { Err(unknown) } else { Ok(cases) }
        })
    }

    /// The rules of these names, a function's name standing for its equations; all if there is no name.
    pub fn select_rules(&self, names: &[impl AsRef<str>]) -> Result<Vec<RuleId>, Diagnostic> {
        if names.is_empty() {
            return Ok(self.rule_ids().collect());
        }
        let mut selected = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            match self.grammar.function_named(name) {
                Some(function) => selected.extend(self.rules_of(Judgment::Function(function))),
                None => selected.extend(self.rules_called(name)?),
            }
        }
        Ok(selected)
    }

    /// The error for a command that needs a part that this language lacks.
    pub fn lacks(&self, part: &str) -> Diagnostic {
        Diagnostic::usage(format!("{} has no {part}", self.name))
            .help("`:lang` lists the languages and what each has")
    }
}
