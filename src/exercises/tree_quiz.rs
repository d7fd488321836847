//! A quiz on a derivation: for each judgment in turn, the student names its rule, its result, or both.

use std::rc::Rc;

use super::quiz::Answer;
use super::written::rule_names;
use crate::base::{Diagnostic, Grading, Note, Source, UsageError};
use crate::engine::{Derivation, Engine, Unifier};
use crate::explain::answer;
use crate::explain::tree::{Proof, Tree};
use crate::grammar::{Doc, Role, Style};
use crate::language::{Brackets, Configuration, JudgmentRole, RuleId, Statement};
use crate::term::{Kind, Term};

use super::sheet::Task;

const MOST_NODES: usize = 200;

struct Goal {
    statement: Statement,
    rule: RuleId,
    depth: usize,
}

pub struct TreeQuiz {
    engine: Rc<Engine>,
    /// Each before its premises.
    goals: Vec<Goal>,
    pub tree: Tree,
    answered: usize,
    is_second_try: bool,
    has_had_hint: bool,
    right: u64,
    hinted: u64,
}

fn goals(engine: &Engine, root: &Derivation, unifier: &Unifier) -> Vec<Goal> {
    let resolved = |terms: &[Term]| {
        terms
            .iter()
            .map(|term| unifier.resolve(engine.signature(), term))
            .collect()
    };
    let mut goals = Vec::new();
    let mut pending = vec![(root, 0)];
    while goals.len() <= MOST_NODES
        && let Some((node, depth)) = pending.pop()
    {
        let judgment = engine.clause(node.clause).judgment;
        if engine.role_of_judgment(judgment) == JudgmentRole::Function {
            continue;
        }
        if let Some(rule) = engine.named_rule(node.clause) {
            let statement = Statement {
                judgment,
                inputs: resolved(&node.inputs),
                outputs: resolved(&node.outputs),
                brackets: Brackets::With,
            };
            goals.push(Goal {
                statement,
                rule,
                depth,
            });
        }
        pending.extend(
            node.premises
                .iter()
                .rev()
                .filter_map(|held| Some((held.derivation.as_deref()?, depth + 1))),
        );
    }
    goals
}

impl TreeQuiz {
    pub fn new(
        engine: &Rc<Engine>,
        question: &Statement,
        state: &Configuration,
    ) -> Result<TreeQuiz, Diagnostic> {
        let (proof, outputs) = answer::answer(engine, question, state)?;
        outputs?;
        let Some(proof @ Proof::Found(derivation, unifier)) = &proof else {
            return Err(UsageError::QuizWithoutSteps.into());
        };
        let goals = goals(engine, derivation, unifier);
        if goals.len() > MOST_NODES {
            return Err(Grading::TooManyNodes { most: MOST_NODES }.into());
        }
        let tree = proof.tree(engine, Style::WHOLE)?;
        Ok(TreeQuiz {
            engine: engine.clone(),
            goals,
            tree,
            answered: 0,
            is_second_try: false,
            has_had_hint: false,
            right: 0,
            hinted: 0,
        })
    }

    pub fn is_over(&self) -> bool {
        self.answered == self.goals.len()
    }

    pub fn score(&self) -> Grading {
        Grading::TreeScore {
            right: self.right,
            count: self.answered,
            hinted: self.hinted,
        }
    }

    fn indent(goal: &Goal) -> Doc {
        Doc::plain(&" ".repeat(4 + 2 * goal.depth.min(10)))
    }

    pub fn question(&self) -> Doc {
        let goal = &self.goals[self.answered];
        Self::indent(goal)
            .then(&Task::Derivation(goal.statement.clone()).doc(&self.engine, Style::WHOLE))
    }

    /// The judgment that was just answered or skipped, with its result and its rule.
    pub fn last_answer(&self) -> Doc {
        let engine = &self.engine;
        let goal = &self.goals[self.answered - 1];
        let text = goal.statement.doc(engine, &engine.printer(Style::WHOLE));
        Self::indent(goal)
            .then(&text)
            .with(Role::Quiet, &format!("   {} ", Note::By))
            .with(Role::Rule, &engine.rule(goal.rule).name)
    }

    pub fn hint(&mut self) -> Option<Grading> {
        self.has_had_hint = true;
        let rule = self.engine.rule(self.goals.get(self.answered)?.rule);
        Some(Grading::HintForm {
            form: self.engine.brief(rule.conclusion.subject()),
        })
    }

    pub fn skip(&mut self) {
        self.answered += 1;
        (self.is_second_try, self.has_had_hint) = (false, false);
    }

    /// An answer that cannot be read, or a rule that does not exist, is an error and costs nothing.
    pub fn answer(&mut self, text: &str) -> Result<Answer, Diagnostic> {
        let Some(mistake) = self.mistake(text)? else {
            self.right += 1;
            self.hinted += u64::from(self.is_second_try || self.has_had_hint);
            self.skip();
            return Ok(Answer::Right);
        };
        if !std::mem::replace(&mut self.is_second_try, true) {
            return Ok(Answer::TryAgain(mistake));
        }
        self.skip();
        Ok(Answer::Wrong(mistake))
    }

    fn mistake(&self, text: &str) -> Result<Option<Grading>, Diagnostic> {
        let engine = &self.engine;
        let Goal {
            statement, rule, ..
        } = &self.goals[self.answered];
        let (result, name) = match rule_names(text).last() {
            Some(last)
                if engine.rule_named(last).is_some()
                    || (last.starts_with(char::is_uppercase) && last.contains('-')) =>
            {
                let before = text[..text.rfind(last.as_str()).unwrap_or(0)]
                    .trim_end_matches([' ', '(', '[', ',']);
                (
                    before.trim_end_matches("by").trim_end_matches("por").trim(),
                    Some(engine.expect_rule(last)?),
                )
            }
            _ => (text.trim(), None),
        };
        if !result.is_empty() {
            let source = Source::new(
                &Grading::TheAnswer.to_string(),
                result.trim_start_matches([':', '⇓']),
            );
            let sorts = &engine.judgment(statement.judgment).outputs;
            let wants: Vec<_> = sorts
                .iter()
                .map(|&sort| engine.grammar.want(sort))
                .collect();
            let tokens = engine.grammar.lex(
                &source.text,
                source.whole().range(),
                crate::grammar::lexer::Mode::Program,
            );
            let phrase = crate::grammar::Phrase::new(
                &source,
                &tokens,
                crate::grammar::lexer::Mode::Program,
                0,
            );
            let written = engine
                .reader
                .configuration(phrase, &wants)
                .map_err(|fault| fault.diagnose(&engine.grammar))?;
            // The student's letters for unknown types need not be ours.
            let blanked = |term: &Term| {
                engine.signature().rewrite(term, &mut |part| {
                    matches!(part.kind(), Kind::UNKNOWN | Kind::BLANK).then(Term::blank)
                })
            };
            if !written
                .iter()
                .zip(&statement.outputs)
                .all(|(written, due)| {
                    engine
                        .signature()
                        .alpha_equal(&blanked(written), &blanked(due))
                })
            {
                return Ok(Some(Grading::OtherResultIsDue));
            }
        }
        Ok(name
            .filter(|name| name != rule)
            .map(|_| Grading::NotThatRule))
    }
}
