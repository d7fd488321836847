//! Checks the entries of `semantics`.

use std::rc::Rc;

use super::formulas::{FormulaReader, with_phrase};
use super::judgments;
use super::mistakes::Mistakes;
use super::scope::Scope;
use crate::base::{At, Diagnostic, Localized, Note, RuleError, Span};
use crate::grammar::declare::Word;
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Grammar, Numerals, Phrase, Reader};
use crate::language::clause::Template;
use crate::language::file::{Entry, Key, RuleFile, Value};
use crate::language::semantics::{Cell, Typing};
use crate::language::{JudgmentId, JudgmentRole, Places, Semantics};
use crate::term::{Kind, SortId, Term};

type Checked = Result<(), Diagnostic>;

/// The entries of a chain of files. An entry replaces the base's of that key, but for those that add up.
pub fn merged(chain: &[RuleFile]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for file in chain {
        let has_optional_big_steps = entries
            .iter()
            .any(|entry| entry.key == Key::OptionalBigSteps);
        let adds_up = |key| {
            (key == Key::BigStep && has_optional_big_steps)
                || matches!(
                    key,
                    Key::Judgment | Key::Context | Key::Excused | Key::Location | Key::Theorems
                )
        };
        entries
            .retain(|old| adds_up(old.key) || file.semantics.iter().all(|new| new.key != old.key));
        entries.extend_from_slice(&file.semantics);
    }
    entries.sort_by_key(|entry| entry.key);
    entries
}

/// The error is for a mistake in the configuration or a judgment, without which no rule can be read.
pub fn read(
    reader: &Reader,
    entries: &[Entry],
    language: &Word,
    mistakes: &mut Mistakes,
) -> Result<Semantics, Diagnostic> {
    // The results of a big step are values already.
    let has_big_step = entries.iter().any(|entry| entry.key == Key::BigStep);
    let required: &[Key] = if has_big_step {
        &[Key::Configuration]
    } else {
        &[Key::Configuration, Key::Value]
    };
    for &required in required {
        let (key, example) = required.usage();
        if entries.iter().all(|entry| entry.key != required) {
            let is_reported = mistakes.has_lost(&key);
            let missing = RuleError::MissingEntry { key, example }.at(language.span);
            match required {
                Key::Configuration if is_reported => return Err(mistakes.found[0].clone()),
                Key::Configuration => return Err(missing),
                _ if is_reported => {}
                _ => mistakes.add(missing),
            }
        }
    }
    let mut checker = Checker {
        reader,
        grammar: &reader.grammar,
        semantics: Semantics::default(),
        written_parts: vec![],
        big_step_entries: vec![],
    };
    for entry in entries {
        match (checker.add(entry), entry.key) {
            (
                Err(mistake),
                Key::Configuration | Key::Typing | Key::Subtyping | Key::BigStep | Key::Judgment,
            ) => {
                return Err(mistake);
            }
            (checked, _) => drop(mistakes.keep(checked)),
        }
    }
    checker.semantics.part_names = checker.part_names();
    Ok(checker.semantics)
}

fn malformed(entry: &Entry) -> Diagnostic {
    let (key, example) = entry.key.usage();
    RuleError::BadEntry { key, example }.at(entry.span)
}

/// The index of the first comma outside brackets, or else the end.
fn first_comma(words: &[Word]) -> usize {
    let mut depth = 0;
    let ends = |word: &Word| {
        depth += i32::from(["(", "[", "{", "⟨"].contains(&word.text.as_str()))
            - i32::from([")", "]", "}", "⟩"].contains(&word.text.as_str()));
        depth == 0 && word.is(",")
    };
    words.iter().position(ends).unwrap_or(words.len())
}

struct Checker<'a> {
    reader: &'a Reader,
    grammar: &'a Grammar,
    semantics: Semantics,
    /// Each part as `configuration` writes it, which tells apart two of one sort.
    written_parts: Vec<String>,
    /// Where each big step is declared.
    big_step_entries: Vec<Span>,
}

impl Checker<'_> {
    fn formulas(&self) -> FormulaReader<'_> {
        FormulaReader {
            reader: self.reader,
            semantics: &self.semantics,
        }
    }

    fn add(&mut self, entry: &Entry) -> Checked {
        match (entry.key, &entry.value) {
            (Key::Configuration, Value::Words(words)) => self.configuration(entry, words)?,
            (Key::Store, Value::Words(words)) => {
                self.semantics.store = Some(self.part(entry, words, Kind::MAP)?)
            }
            (Key::Input, Value::Words(words)) => {
                self.semantics.input = Some(self.part(entry, words, Kind::SEQ)?)
            }
            (Key::Output, Value::Words(words)) => {
                self.semantics.output = Some(self.part(entry, words, Kind::SEQ)?)
            }
            (Key::Definition, Value::Words(words)) => {
                self.semantics.definition = Some(self.grammar.expect_token(&words[0])?)
            }
            (Key::Representation, Value::Words(words)) => {
                self.semantics.representation = Some(self.function(entry, &words[0])?)
            }
            // The grammar has taken note of these.
            (Key::Context, _) => {}
            (_, Value::Words(names)) => self.semantics.theorems.extend_from_slice(names),
            (_, Value::Compiler { function, .. }) => {
                self.semantics.compiler = Some(self.function(entry, function)?)
            }
            (_, Value::Shape(words, gives)) => self.judgment(entry, words, gives)?,
            (Key::OptionalBigSteps, _) => self.semantics.optional_big_steps = Some(entry.span),
            (_, Value::Nothing) => self.semantics.excused.clear(),
            (
                _,
                &Value::Location {
                    location,
                    content,
                    is_list,
                },
            ) => {
                let cell = Cell {
                    is_list,
                    ..self.cell(entry, location, content)?
                };
                self.semantics
                    .cells
                    .retain(|known| known.is_list != is_list);
                self.semantics.cells.push(cell);
            }
            (Key::Numerals | Key::Booleans, Value::Terms(terms, _)) => {
                self.constants(entry, *terms)?
            }
            (Key::Value, Value::Terms(terms, _)) if self.is_only_a_result(*terms) => {}
            (key, Value::Terms(terms, reason)) => {
                let (templates, written): (Vec<_>, Vec<_>) =
                    self.templates(*terms)?.into_iter().unzip();
                let semantics = &mut self.semantics;
                match key {
                    Key::Value => {
                        semantics.has_bare_states |=
                            written.iter().any(|parts| !parts.subject().is_set());
                        semantics.values.extend(templates);
                        semantics.written_values.extend(written);
                    }
                    Key::Exception => {
                        semantics.exceptions = templates;
                        let heads = written.iter().map(|parts| parts.subject().kind());
                        semantics.exception_kinds = heads.collect();
                    }
                    _ => {
                        let reason = reason
                            .clone()
                            .unwrap_or(Localized::only(*terms))
                            .map(|text| Rc::from(text.text()));
                        semantics.excused.extend(
                            templates
                                .into_iter()
                                .map(|template| (template, reason.clone())),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the text names a sort that a big step gives and that is no sort of programs, as closures are.
    fn is_only_a_result(&self, text: Span) -> bool {
        let Some((sort, _)) = self.grammar.metavariable(&text.text()) else {
            return false;
        };
        let semantics = &self.semantics;
        let gives_it =
            |&judgment: &JudgmentId| semantics.judgment(judgment).outputs.contains(&sort);
        semantics.big_steps.iter().any(gives_it)
            && !self.grammar.is_subsort(sort, semantics.term_sort())
            && semantics.parts[1..] != [sort]
    }

    /// The sort of a metavariable, and its one spelling.
    fn metavariable(&self, word: &Word) -> Result<(SortId, String), Diagnostic> {
        let (sort, name) = self
            .grammar
            .metavariable(&word.text)
            .ok_or_else(|| self.grammar.no_such_sort(word))?;
        Ok((sort, name.to_string()))
    }

    fn configuration(&mut self, entry: &Entry, words: &[Word]) -> Checked {
        let mut words = words;
        if let [first, inside @ .., last] = words
            && ["⟨", "<"].contains(&first.text.as_str())
            && ["⟩", ">"].contains(&last.text.as_str())
        {
            words = inside;
        }
        let (mut parts, mut written) = (Vec::new(), Vec::new());
        while let [word, rest @ ..] = words {
            words = rest;
            if ["⟨", "⟩", "<", ">", ","].contains(&word.text.as_str()) {
                continue;
            }
            let (sort, name) = self.metavariable(word)?;
            let mut start = None;
            if let [equals, rest @ ..] = words
                && equals.is("=")
                && !parts.is_empty()
            {
                let (value, rest) = rest.split_at(first_comma(rest));
                start = Some(
                    self.starting_value(
                        value
                            .first()
                            .zip(value.last())
                            .ok_or_else(|| malformed(entry))?,
                        sort,
                    )?,
                );
                words = rest;
            } else if !parts.is_empty() && self.grammar.element_sort(sort).is_none() {
                return Err(malformed(entry).note(Note::StateNeedsStart { part: name }));
            }
            self.semantics.starts.push(start);
            parts.push(sort);
            written.push(name);
        }
        if parts.is_empty() {
            return Err(malformed(entry));
        }
        let functions = self
            .grammar
            .functions
            .iter()
            .map(|function| judgments::function(self.grammar, function));
        self.semantics.judgments = std::iter::once(judgments::step(self.grammar, &parts))
            .chain(functions)
            .collect();
        self.semantics.parts = parts;
        self.written_parts = written;
        Ok(())
    }

    fn starting_value(
        &self,
        (first, last): (&Word, &Word),
        sort: SortId,
    ) -> Result<Term, Diagnostic> {
        let grammar = self.grammar;
        let value = with_phrase(grammar, &[first.span.to(last.span)], |phrase| {
            self.formulas().term(phrase, grammar.want(sort))
        })?;
        self.formulas().sorter().fit(&value, sort)?;
        let stranger = value
            .subterms()
            .find(|part| part.as_meta().is_some() || grammar.meta_form(part).is_some())
            .map(Term::span);
        stranger.map_or(Ok(value), |span| Err(RuleError::StartIsNoTerm.at(span)))
    }

    /// The part of the configuration that is given a role: a map for the store, or a list of integers.
    fn part(&self, entry: &Entry, words: &[Word], kind: Kind) -> Result<usize, Diagnostic> {
        let (sort, name) = self.metavariable(&words[0])?;
        let signature = &self.grammar.signature;
        let of_integers = self
            .grammar
            .element_sort(sort)
            .is_some_and(|item| signature.may_be(Kind::INT, item));
        let fits =
            words.len() == 1 && signature.may_be(kind, sort) && (kind == Kind::MAP || of_integers);
        let parts = &self.semantics.parts;
        let of_that_sort = (1..parts.len()).filter(|&part| fits && parts[part] == sort);
        of_that_sort
            .min_by_key(|&part| self.written_parts[part] != name)
            .ok_or_else(|| malformed(entry).note(Note::NameAPart))
    }

    /// A part goes by its role, or else by its sort. Parts that would share a name keep the ones that they
    /// were written with, and get a number if even those are alike.
    fn part_names(&self) -> Vec<String> {
        let semantics = &self.semantics;
        let roles = [
            (semantics.store, "store"),
            (semantics.input, "in"),
            (semantics.output, "out"),
        ];
        let role = |part| {
            roles
                .into_iter()
                .find(|(with_role, _)| *with_role == Some(part))
                .map(|(_, name)| name)
        };
        let usual = |part| role(part).unwrap_or(self.grammar.sort_name(semantics.parts[part]));
        let name = |part: usize| {
            let others = || (1..semantics.parts.len()).filter(move |&other| other != part);
            let written = &self.written_parts[part];
            if part == 0
                || role(part).is_some()
                || others().all(|other| usual(other) != usual(part))
            {
                usual(part).to_owned()
            } else if others()
                .all(|other| self.written_parts[other] != *written && role(other) != Some(written))
            {
                written.clone()
            } else {
                format!("{written}_{part}")
            }
        };
        (0..semantics.parts.len()).map(name).collect()
    }

    fn function(&self, entry: &Entry, name: &Word) -> Result<JudgmentId, Diagnostic> {
        match self.grammar.function_named(&name.text) {
            Some(function) if self.grammar.function(function).parameters.len() == 1 => {
                Ok(JudgmentId::of_function(function))
            }
            _ => Err(malformed(entry)),
        }
    }

    fn judgment(&mut self, entry: &Entry, words: &[Word], gives: &[Word]) -> Checked {
        if entry.key == Key::BigStep {
            self.make_room_for_big_step(entry, words)?;
        }
        let id = JudgmentId(self.semantics.judgments.len());
        let declared =
            |role, words| judgments::declared(self.grammar, role, words, gives, entry.span);
        let judgment = match entry.key {
            Key::Typing => {
                let ([] | [_], [_, _, colon, _]) = words.split_at(words.len().saturating_sub(4))
                else {
                    return Err(malformed(entry));
                };
                // Rules write a colon before the type, whatever the declaration has there.
                let mut words = words.to_vec();
                let at = words.len() - 2;
                words[at] = Word {
                    text: ":".to_owned(),
                    ..colon.clone()
                };
                let judgment = declared(JudgmentRole::Typing, &words)?;
                if !judgment.symbols().eq([tokens::PROVES, tokens::COLON])
                    || judgment.inputs.len() > 1 + judgment.context.iter().count()
                {
                    return Err(malformed(entry).note(Note::ContextIsAMap));
                }
                self.semantics.typing = Some(Typing {
                    judgment: id,
                    context: judgment.context.map(|place| judgment.inputs[place]),
                    subject: *judgment.inputs.subject(),
                    types: *judgment.outputs.result(),
                });
                judgment
            }
            Key::BigStep => {
                let judgment = declared(JudgmentRole::BigStep, words)?;
                if judgment.outputs.is_empty() {
                    return Err(malformed(entry));
                }
                self.semantics.big_steps.push(id);
                self.big_step_entries.push(entry.span);
                judgment
            }
            Key::Subtyping => {
                let judgment = declared(JudgmentRole::Relation, words)?;
                let typing = self
                    .semantics
                    .typing
                    .ok_or_else(|| malformed(entry).note(Note::NeedsTypingEntry))?;
                if judgment.inputs != [typing.types; 2] || !judgment.outputs.is_empty() {
                    return Err(malformed(entry));
                }
                self.semantics.subtyping = Some(id);
                judgment
            }
            _ => declared(JudgmentRole::Relation, words)?,
        };
        self.semantics.judgments.push(judgment);
        Ok(())
    }

    /// Optional big steps give way to an extension's own, if that is about the same terms. One about a new
    /// sort only adds to them.
    fn make_room_for_big_step(&mut self, entry: &Entry, words: &[Word]) -> Checked {
        let new = judgments::declared(self.grammar, JudgmentRole::BigStep, words, &[], entry.span)?;
        let semantics = &mut self.semantics;
        let mut earlier = semantics
            .big_steps
            .iter()
            .zip(&self.big_step_entries)
            .filter(|(_, old)| !old.shares_source(entry.span));
        if let Some((_, &old)) = earlier.find(|(id, _)| {
            self.grammar.overlap(
                *semantics.judgment(**id).inputs.subject(),
                *new.inputs.subject(),
            )
        }) {
            semantics.replaced_big_steps = Some(old);
            // The big steps are the last judgments so far, and those of this entry's own file stay.
            let kept = self
                .big_step_entries
                .iter()
                .filter(|span| span.shares_source(entry.span))
                .count();
            let (first, dropped) = (semantics.big_steps[0].0, semantics.big_steps.len() - kept);
            semantics.judgments.drain(first..first + dropped);
            semantics.big_steps.truncate(kept);
            self.big_step_entries.drain(..dropped);
        }
        Ok(())
    }

    /// `numerals` and `booleans`, which each name two forms.
    fn constants(&mut self, entry: &Entry, terms: Span) -> Checked {
        let grammar = self.grammar;
        let terms: Vec<Term> = with_phrase(grammar, &[terms], |phrase| {
            phrase
                .split(tokens::COMMA)
                .into_iter()
                .map(|part| {
                    self.formulas()
                        .term(part, grammar.want(self.semantics.term_sort()))
                })
                .collect()
        })?;
        let is_constant =
            |term: &Term| grammar.form(term.kind()).is_object() && term.kids().is_empty();
        match (entry.key, &terms[..]) {
            (Key::Numerals, [zero, successor])
                if is_constant(zero) && successor.kids().len() == 1 =>
            {
                let _ = grammar.numerals.set(Numerals {
                    zero: zero.kind(),
                    successor: successor.kind(),
                });
            }
            (Key::Booleans, [yes, no]) if is_constant(yes) && is_constant(no) => {
                self.semantics.booleans =
                    Some([no, yes].map(|term| grammar.signature.constant(term.kind())));
            }
            _ => return Err(malformed(entry)),
        }
        Ok(())
    }

    /// Patterns for the leading parts of a configuration, parted by `|`, each with its text as terms.
    fn templates(&self, terms: Span) -> Result<Vec<(Template, Vec<Term>)>, Diagnostic> {
        let formulas = self.formulas();
        let parts = &self.semantics.parts;
        let template = |phrase: Phrase| {
            let terms = match formulas.bare_state(phrase) {
                Some(state) => state,
                None => formulas.parts(phrase, parts)?,
            };
            Ok((
                Scope::new(formulas.sorter()).template(&terms, parts)?,
                terms,
            ))
        };
        with_phrase(self.grammar, &[terms], |phrase| {
            let bars = (0..phrase.tokens.len()).filter(|&at| phrase.text_at(at) == "|");
            phrase
                .split_at_each(bars)
                .into_iter()
                .map(template)
                .collect()
        })
    }

    fn cell(&self, entry: &Entry, location: Span, content: Span) -> Result<Cell, Diagnostic> {
        let typing = self
            .semantics
            .typing
            .ok_or_else(|| malformed(entry).note(Note::NeedsTypingEntry))?;
        let formulas = self.formulas();
        let mut scope = Scope::new(formulas.sorter()).with_open_types();
        let mut read = |span| {
            let term = with_phrase(self.grammar, &[span], |phrase| {
                formulas.term(phrase, self.grammar.want(typing.types))
            })?;
            formulas.sorter().fit(&term, typing.types)?;
            scope.output(&term)
        };
        Ok(Cell {
            location: read(location)?,
            content: read(content)?,
            is_list: false,
            slots: scope.slots(),
        })
    }
}
