//! Programs and configurations: from text, and back to it.

use std::ops::Range;
use std::rc::Rc;

use super::{JudgmentId, Language, Places, formula};
use crate::base::{At, Diagnostic, Limit, Note, Source, UsageError, limits, words};
use crate::grammar::lexer::{Mode, Tok};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Doc, Domain, Fault, Glossary, Marks, Phrase, Printer, Style, Want};
use crate::term::{Kind, Map, Seq, SortId, Symbol, Term};

/// The location that a name stands for, if any.
pub type CellNames<'a> = &'a dyn Fn(Symbol) -> Option<u32>;

/// The term, then the parts of the state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration(pub Vec<Term>);

impl Configuration {
    pub fn term(&self) -> &Term {
        &self.0[0]
    }

    /// The part that has a role such as the store, if the language gives one that role.
    pub fn part(&self, role: Option<usize>) -> Option<&Term> {
        self.0.get(role?)
    }

    /// Its nodes, counted no further than `most`: shared subterms can make them exponentially many.
    pub fn size_up_to(&self, most: usize) -> usize {
        let sizes = self.0.iter().map(|part| part.size_up_to(most));
        sizes.fold(0, usize::saturating_add).min(most)
    }

    pub fn with_term(&self, term: Term) -> Configuration {
        self.with_parts(&[term])
    }

    /// With other leading parts.
    pub fn with_parts(&self, parts: &[Term]) -> Configuration {
        Configuration(
            parts
                .iter()
                .chain(&self.0[parts.len()..])
                .cloned()
                .collect(),
        )
    }
}

/// A term, with as much of a state as its text gave.
#[derive(Clone, Debug)]
pub struct Program {
    pub parts: Vec<Term>,
    /// Kept for the sake of the spans in the parts.
    pub source: Rc<Source>,
}

pub enum Entry {
    Programs(Vec<Program>),
    /// `let x = e`, read as `let x = e in x`.
    Definition {
        name: Symbol,
        program: Program,
    },
}

/// Integers between spaces or commas, perhaps in square brackets.
pub fn parse_integers(source: &Source) -> Result<Vec<Term>, Diagnostic> {
    let pieces = source
        .text
        .split(|c: char| c.is_whitespace() || ",;[]".contains(c))
        .filter(|piece| !piece.is_empty());
    let integer = |piece: &str| {
        let read = Term::parse_int(piece)
            .map_err(|limit| Diagnostic::from(limit).at(source.span_of(piece)))?;
        read.ok_or_else(|| {
            UsageError::NotAnInteger {
                found: words::clipped(piece),
            }
            .at(source.span_of(piece))
        })
    };
    pieces.map(integer).collect()
}

impl Language {
    /// The state in which a run starts, around a term that is unset.
    pub fn empty_configuration(&self) -> Configuration {
        let parts = self
            .semantics
            .parts
            .iter()
            .zip(&self.semantics.starts)
            .skip(1);
        let state = parts
            .map(|(&sort, start)| start.clone().unwrap_or_else(|| self.empty_collection(sort)));
        Configuration(std::iter::once(Term::default()).chain(state).collect())
    }

    /// The big step that a program starts, with its inputs. Each input is the first unused part of the
    /// configuration that has its sort, or else is empty, as an environment is.
    pub fn big_step_of(&self, start: &Configuration) -> Option<(JudgmentId, Vec<Term>)> {
        let fits = |id: &&JudgmentId| {
            self.signature()
                .is(start.term(), *self.judgment(**id).inputs.subject())
        };
        let id = *self
            .semantics
            .big_steps
            .iter()
            .find(fits)
            .or(self.semantics.big_steps.first())?;
        let mut unused: Vec<(SortId, &Term)> = self
            .semantics
            .parts
            .iter()
            .copied()
            .zip(&start.0)
            .skip(1)
            .collect();
        let mut inputs = vec![start.term().clone()];
        for &sort in &self.judgment(id).inputs[1..] {
            inputs.push(match unused.iter().position(|(part, _)| *part == sort) {
                Some(at) => unused.remove(at).1.clone(),
                None => self.empty_collection(sort),
            });
        }
        Some((id, inputs))
    }

    /// Where a big step from `start` ends. A result of the sort of a part of the state takes that part's place, and
    /// any other is the value. With no such other, the term is unset.
    pub fn after_big_step(
        &self,
        start: &Configuration,
        judgment: JudgmentId,
        results: &[Term],
    ) -> Configuration {
        let mut end = start.with_term(Term::default());
        let mut unused: Vec<usize> = (1..end.0.len()).collect();
        for (result, &sort) in results.iter().zip(&self.judgment(judgment).outputs) {
            let has_sort = |&part: &usize| self.semantics.parts[part] == sort;
            match unused.iter().position(has_sort) {
                Some(at) => end.0[unused.remove(at)] = result.clone(),
                None if !end.term().is_set() => end = end.with_term(result.clone()),
                None => {}
            }
        }
        end
    }

    fn empty_collection(&self, sort: SortId) -> Term {
        if self.signature().may_be(Kind::MAP, sort) {
            Term::map(Map::default())
        } else {
            Term::seq(Seq::default())
        }
    }

    /// Whether a program is run by its big step, since no rule gives a small one.
    pub fn has_only_big_steps(&self) -> bool {
        !self.semantics.big_steps.is_empty() && self.rules_of(JudgmentId::STEP).next().is_none()
    }

    pub fn require_steps(&self) -> Result<(), Diagnostic> {
        if self.has_only_big_steps() {
            return Err(self.lacks(Note::StepRules).help(Note::UseBigSteps));
        }
        Ok(())
    }

    /// Whether its programs are lists of instructions.
    pub fn is_machine(&self) -> bool {
        self.signature()
            .may_be(Kind::SEQ, self.semantics.term_sort())
    }

    /// Whether the store's keys are names, and not locations that a run makes.
    pub fn has_named_cells(&self) -> bool {
        let domain = self
            .semantics
            .store
            .map(|part| &self.grammar.sort(self.semantics.parts[part]).domain);
        matches!(domain, Some(Domain::Map { keys, .. }) if keys.iter().all(|&sort| !self.signature().may_be(Kind::LOCATION, sort)))
    }

    fn wants(&self) -> Vec<Want> {
        self.semantics
            .parts
            .iter()
            .map(|&sort| self.grammar.want(sort))
            .collect()
    }

    fn lexed<T>(
        &self,
        source: &Rc<Source>,
        range: Range<usize>,
        read: impl FnOnce(Phrase) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if range.len() > limits::SOURCE_BYTES {
            return Err(Fault::Other(Limit::SourceSize.into()));
        }
        let tokens = self.grammar.lex(&source.text, range.clone(), Mode::Program);
        read(Phrase::new(source, &tokens, Mode::Program, range.start))
    }

    /// The leading parts of the one configuration in `range`.
    pub fn parse_parts(
        &self,
        source: &Rc<Source>,
        range: Range<usize>,
    ) -> Result<Vec<Term>, Fault> {
        self.lexed(source, range, |phrase| {
            self.reader.configuration(phrase, &self.wants())
        })
    }

    pub fn parse_term(&self, source: &Rc<Source>, want: Want) -> Result<Term, Fault> {
        self.lexed(source, source.whole().range(), |phrase| {
            self.reader.term(phrase, want)
        })
    }

    /// The cells of the store that is this `part`. A cell may go by a name for which `location` has one.
    pub fn parse_cells(
        &self,
        source: &Rc<Source>,
        part: usize,
        location: CellNames,
    ) -> Result<Term, Fault> {
        self.lexed(source, source.whole().range(), |phrase| {
            let mut read = phrase.tokens.to_vec();
            let mut starts_cell = true;
            for token in &mut read {
                if let (true, Tok::Name(name)) = (starts_cell, token.tok) {
                    token.tok = location(name).map_or(token.tok, Tok::Location);
                }
                starts_cell = token.is(tokens::COMMA) || token.is(tokens::OPEN_BRACE);
            }
            self.reader.term(
                Phrase {
                    tokens: &read,
                    ..phrase
                },
                self.wants()[part],
            )
        })
    }

    /// Where `;` is no part of any term, it ends each of several programs.
    pub fn semicolon_ends_programs(&self) -> bool {
        let in_a_form = self
            .grammar
            .forms
            .iter()
            .any(|form| form.tokens().any(|token| token == tokens::SEMICOLON));
        !in_a_form && !self.is_machine()
    }

    pub(super) fn programs(&self, phrase: Phrase) -> Result<Vec<Program>, Fault> {
        let mut phrases = vec![phrase];
        if self.semicolon_ends_programs() && !phrase.tokens.is_empty() {
            phrases = phrase.split(tokens::SEMICOLON);
            phrases.retain(|phrase| !phrase.tokens.is_empty());
        }
        let wants = self.wants();
        let program = |phrase| {
            Ok(Program {
                parts: self.reader.configuration(phrase, &wants)?,
                source: Rc::clone(phrase.source),
            })
        };
        phrases.into_iter().map(program).collect()
    }

    pub fn parse_programs(&self, source: &Rc<Source>) -> Result<Vec<Program>, Fault> {
        self.lexed(source, source.whole().range(), |phrase| {
            self.programs(phrase)
        })
    }

    /// As a program, or else as a definition with no body.
    pub fn parse_entry(&self, source: &Rc<Source>) -> Result<Entry, Fault> {
        self.lexed(source, source.whole().range(), |phrase| {
            self.programs(phrase)
                .map(Entry::Programs)
                .or_else(|fault| self.definition(phrase, &fault).unwrap_or(Err(fault)))
        })
    }

    pub fn part_doc(
        &self,
        printer: &Printer,
        configuration: &Configuration,
        part: usize,
        marks: Marks,
    ) -> Doc {
        if !configuration.0[part].is_set() {
            return Doc::default();
        }
        printer.marked(
            &configuration.0[part],
            Some(self.semantics.parts[part]),
            marks,
        )
    }

    pub fn join_parts(&self, printer: &Printer, parts: &[Doc]) -> Doc {
        formula::configuration_doc(printer, parts)
    }

    pub fn configuration_doc(&self, printer: &Printer, configuration: &Configuration) -> Doc {
        let part = |part| self.part_doc(printer, configuration, part, Marks::default());
        self.join_parts(
            printer,
            &(0..configuration.0.len()).map(part).collect::<Vec<_>>(),
        )
    }

    pub fn configuration_text(&self, configuration: &Configuration, style: Style) -> String {
        self.configuration_doc(&self.printer(style), configuration)
            .into_string()
    }

    pub fn part_text(&self, configuration: &Configuration, part: usize, style: Style) -> String {
        self.part_doc(&self.printer(style), configuration, part, Marks::default())
            .into_string()
    }

    /// The text of a program that starts there: the term alone when the state is empty.
    pub fn program_text(&self, printer: &Printer, configuration: &Configuration) -> String {
        if configuration.term().is_set()
            && configuration.0[1..] == self.empty_configuration().0[1..]
        {
            self.part_doc(printer, configuration, 0, Marks::default())
                .into_string()
        } else {
            self.configuration_doc(printer, configuration).into_string()
        }
    }

    /// What JSON and messages call a part of the state.
    pub fn part_name(&self, part: usize) -> &str {
        &self.semantics.part_names[part]
    }

    /// A term to quote in a sentence.
    pub fn brief(&self, term: &Term) -> String {
        self.brief_with(term, None)
    }

    /// The same, with the names that a step has for its functions and cells.
    pub fn brief_with(&self, term: &Term, glossary: Option<&Glossary>) -> String {
        self.printer(Style::BRIEF.with_glossary(glossary))
            .marked(
                term,
                self.semantics.parts.first().copied(),
                Marks::default(),
            )
            .into_string()
    }
}
