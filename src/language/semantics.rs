//! The `semantics` section: the configuration, the judgments, and how runs end.

use std::rc::Rc;

use super::clause::{Expr, Judgment, Template};
use super::compile::Scope;
use super::formula::FormulaReader;
use super::load::with_phrase;
use super::outline::Field;
use crate::base::words::{did_you_mean, listed};
use crate::base::{Diagnostic, Span};
use crate::grammar::declare::{Word, words};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Domain, Grammar, Numerals, Phrase, Reader};
use crate::term::{Kind, SortId, Term};

#[derive(Clone, Copy, Debug)]
pub struct Typing {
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
    /// Each part as `configuration` writes it, which tells apart two of one sort.
    pub written_parts: Vec<String>,
    pub store: Option<usize>,
    pub input: Option<usize>,
    pub output: Option<usize>,
    /// Each over the leading parts of a configuration.
    pub values: Vec<Template>,
    pub exceptions: Vec<Template>,
    pub exception_kinds: Vec<Kind>,
    /// The stuck terms that progress allows, each with its reason.
    pub excused: Vec<(Template, Rc<str>)>,
    /// False, then true.
    pub booleans: Option<[Term; 2]>,
    pub typing: Option<Typing>,
    pub big_step: Option<(Vec<SortId>, Vec<SortId>)>,
    pub cells: Vec<Cell>,
    /// The keyword of the forms that may stand without their body, to define a name for the session.
    pub definition: Option<TokenId>,
    pub compiler: Option<usize>,
    pub representation: Option<usize>,
    /// Claims that are expected to hold here, besides those that always are.
    pub theorems: Vec<Word>,
}

/// In the order in which they are read, since each may need those before it.
const KEYS: [&str; 16] = [
    "configuration",
    "store",
    "input",
    "output",
    "numerals",
    "booleans",
    "typing",
    "big step",
    "value",
    "exception",
    "excused",
    "location",
    "definition",
    "compiler",
    "representation",
    "theorems",
];

pub(super) fn words_of(span: Span) -> Vec<Word> {
    span.source().map_or_else(Vec::new, |source| words(&source, source.slice(span)))
}

fn malformed(field: &Field, example: &str) -> Diagnostic {
    Diagnostic::rules(format!("this is not what `{}` takes", field.key.text))
        .label(field.key.span.to(field.value), "here")
        .help(format!("write it as `{}  {example}`", field.key.text))
}

impl Semantics {
    /// The sorts of a judgment's inputs and outputs, if the language has it.
    pub fn sorts_of(&self, grammar: &Grammar, judgment: Judgment) -> Option<(Vec<SortId>, Vec<SortId>)> {
        match judgment {
            Judgment::Step => Some((self.parts.clone(), self.parts.clone())),
            Judgment::BigStep => self.big_step.clone(),
            Judgment::Typing => {
                self.typing.map(|t| (std::iter::once(t.subject).chain(t.context).collect(), vec![t.types]))
            }
            Judgment::Function(index) => {
                grammar.functions.get(index).map(|f| (f.parameters.clone(), vec![f.result]))
            }
        }
    }

    /// What JSON and messages call each part: its role, or else its sort. Parts that would share a name
    /// keep the ones that they were written with, and get a number if even those are alike.
    pub(super) fn part_names(&self, grammar: &Grammar) -> Vec<String> {
        let roles = [(self.store, "store"), (self.input, "in"), (self.output, "out")];
        let role = |part| roles.into_iter().find(|(own, _)| *own == Some(part)).map(|(_, name)| name);
        let usual = |part| role(part).unwrap_or(grammar.sort_name(self.parts[part]));
        let state = 1..self.parts.len();
        let mut names = vec![usual(0).to_owned()];
        for part in state.clone() {
            let others = || state.clone().filter(|&other| other != part);
            let written = &self.written_parts[part];
            names.push(if role(part).is_some() || others().all(|other| usual(other) != usual(part)) {
                usual(part).to_owned()
            } else if others()
                .all(|other| self.written_parts[other] != *written && role(other) != Some(written))
            {
                written.clone()
            } else {
                format!("{written}_{part}")
            });
        }
        names
    }

    pub(super) fn read(reader: &Reader, fields: &[Field], language: &Word) -> Result<Semantics, Diagnostic> {
        if let Some(field) = fields.iter().find(|field| !KEYS.contains(&field.key.text.as_str())) {
            return Err(Diagnostic::rules(format!("`semantics` has no entry `{}`", field.key.text))
                .label(field.key.span, "unknown")
                .help(format!("the entries are {}", listed(KEYS, "and")))
                .maybe_help(did_you_mean(&field.key.text, KEYS)));
        }
        for (key, example) in [("configuration", "e, σ"), ("value", "v")] {
            if fields.iter().all(|field| field.key.text != key) {
                return Err(Diagnostic::rules(format!("this language does not say what its {key} is"))
                    .label(language.span, "it extends no language, so it must")
                    .help(format!("under `semantics`, write a line such as `{key}  {example}`")));
            }
        }
        let mut semantics = Semantics::default();
        for key in KEYS {
            for field in fields.iter().filter(|field| field.key.text == key) {
                with_phrase(&reader.grammar, &[field.value], |phrase| semantics.add(reader, field, phrase))?;
            }
        }
        Ok(semantics)
    }

    fn add(&mut self, reader: &Reader, field: &Field, phrase: Phrase) -> Result<(), Diagnostic> {
        let grammar = &*reader.grammar;
        let all = words_of(field.value);
        let is_name = |word: &&Word| !["⟨", "⟩", "<", ">", ","].contains(&word.text.as_str());
        let sorts = |words: &[Word]| {
            words.iter().filter(is_name).map(|word| grammar.expect_sort(word)).collect::<Result<Vec<_>, _>>()
        };
        let is = |word: &Word, token| grammar.vocabulary.find(&word.text) == Some(token);
        let function = |word: Option<&Word>, example| {
            let found = word.and_then(|word| grammar.function_named(&word.text));
            found
                .filter(|&index| grammar.functions[index].parameters.len() == 1)
                .ok_or_else(|| malformed(field, example))
        };
        match field.key.text.as_str() {
            "configuration" => {
                self.parts = sorts(&all)?;
                let spelling =
                    |word: &Word| grammar.metavariable(&word.text).map(|(_, name)| name.to_string());
                self.written_parts = all.iter().filter_map(spelling).collect();
                if self.parts.is_empty()
                    || self.parts[1..].iter().any(|&sort| grammar.element_sort(sort).is_none())
                {
                    return Err(malformed(field, "e, σ").note("each part after the term is a list or a map"));
                }
            }
            "store" => self.store = Some(self.part(grammar, field, &sorts(&all)?, Kind::MAP)?),
            "input" => self.input = Some(self.part(grammar, field, &sorts(&all)?, Kind::SEQ)?),
            "output" => self.output = Some(self.part(grammar, field, &sorts(&all)?, Kind::SEQ)?),
            "typing" => {
                let (context, rest) = all.split_at(all.len().saturating_sub(4));
                let ([proves, subject, _, types], [] | [_]) = (rest, context) else {
                    return Err(malformed(field, "Γ ⊢ e : T"));
                };
                let context = sorts(context)?.pop();
                if !is(proves, tokens::PROVES)
                    || context.is_some_and(|sort| !matches!(grammar.sort(sort).domain, Domain::Map { .. }))
                {
                    return Err(malformed(field, "Γ ⊢ e : T").note("the context is a map"));
                }
                self.typing = Some(Typing {
                    context,
                    subject: grammar.expect_sort(subject)?,
                    types: grammar.expect_sort(types)?,
                });
            }
            "big step" => {
                let arrow = all
                    .iter()
                    .position(|word| is(word, tokens::EVALUATES))
                    .ok_or_else(|| malformed(field, "e ⇓ v"))?;
                let (from, to) = (sorts(&all[..arrow])?, sorts(&all[arrow + 1..])?);
                if from.is_empty() || to.is_empty() || !self.parts[1..].starts_with(&from[1..]) {
                    return Err(
                        malformed(field, "e ⇓ v").note("the left side is the start of a configuration")
                    );
                }
                self.big_step = Some((from, to));
            }
            "definition" => {
                self.definition =
                    Some(grammar.expect_token(all.first().ok_or_else(|| malformed(field, "let"))?)?)
            }
            "compiler" => {
                let names_target = all.len() > 2 || field.quoted.is_some();
                self.compiler = Some(function(all.first().filter(|_| names_target), "𝒞 to ssm")?);
            }
            "representation" => self.representation = Some(function(all.first(), "ρ")?),
            "theorems" => self.theorems.extend(hyphenated(phrase)),
            "excused" if phrase.source.slice(field.value) == "nothing" => self.excused.clear(),
            _ => return self.add_patterns(reader, field, phrase),
        }
        Ok(())
    }

    fn part(
        &self,
        grammar: &Grammar,
        field: &Field,
        sorts: &[SortId],
        kind: Kind,
    ) -> Result<usize, Diagnostic> {
        let fits = |&sort: &SortId| {
            let of_integers =
                grammar.element_sort(sort).is_some_and(|item| grammar.signature.may_be(Kind::INT, item));
            grammar.signature.may_be(kind, sort) && (kind == Kind::MAP || of_integers)
        };
        let name = words_of(field.value).first().and_then(|word| grammar.metavariable(&word.text));
        let name = name.map(|(_, name)| name.to_string()).unwrap_or_default();
        let of_that_sort =
            (1..self.parts.len()).filter(|&part| [self.parts[part]] == sorts && fits(&self.parts[part]));
        let found = of_that_sort.min_by_key(|&part| self.written_parts[part] != name);
        found.ok_or_else(|| {
            malformed(field, "SORT").note(
                "name a part of the configuration: a map for the store, a list of integers for a buffer",
            )
        })
    }

    /// The entries that hold terms.
    fn add_patterns(&mut self, reader: &Reader, field: &Field, phrase: Phrase) -> Result<(), Diagnostic> {
        let grammar = &*reader.grammar;
        let formulas = FormulaReader { reader, semantics: self };
        let term = |phrase| formulas.term(phrase, grammar.want(self.parts[0]));
        let alternatives = || {
            let bars =
                (0..phrase.tokens.len()).filter(|&at| &phrase.source.text[phrase.tokens[at].range()] == "|");
            let mut start = 0;
            let each = bars
                .chain([phrase.tokens.len()])
                .map(|end| phrase.part(std::mem::replace(&mut start, end + 1)..end));
            each.map(|phrase| {
                let terms = formulas.parts(phrase, &self.parts)?;
                Ok((Scope::new(formulas.sorter(), false).template(&terms, &self.parts)?, terms[0].kind()))
            })
            .collect::<Result<Vec<_>, Diagnostic>>()
        };
        match (field.key.text.as_str(), &phrase.split(tokens::COMMA)[..]) {
            ("value", _) => {
                let values = alternatives()?;
                self.values.extend(values.into_iter().map(|(template, _)| template));
            }
            ("exception", _) => (self.exceptions, self.exception_kinds) = alternatives()?.into_iter().unzip(),
            ("excused", _) => {
                let reason: Rc<str> =
                    field.quoted.as_ref().map_or(phrase.source.slice(field.value), |word| &word.text).into();
                let excused = alternatives()?;
                self.excused.extend(excused.into_iter().map(|(template, _)| (template, reason.clone())));
            }
            ("numerals", &[zero, successor]) => {
                let (zero, successor) = (term(zero)?, term(successor)?);
                if !grammar.form(zero.kind()).is_object()
                    || !zero.kids().is_empty()
                    || successor.kids().len() != 1
                {
                    return Err(malformed(field, "0, succ nv"));
                }
                let _ = grammar.numerals.set(Numerals { zero: zero.kind(), successor: successor.kind() });
            }
            ("booleans", &[yes, no]) => {
                let both = [term(no)?, term(yes)?];
                if both.iter().any(|own| !own.kind().is_form() || !own.kids().is_empty()) {
                    return Err(malformed(field, "true, false"));
                }
                self.booleans = Some(both.map(|own| grammar.signature.constant(own.kind())));
            }
            ("location", _) => {
                let cell = self
                    .cell(&formulas, phrase)?
                    .ok_or_else(|| malformed(field, "ref T holds T").note("it needs a `typing` entry too"))?;
                self.cells.retain(|known| known.is_list != cell.is_list);
                self.cells.push(cell);
            }
            ("numerals", _) => return Err(malformed(field, "0, succ nv")),
            _ => return Err(malformed(field, "true, false")),
        }
        Ok(())
    }

    fn cell(&self, formulas: &FormulaReader, phrase: Phrase) -> Result<Option<Cell>, Diagnostic> {
        let text = |at: usize| phrase.tokens.get(at).map_or("", |token| &phrase.source.text[token.range()]);
        let (Some(typing), Some(holds)) =
            (self.typing, (0..phrase.tokens.len()).find(|&at| text(at) == "holds"))
        else {
            return Ok(None);
        };
        let is_list = (text(holds + 1), text(holds + 2)) == ("list", "of");
        let mut scope = Scope::new(formulas.sorter(), true);
        let mut read = |phrase| {
            let term = formulas.term(phrase, formulas.reader.grammar.want(typing.types))?;
            formulas.sorter().fit(&term, typing.types).and_then(|()| scope.output(&term))
        };
        let location = read(phrase.around(holds).0)?;
        let content = read(phrase.around(if is_list { holds + 2 } else { holds }).1)?;
        Ok(Some(Cell { location, content, is_list, slots: scope.variables().len() }))
    }
}

fn hyphenated(phrase: Phrase) -> Vec<Word> {
    let names = phrase.source.slice(phrase.span()).split([' ', '\t', ',']).filter(|name| !name.is_empty());
    names
        .map(|name| Word {
            text: name.to_owned(),
            span: phrase.source.span_of(name),
            spaced: true,
            quoted: false,
        })
        .collect()
}
