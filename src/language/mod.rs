//! Reads a rule file into a checked [`Language`]. Nothing here runs a rule.

mod big_steps;
mod calls;
pub mod claim;
pub mod clause;
mod definition;
mod file;
mod formula;
pub mod hints;
mod judgment;
mod load;
mod program;
mod question;
mod recipe;
mod semantics;
mod translate;

use std::cell::OnceCell;
use std::rc::Rc;

use clause::{Clause, ClauseId, Reach};
pub use file::{SECTIONS, is_rule_file};
pub use formula::{Brackets, Formula, Relation, Statement, context_doc};
use hints::Hints;
pub use judgment::{Judgment, JudgmentId, JudgmentRole, Place, Places};
pub use load::{BUILTIN, Builtin, DEFAULT, Files, NoFiles, Shelf};
pub use program::{CellNames, Configuration, Entry, Program, parse_integers};
pub use recipe::Recipe;
pub use semantics::{Cell, Semantics, Typing};
pub use translate::Translation;

use crate::base::{Diagnostic, Note, Source, Span, UsageError, words};
use crate::grammar::{self, Grammar, Printer, Reader, Style};
pub use crate::term::RuleId;
use crate::term::{Kind, Signature, Term};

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
    pub premises: Vec<Formula>,
    pub conclusion: Statement,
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
    pub rules: Vec<Rule>,
    /// The rules ready to run; a rule over `op` has one clause for each operator.
    pub clauses: Vec<Clause>,
    /// Those of its file, and of the files that it extends.
    pub claims: Vec<Rc<claim::Claim>>,
    hints: OnceCell<Hints>,
    hint_texts: Vec<file::HintText>,
    replacements: Vec<load::Replacement>,
    /// Where its files remove a rule, or say what a value is.
    changes: Vec<Span>,
    /// The warnings about rules that no search can use.
    unusable: Vec<Diagnostic>,
    /// The language that its compiler targets.
    pub target: Option<Rc<Language>>,
    /// Its own file last, after those that it extends.
    sources: Vec<Rc<Source>>,
    /// By judgment, then by the head of the subject: the clauses that may match, in file order.
    candidates: Vec<Vec<Vec<ClauseId>>>,
    /// By kind: which operand is the callee, if the form is a call.
    callees: Vec<Option<usize>>,
}

/// `op≥` and `OP>=` are one name.
fn folded(name: &str) -> String {
    let upper = name.to_uppercase();
    if upper.is_ascii() {
        upper
    } else {
        upper
            .replace('≥', ">=")
            .replace('≤', "<=")
            .replace('≠', "<>")
            .replace('×', "*")
    }
}

impl Language {
    pub fn signature(&self) -> &Signature {
        &self.grammar.signature
    }

    pub fn printer<'a>(&'a self, style: Style<'a>) -> Printer<'a> {
        Printer::new(&self.grammar, style)
    }

    pub fn is_builtin(&self) -> bool {
        self.sources.iter().all(|source| source.is_built_in)
    }

    pub fn judgment(&self, judgment: JudgmentId) -> &Judgment {
        self.semantics.judgment(judgment)
    }

    pub fn clause(&self, clause: ClauseId) -> &Clause {
        &self.clauses[clause.index()]
    }

    /// The name of the clause's rule.
    pub fn name_of(&self, clause: ClauseId) -> &Rc<str> {
        &self.rule(self.clause(clause).rule).name
    }

    /// The role of the judgment that the rule concludes.
    pub fn role_of(&self, rule: RuleId) -> JudgmentRole {
        self.judgment(self.rule(rule).conclusion.judgment).role
    }

    pub fn role_of_judgment(&self, judgment: JudgmentId) -> JudgmentRole {
        self.judgment(judgment).role
    }

    pub fn source_text(&self) -> &str {
        self.sources.last().map_or("", |source| &source.text)
    }

    /// Its own file, with every character as it was written.
    pub fn written_source(&self) -> &str {
        self.sources.last().map_or("", |source| source.written())
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[usize::from(id.0)]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u16).map(RuleId)
    }

    pub fn clause_ids(&self) -> impl Iterator<Item = ClauseId> + use<> {
        (0..self.clauses.len() as u32).map(ClauseId)
    }

    pub fn rules_of(&self, judgment: JudgmentId) -> impl Iterator<Item = RuleId> + '_ {
        self.rule_ids()
            .filter(move |&id| self.rule(id).conclusion.judgment == judgment)
    }

    pub fn rule_names(&self, rules: &[RuleId]) -> Vec<String> {
        rules
            .iter()
            .map(|&id| self.rule(id).name.to_string())
            .collect()
    }

    pub fn candidates(&self, judgment: JudgmentId, head: Kind) -> &[ClauseId] {
        &self.candidates[judgment.0][head.index()]
    }

    /// Whether some rule makes a type scheme, as a polymorphic `let` does.
    pub fn has_schemes(&self) -> bool {
        let premises = self.rules.iter().flat_map(|rule| &rule.premises);
        let mut parts = premises.flat_map(Formula::terms).flat_map(Term::subterms);
        parts.any(|part| self.builtin_call(part) == Some(grammar::Builtin::Generalise))
    }

    /// The built-in function that a term of a rule calls, if it is such a call.
    pub fn builtin_call(&self, term: &Term) -> Option<grammar::Builtin> {
        match load::callee(&self.grammar, term)? {
            (load::Callee::Builtin(builtin), _) => Some(builtin),
            _ => None,
        }
    }

    /// Whether steps are taken inside evaluation contexts.
    pub fn has_frames(&self) -> bool {
        self.clauses
            .first()
            .is_some_and(|first| first.reach != Reach::Whole)
    }

    /// The step clauses that may match a term with this head, when it stands inside an evaluation context.
    pub fn steps_in_context(&self, head: Kind) -> &[ClauseId] {
        let all = self.candidates(JudgmentId::STEP, head);
        &all[..all.partition_point(|&clause| self.clause(clause).reach != Reach::Whole)]
    }

    /// The rule that a use of the clause is named for. Going through a frame of a context has no name.
    pub fn named_rule(&self, clause: ClauseId) -> Option<RuleId> {
        let clause = self.clause(clause);
        (clause.reach != Reach::Frame).then_some(clause.rule)
    }

    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        let wanted = folded(name);
        self.rule_ids().find(|&id| match &self.rule(id).name {
            name if name.is_ascii() => name.eq_ignore_ascii_case(&wanted),
            name => folded(name) == wanted,
        })
    }

    pub fn expect_rule(&self, name: &str) -> Result<RuleId, Diagnostic> {
        self.rule_named(name).ok_or_else(|| {
            Diagnostic::new(UsageError::NoSuchRule {
                language: self.name.clone(),
                name: words::clipped(name),
            })
            .maybe_help(words::did_you_mean(
                name,
                self.rules.iter().map(|rule| &*rule.name),
            ))
        })
    }

    /// The rule of this name, or else the cases of it: `OP<` stands for `OP<TRUE` and `OP<FALSE`.
    pub fn rules_called(&self, name: &str) -> Result<Vec<RuleId>, Diagnostic> {
        let unknown = match self.expect_rule(name) {
            Ok(rule) => return Ok(vec![rule]),
            Err(unknown) => unknown,
        };
        let stem = folded(name);
        let is_case = |&id: &RuleId| {
            folded(&self.rule(id).name)
                .strip_prefix(&stem)
                .is_some_and(|rest| rest.chars().all(char::is_alphabetic))
        };
        let cases: Vec<RuleId> = self.rule_ids().filter(is_case).collect();
        if cases.is_empty() || stem.ends_with(char::is_alphabetic) {
            Err(unknown)
        } else {
            Ok(cases)
        }
    }

    /// The rules of these names, a function's name standing for its equations; all if there is no name.
    pub fn select_rules(&self, names: &[impl AsRef<str>]) -> Result<Vec<RuleId>, Diagnostic> {
        if names.is_empty() {
            return Ok(self.rule_ids().collect());
        }
        let mut selected = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            match self.grammar.function_named(name) {
                Some(function) => selected.extend(self.rules_of(JudgmentId::of_function(function))),
                None => selected.extend(self.rules_called(name)?),
            }
        }
        Ok(selected)
    }

    /// The error for a command that needs a part that this language lacks.
    pub fn lacks(&self, part: Note) -> Diagnostic {
        UsageError::Lacks {
            language: self.name.clone(),
            what: part.into(),
        }
        .into()
    }
}
