//! A judgment that a user asks about, such as `x : int ⊢ x + 1 : ?`.

use std::rc::Rc;

use super::judgment::Place;
use super::load::FormulaReader;
use super::{
    Brackets, Configuration, Formula, Judgment, JudgmentId, JudgmentRole, Language, Statement,
};
use crate::base::{At, Diagnostic, Source, SyntaxError, limits};
use crate::grammar::lexer::Mode;
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Fault, Phrase, Want};
use crate::term::{Key, Map, SortId, Term};

impl Language {
    /// `None` if the text has the symbols of no judgment. An output that is to be found is unset, and a part
    /// of the state that is left out comes from `state`.
    pub fn parse_question(
        &self,
        source: &Rc<Source>,
        state: &Configuration,
    ) -> Option<Result<Statement, Fault>> {
        if source.text.len() > limits::SOURCE_BYTES {
            return None;
        }
        let tokens = self
            .grammar
            .lex(&source.text, source.whole().range(), Mode::Question);
        let phrase = Phrase::new(source, &tokens, Mode::Program, 0);
        let mut faults = Vec::new();
        for id in self.semantics.judgment_ids() {
            for groups in self.cuts_for(id, phrase) {
                match self.statement(id, &groups, state) {
                    Ok(statement) => return Some(Ok(statement)),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        if let Some(statement) = self.typing_without_turnstile(phrase, state) {
            return Some(Ok(statement));
        }
        faults
            .into_iter()
            .rev()
            .max_by_key(Fault::progress)
            .map(Err)
    }

    pub(super) fn formulas(&self) -> FormulaReader<'_> {
        FormulaReader {
            reader: &self.reader,
            semantics: &self.semantics,
        }
    }

    /// The ways to cut a phrase at the symbols of a judgment. A way has a phrase for each group of places.
    pub fn cuts_for<'p>(&self, id: JudgmentId, phrase: Phrase<'p>) -> Vec<Vec<Phrase<'p>>> {
        self.formulas().cuts_for(self.judgment(id), phrase)
    }

    /// A premise, read as it would be in a rule.
    pub fn parse_premise(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        self.formulas().formula(phrase)
    }

    /// `e : T`. A program with a mistake may have a colon too, so a fault here is not reported.
    fn typing_without_turnstile(&self, phrase: Phrase, state: &Configuration) -> Option<Statement> {
        let typing = self
            .semantics
            .typing
            .filter(|typing| typing.context.is_some())?;
        let (term, ty) = phrase.around(phrase.find(tokens::COLON).last()?);
        self.statement(typing.judgment, &[phrase.part(0..0), term, ty], state)
            .ok()
    }

    /// The question of what type a term has, with no name in its context.
    pub fn typing_question(&self, term: &Term) -> Option<Statement> {
        let typing = self.semantics.typing?;
        let context = typing.context.map(|_| Term::map(Map::default()));
        Some(Statement {
            judgment: typing.judgment,
            inputs: std::iter::once(term.clone()).chain(context).collect(),
            outputs: vec![Term::default()],
            brackets: Brackets::Without,
        })
    }

    fn statement(
        &self,
        id: JudgmentId,
        groups: &[Phrase],
        state: &Configuration,
    ) -> Result<Statement, Fault> {
        let judgment = self.judgment(id);
        let mut statement = Statement {
            judgment: id,
            inputs: vec![Term::default(); judgment.inputs.len()],
            outputs: vec![Term::default(); judgment.outputs.len()],
            brackets: Brackets::With,
        };
        for ((places, _), &phrase) in judgment.groups().zip(groups) {
            let mut terms = self.group(judgment, places, phrase)?.into_iter();
            for &place in places {
                match (place, terms.next()) {
                    (Place::Output(index), term) => {
                        statement.outputs[index] = term.unwrap_or_default()
                    }
                    (Place::Input(index), Some(term)) => statement.inputs[index] = term,
                    (Place::Input(index), None) if judgment.role == JudgmentRole::Step => {
                        statement.inputs[index] = state.0[index].clone();
                    }
                    (Place::Input(index), None) => {
                        let mut parts = self.semantics.parts.iter().zip(&state.0).skip(1);
                        let part = parts.find(|(sort, _)| **sort == judgment.inputs[index]);
                        let (_, part) = part.ok_or_else(|| self.incomplete(judgment, phrase))?;
                        statement.inputs[index] = part.clone();
                    }
                }
            }
        }
        Ok(statement)
    }

    fn incomplete(&self, judgment: &Judgment, phrase: Phrase) -> Fault {
        let shape = judgment.shape_text(&self.grammar);
        Fault::Other(SyntaxError::IncompleteQuestion { shape }.at(phrase.span()))
    }

    /// The terms for the leading places of one group.
    fn group(
        &self,
        judgment: &Judgment,
        places: &[Place],
        phrase: Phrase,
    ) -> Result<Vec<Term>, Fault> {
        if phrase.tokens.len() == 1 && phrase.text_at(0) == "?" {
            if places.iter().any(|place| matches!(place, Place::Input(_))) {
                return Err(self.incomplete(judgment, phrase));
            }
            return Ok(vec![]);
        }
        let sorts: Vec<SortId> = places
            .iter()
            .map(|&place| judgment.sort_at(place))
            .collect();
        let is_context = judgment
            .context
            .is_some_and(|context| places == [Place::Input(context)]);
        if is_context && phrase.find(tokens::COLON).next().is_some() {
            return Ok(vec![self.context(judgment, sorts[0], phrase)?]);
        }
        let wants: Vec<Want> = sorts.iter().map(|&sort| self.grammar.want(sort)).collect();
        self.reader.configuration(phrase, &wants)
    }

    /// `x : int, y : bool`
    fn context(&self, judgment: &Judgment, sort: SortId, phrase: Phrase) -> Result<Term, Fault> {
        let held = self
            .grammar
            .element_sort(sort)
            .map_or_else(Want::default, |sort| self.grammar.want(sort));
        let mut entries = Vec::new();
        for entry in phrase.split(tokens::COMMA) {
            let wrong = || self.incomplete(judgment, entry);
            let (name, ty) = entry.around(entry.find(tokens::COLON).next().ok_or_else(wrong)?);
            let mut key = self.reader.term(name, Want::default())?;
            if let Some(keys) = self.grammar.name_keys(sort) {
                key = self.grammar.in_namespace_of(keys, key);
            }
            let key = Key::of(&key).ok_or_else(wrong)?;
            entries.push((key, self.reader.term(ty, held)?));
        }
        Ok(Term::map(entries.into_iter().collect()))
    }
}
