//! Checks the hints of a rule file.

use super::formulas::{FormulaReader, with_phrase};
use super::mistakes::Mistakes;
use super::scope::Scope;
use crate::base::{At, Diagnostic, Localized, RuleError, Span};
use crate::grammar::Want;
use crate::grammar::declare::Word;
use crate::language::Language;
use crate::language::clause::Expr;
use crate::language::file::{HintField, HintKey, HintText};
use crate::language::hints::{
    Clue, Fragment, HintEdit, Hints, Occasion, PatternPiece, Repair, TermHint,
};

impl Language {
    /// Those of a built-in language are read when the first is needed.
    pub fn hints(&self) -> &Hints {
        let formulas = FormulaReader {
            reader: &self.reader,
            semantics: &self.semantics,
        };
        self.hints
            .get_or_init(|| read(&formulas, &self.hint_texts, &mut Mistakes::default()))
    }
}

pub fn read(formulas: &FormulaReader, texts: &[HintText], mistakes: &mut Mistakes) -> Hints {
    let mut hints = Hints::default();
    for text in texts {
        // Several phrases may share one message.
        for fields in text.fields.chunk_by(|_, next| next.key != HintKey::Written) {
            match mistakes.keep(repair(formulas, fields)) {
                Some(Some(repair)) => hints
                    .repairs
                    .push((repair, text.message.map(|span| span.text()))),
                Some(None) => hints.terms.extend(mistakes.keep(term_hint(formulas, text))),
                None => {}
            }
        }
    }
    hints
}

fn word(field: &HintField) -> Word {
    Word {
        text: field.value.text(),
        span: field.value,
        spaced: true,
        quoted: false,
    }
}

/// `None` if the fields are not those of a repair.
fn repair(formulas: &FormulaReader, fields: &[HintField]) -> Result<Option<Repair>, Diagnostic> {
    if let [written, rest @ ..] = fields
        && written.key == HintKey::Written
        && rest.len() <= 1
        && rest.iter().all(|field| field.key == HintKey::Write)
    {
        let piece = |word: &str| match formulas.grammar().metavariable(word) {
            Some((sort, _)) if formulas.grammar().vocabulary.find(word).is_none() => {
                PatternPiece::Operand {
                    name: word.to_owned(),
                    sort,
                }
            }
            _ => PatternPiece::Text(word.to_owned()),
        };
        return Ok(Some(Repair::Written {
            pattern: written.value.text().split_whitespace().map(piece).collect(),
            write: rest.first().map(|field| field.value.text()),
        }));
    }
    let [first, second] = fields else {
        return Ok(None);
    };
    Ok(match (first.key, second.key, second.value.text()) {
        (HintKey::Missing, HintKey::Write, write) => Some(Repair::Missing {
            token: formulas.grammar().expect_token(&word(first))?,
            write,
        }),
        (HintKey::Stray, HintKey::Write, write) => Some(Repair::Stray {
            word: first.value.text(),
            write,
        }),
        (HintKey::Stray, HintKey::Closes, opener) => Some(Repair::Closes {
            word: first.value.text(),
            opener,
        }),
        (HintKey::Chain, HintKey::Write, write) => Some(Repair::Chain { write }),
        _ => None,
    })
}

fn term_hint(formulas: &FormulaReader, text: &HintText) -> Result<TermHint, Diagnostic> {
    let grammar = formulas.grammar();
    let mut scope = Scope::new(formulas.sorter());
    let mut occasion = Occasion::WrongType;
    let mut clues = Vec::new();
    // Such a hint is tried all over the program, where there is no parent and no pair of types to match.
    let (fields, replacing) = match &text.fields[..] {
        [term, last]
            if term.key == HintKey::Clue(Clue::Term)
                && matches!(last.key, HintKey::Write | HintKey::Probe) =>
        {
            (&text.fields[..1], Some(last))
        }
        fields => (fields, None),
    };
    for field in fields {
        occasion = match field.key {
            HintKey::Needs => Occasion::WrongSort(grammar.expect_sort(&word(field))?),
            HintKey::Stuck => Occasion::Stuck,
            HintKey::Unknown => Occasion::UnknownName,
            HintKey::Clue(_) => occasion,
            _ => {
                return Err(RuleError::BadHintField {
                    key: field.key_span.text(),
                }
                .at(field.key_span));
            }
        };
        let clue = match field.key {
            HintKey::Clue(clue) => clue,
            HintKey::Needs => continue,
            _ => Clue::Term,
        };
        let sort = match (clue, formulas.semantics.typing) {
            (Clue::Found | Clue::Wanted, Some(typing)) => typing.types,
            _ => formulas.semantics.term_sort(),
        };
        let term = with_phrase(grammar, &[field.value], |phrase| {
            formulas.term(phrase, grammar.want(sort))
        })?;
        clues.push((clue, scope.input(&term)?));
    }
    let replacement = match replacing {
        Some(field) if field.key == HintKey::Write => {
            Some(HintEdit::Advised(built(formulas, &mut scope, field.value)?))
        }
        Some(field) => Some(HintEdit::Probe(built(formulas, &mut scope, field.value)?)),
        None => None,
    };
    let written = fragments(formulas, &mut scope, text.message.written)?;
    let portuguese = text
        .message
        .portuguese
        .map(|message| fragments(formulas, &mut scope, message));
    Ok(TermHint {
        occasion,
        replacement,
        clues,
        message: Localized {
            written,
            portuguese: portuguese.transpose()?,
        },
        slots: scope.slots(),
    })
}

/// A term that is made from what the hint has matched.
fn built(formulas: &FormulaReader, scope: &mut Scope, text: Span) -> Result<Expr, Diagnostic> {
    let term = with_phrase(formulas.grammar(), &[text], |phrase| {
        formulas.term(phrase, Want::default())
    })?;
    formulas.sorter().has_some_sort(&term)?;
    scope.output(&term)
}

/// The message, with each `{TERM}` ready to be built.
fn fragments(
    formulas: &FormulaReader,
    scope: &mut Scope,
    message: Span,
) -> Result<Vec<Fragment>, Diagnostic> {
    let Some(source) = message.source() else {
        return Ok(vec![]);
    };
    let mut fragments = Vec::new();
    let mut rest = source.slice(message);
    while let Some((before, after)) = rest.split_once('{')
        && let Some((inside, after)) = after.split_once('}')
    {
        fragments.extend([
            Fragment::Text(before.to_owned()),
            Fragment::Term(built(formulas, scope, source.span_of(inside))?),
        ]);
        rest = after;
    }
    fragments.push(Fragment::Text(rest.to_owned()));
    Ok(fragments)
}
