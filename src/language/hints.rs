//! The `hints` section: the habits that students bring, and what to tell them.

use super::clause::{Expr, Pattern, Variable};
use super::compile::Scope;
use super::formula::FormulaReader;
use super::load::with_phrase;
use super::outline::Field;
use super::semantics::words_of;
use crate::base::{Diagnostic, Span};
use crate::grammar::Want;
use crate::grammar::vocabulary::TokenId;
use crate::term::SortId;

/// A change to a text that did not parse.
#[derive(Debug)]
pub enum Mend {
    Missing {
        token: TokenId,
        write: String,
    },
    Stray {
        word: String,
        write: String,
    },
    /// A closing word from another language; brackets go round what it closes.
    Closes {
        word: String,
        opener: String,
    },
    Chain {
        write: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    WrongType,
    WrongSort(SortId),
    UnknownName,
    Stuck,
}

/// What a pattern of a hint is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Term,
    Parent,
    /// Any term around it, the nearest first.
    Inside,
    Found,
    Wanted,
}

#[derive(Debug)]
pub enum Fragment {
    Text(String),
    Term(Expr),
}

#[derive(Debug)]
pub struct TermHint {
    pub occasion: Occasion,
    pub clues: Vec<(Clue, Pattern)>,
    pub message: Vec<Fragment>,
    pub variables: Vec<Variable>,
}

#[derive(Debug, Default)]
pub struct Hints {
    pub mends: Vec<(Mend, String)>,
    pub terms: Vec<TermHint>,
}

fn text_of(span: Span) -> String {
    span.source().map_or_else(String::new, |source| source.slice(span).to_owned())
}

impl Hints {
    pub(super) fn read(formulas: &FormulaReader, written: &[Vec<Field>]) -> Result<Hints, Diagnostic> {
        let mut hints = Hints::default();
        written.iter().try_for_each(|fields| hints.add(formulas, fields)).map(|()| hints)
    }

    /// The last field carries the message.
    fn add(&mut self, formulas: &FormulaReader, fields: &[Field]) -> Result<(), Diagnostic> {
        let Some(message) = fields.last().and_then(|last| last.quoted.as_ref()) else { return Ok(()) };
        let fields: Vec<&Field> = fields.iter().filter(|field| !field.key.text.is_empty()).collect();
        let grammar = &formulas.reader.grammar;
        let keys: Vec<&str> = fields.iter().map(|field| field.key.text.as_str()).collect();
        let text = |index: usize| text_of(fields[index].value);
        let mend = match keys[..] {
            ["missing", "write"] if let Some(word) = words_of(fields[0].value).first() => {
                Mend::Missing { token: grammar.expect_token(word)?, write: text(1) }
            }
            ["stray", "write"] => Mend::Stray { word: text(0), write: text(1) },
            ["stray", "closes"] => Mend::Closes { word: text(0), opener: text(1) },
            ["chain", "write"] => Mend::Chain { write: text(1) },
            _ => {
                self.terms.push(term_hint(formulas, &fields, message.span)?);
                return Ok(());
            }
        };
        self.mends.push((mend, message.text.clone()));
        Ok(())
    }
}

fn term_hint(formulas: &FormulaReader, fields: &[&Field], message: Span) -> Result<TermHint, Diagnostic> {
    let grammar = &formulas.reader.grammar;
    let read = |span, want| with_phrase(grammar, &[span], |phrase| formulas.term(phrase, want));
    let mut scope = Scope::new(formulas.sorter(), false);
    let (mut occasion, mut clues) = (Occasion::WrongType, Vec::new());
    for field in fields {
        let clue = match (field.key.text.as_str(), &words_of(field.value)[..]) {
            ("needs", [sort]) => {
                occasion = Occasion::WrongSort(grammar.expect_sort(sort)?);
                continue;
            }
            (key @ ("stuck" | "unknown"), _) => {
                occasion = if key == "stuck" { Occasion::Stuck } else { Occasion::UnknownName };
                Clue::Term
            }
            ("term", _) => Clue::Term,
            ("parent", _) => Clue::Parent,
            ("inside", _) => Clue::Inside,
            ("found", _) => Clue::Found,
            ("wanted", _) => Clue::Wanted,
            (key, _) => {
                return Err(Diagnostic::rules(format!("this hint cannot have `{key}`"))
                    .label(field.key.span, "here")
                    .help("a hint has `missing`, `stray` or `chain` and then `write`, or some of `term`, `parent`, `inside`, `found`, `wanted`, `needs`, `unknown` and `stuck`, three spaces apart"));
            }
        };
        let types = formulas.semantics.typing.filter(|_| matches!(clue, Clue::Found | Clue::Wanted));
        let term = read(
            field.value,
            grammar.want(types.map_or(formulas.semantics.parts[0], |typing| typing.types)),
        )?;
        clues.push((clue, scope.input(&term)?));
    }
    let mut fragments = Vec::new();
    if let Some(source) = message.source() {
        let mut rest = source.slice(message);
        while let Some((before, after)) = rest.split_once('{')
            && let Some((inside, after)) = after.split_once('}')
        {
            let term = read(source.span_of(inside), Want::default())?;
            formulas.sorter().has_some_sort(&term)?;
            fragments.extend([Fragment::Text(before.to_owned()), Fragment::Term(scope.output(&term)?)]);
            rest = after;
        }
        fragments.push(Fragment::Text(rest.to_owned()));
    }
    Ok(TermHint { occasion, clues, message: fragments, variables: scope.variables() })
}
