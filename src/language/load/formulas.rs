//! Reads the judgments and side conditions of rules, by the shapes that the language declares.

use super::sorting::Sorter;
use crate::base::words::strings;
use crate::base::{At, Diagnostic, Note, RuleError, Span};
use crate::grammar::lexer::{Mode, Tok, outermost};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Domain, Family, Fault, Grammar, MetaForm, Phrase, Reader, Want};
use crate::language::judgment::{Place, ShapePart, ShapePiece};
use crate::language::{
    Brackets, Formula, Judgment, JudgmentId, JudgmentRole, Relation, Semantics, Statement,
};
use crate::term::{SortId, Term};

/// Patterns are matched and built by plain recursion, which this keeps short.
const DEEPEST_PATTERN: usize = 100;
/// A symbol such as `:` may also stand inside a term. So many of its places are tried, from the right.
const MOST_CUTS: usize = 4;

/// Lexes the text of a rule that stands on `lines`, and hands it to `read`.
pub fn with_phrase<T>(
    grammar: &Grammar,
    lines: &[Span],
    read: impl FnOnce(Phrase) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let source = lines[0]
        .source()
        .expect("a language keeps the text of its files");
    let start = lines[0].start as usize;
    let tokens = match lines {
        [line] => grammar.lex(&source.text, line.range(), Mode::Rule),
        _ => {
            // Blanking what lies between the lines drops their comments and keeps every offset.
            let mut text = " ".repeat(lines[lines.len() - 1].end as usize);
            for line in lines.iter() {
                text.replace_range(line.range(), source.slice(*line));
            }
            grammar.lex(&text, start..text.len(), Mode::Rule)
        }
    };
    read(Phrase::new(&source, &tokens, Mode::Rule, start))
}

/// Each way to cut a phrase at the symbols of a shape. A way has one phrase for each group of places.
fn cuts<'a>(
    shape: &[ShapePiece],
    phrase: Phrase<'a>,
    spelling: &impl Fn(TokenId) -> TokenId,
) -> Vec<Vec<Phrase<'a>>> {
    match shape {
        [] if phrase.tokens.is_empty() => vec![vec![]],
        [
            ShapePiece {
                part: ShapePart::Symbol(symbol),
                ..
            },
            rest @ ..,
        ] if phrase
            .tokens
            .first()
            .is_some_and(|first| first.is(spelling(*symbol))) =>
        {
            cuts(rest, phrase.around(0).1, spelling)
        }
        [
            ShapePiece {
                part: ShapePart::Group { .. },
                ..
            },
        ] => vec![vec![phrase]],
        [
            ShapePiece {
                part: ShapePart::Group { .. },
                ..
            },
            ShapePiece {
                part: ShapePart::Symbol(symbol),
                ..
            },
            rest @ ..,
        ] => {
            let mut ways = Vec::new();
            for at in phrase
                .find(spelling(*symbol))
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .take(MOST_CUTS)
            {
                let (group, after) = phrase.around(at);
                ways.extend(
                    cuts(rest, after, spelling)
                        .into_iter()
                        .map(|way| [&[group], &way[..]].concat()),
                );
                ways.truncate(MOST_CUTS * MOST_CUTS);
            }
            ways
        }
        _ => vec![],
    }
}

pub struct FormulaReader<'a> {
    pub reader: &'a Reader,
    pub semantics: &'a Semantics,
}

impl FormulaReader<'_> {
    pub fn grammar(&self) -> &Grammar {
        &self.reader.grammar
    }

    pub fn sorter(&self) -> Sorter<'_> {
        Sorter {
            grammar: self.grammar(),
            semantics: self.semantics,
        }
    }

    fn shallow(&self, term: Term) -> Result<Term, Diagnostic> {
        if term.depth() as usize > DEEPEST_PATTERN {
            return Err(RuleError::TooDeep {
                most: DEEPEST_PATTERN,
            }
            .at(term.span()));
        }
        Ok(term)
    }

    pub fn term(&self, phrase: Phrase, want: Want) -> Result<Term, Diagnostic> {
        self.shallow(
            self.reader
                .term(phrase, want)
                .map_err(|fault| fault.diagnose(self.grammar()))?,
        )
    }

    /// The leading parts of a configuration.
    pub fn parts(&self, phrase: Phrase, sorts: &[SortId]) -> Result<Vec<Term>, Diagnostic> {
        let wants: Vec<Want> = sorts
            .iter()
            .map(|&sort| self.grammar().want(sort))
            .collect();
        let parts = self
            .reader
            .configuration(phrase, &wants)
            .map_err(|fault| fault.diagnose(self.grammar()))?;
        parts.into_iter().map(|part| self.shallow(part)).collect()
    }

    /// A configuration whose term is unset, if the phrase is a state with no term before it.
    pub fn bare_state(&self, phrase: Phrase) -> Option<Vec<Term>> {
        let sorts = Some(&self.semantics.parts[1..]).filter(|sorts| !sorts.is_empty())?;
        let mut parts = self.all_parts(phrase, sorts).ok()?;
        let fits = |(part, &sort): (&Term, &SortId)| self.sorter().fit(part, sort).is_ok();
        let is_program = fits((&parts[0], &self.semantics.term_sort()));
        if is_program || !parts.iter().zip(sorts).all(fits) {
            return None;
        }
        parts.insert(0, Term::default());
        Some(parts)
    }

    /// The ways to read a phrase as this judgment.
    pub fn cuts_for<'p>(&self, judgment: &Judgment, phrase: Phrase<'p>) -> Vec<Vec<Phrase<'p>>> {
        let ways = cuts(&judgment.shape, phrase, &|symbol| symbol);
        match judgment.role {
            _ if !ways.is_empty() => ways,
            // A plain arrow is a step too, unless the language has it for its own.
            JudgmentRole::Step if !self.grammar().vocabulary.is_declared(tokens::ARROW) => {
                cuts(&judgment.shape, phrase, &|_| tokens::ARROW)
            }
            // With no context before it, the `⊢` may be left out.
            JudgmentRole::Typing
                if judgment.context.is_none() && phrase.find(tokens::PROVES).next().is_none() =>
            {
                cuts(&judgment.shape[1..], phrase, &|symbol| symbol)
            }
            _ => ways,
        }
    }

    /// A judgment, or else a side condition. Where several judgments have its symbols, the sorts decide.
    pub fn formula(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        if let [_, .., last] = phrase.tokens
            && last.is(tokens::ELLIPSIS)
        {
            return Ok(Formula::Each(Box::new(
                self.formula(phrase.around(phrase.tokens.len() - 1).0)?,
            )));
        }
        let mut readings = Vec::new();
        for id in self.semantics.judgment_ids() {
            readings.extend(
                self.cuts_for(self.semantics.judgment(id), phrase)
                    .into_iter()
                    .map(|way| (id, way)),
            );
        }
        let is_relation = |id| self.semantics.judgment(id).role == JudgmentRole::Relation;
        match &readings[..] {
            [] => {
                return self
                    .check_no_judgment(phrase)
                    .and_then(|()| self.condition(phrase));
            }
            [(id, way)] if !is_relation(*id) => {
                return self.statement(*id, way).map(Formula::Judgment);
            }
            _ => {}
        }
        // The shape with the most places has taken the most of the phrase for its own symbols.
        readings.sort_by_key(|(_, way)| std::cmp::Reverse(way.len()));
        let mut failed = Vec::new();
        for (id, way) in &readings {
            match self.statement(*id, way).map(Formula::Judgment) {
                Ok(formula) if self.sorter().formula(&formula).is_ok() => return Ok(formula),
                other => failed.push(other),
            }
        }
        // A relation may be written with a symbol of arithmetic.
        if readings.iter().all(|(id, _)| is_relation(*id))
            && let Ok(condition) = self.condition(phrase)
            && self.sorter().formula(&condition).is_ok()
        {
            return Ok(condition);
        }
        failed.swap_remove(failed.iter().position(Result::is_ok).unwrap_or(0))
    }

    /// Refuses a phrase that has the symbol of a judgment, but not the shape of any.
    fn check_no_judgment(&self, phrase: Phrase) -> Result<(), Diagnostic> {
        for (symbol, example) in [
            (tokens::PROVES, "typing  Γ ⊢ e : T"),
            (tokens::EVALUATES, "big step  e ⇓ v"),
        ] {
            let Some(at) = phrase.find(symbol).next() else {
                continue;
            };
            let judgment = self
                .semantics
                .judgments
                .iter()
                .find(|judgment| judgment.symbols().any(|used| used == symbol));
            let Some(judgment) = judgment else {
                return Err(RuleError::NoSuchJudgment {
                    example: example.to_owned(),
                }
                .at(phrase.span()));
            };
            let shape = judgment.shape_text(self.grammar());
            return Err(
                if at > 0 && judgment.shape[0].part == ShapePart::Symbol(symbol) {
                    RuleError::NoContextHere { shape }.at(phrase.around(at).0.span())
                } else {
                    RuleError::IncompleteJudgment { shape }.at(phrase.span())
                },
            );
        }
        Ok(())
    }

    /// `phrases` has the text of each group of the judgment's shape.
    fn statement(&self, id: JudgmentId, phrases: &[Phrase]) -> Result<Statement, Diagnostic> {
        let judgment = self.semantics.judgment(id);
        let is_bracketed = judgment
            .groups()
            .zip(phrases)
            .any(|((places, _), phrase)| places.len() > 1 && phrase.inside_brackets().is_some());
        let mut statement = Statement {
            judgment: id,
            inputs: vec![Term::default(); judgment.inputs.len()],
            outputs: vec![Term::default(); judgment.outputs.len()],
            brackets: if is_bracketed {
                Brackets::With
            } else {
                Brackets::Without
            },
        };
        for ((places, brackets), &phrase) in judgment.groups().zip(phrases) {
            let phrase = match (phrase.tokens, brackets) {
                ([first, .., last], Some((tokens::OPEN_SQUARE, close)))
                    if first.is(tokens::OPEN_SQUARE) && last.is(close) =>
                {
                    phrase.part(1..phrase.tokens.len() - 1)
                }
                _ => phrase,
            };
            for (place, term) in places.iter().zip(self.group(judgment, places, phrase)?) {
                match *place {
                    Place::Input(index) => statement.inputs[index] = term,
                    Place::Output(index) => statement.outputs[index] = term,
                }
            }
        }
        Ok(statement)
    }

    fn group(
        &self,
        judgment: &Judgment,
        places: &[Place],
        phrase: Phrase,
    ) -> Result<Vec<Term>, Diagnostic> {
        let sorts: Vec<SortId> = places
            .iter()
            .map(|&place| judgment.sort_at(place))
            .collect();
        if let ([place], Some(context)) = (places, judgment.context)
            && *place == Place::Input(context)
        {
            return Ok(vec![self.context(phrase, sorts[0])?]);
        }
        if judgment.role != JudgmentRole::Step || places[0] != Place::Output(0) {
            return self.all_parts(phrase, &sorts);
        }
        self.all_parts(phrase, &sorts)
            .or_else(|mistake| match self.bare_state(phrase) {
                Some(state) if self.semantics.has_bare_states => Ok(state),
                Some(_) => {
                    let state = strings(
                        sorts[1..]
                            .iter()
                            .map(|&sort| self.grammar().sort_name(sort)),
                    );
                    Err(mistake.note(Note::DeclareBareState { state }))
                }
                None => Err(mistake),
            })
    }

    /// A term for each of the sorts, with none left out.
    pub fn all_parts(&self, phrase: Phrase, sorts: &[SortId]) -> Result<Vec<Term>, Diagnostic> {
        let terms = self.parts(phrase, sorts)?;
        if terms.len() < sorts.len() {
            let parts = strings(sorts.iter().map(|&sort| self.grammar().sort_name(sort)));
            let missing = parts[terms.len()..].to_vec();
            return Err(RuleError::MissingParts {
                missing,
                count: terms.len(),
                total: sorts.len(),
                parts,
            }
            .at(phrase.span()));
        }
        Ok(terms)
    }

    /// `Γ, x : T, …`
    fn context(&self, phrase: Phrase, sort: SortId) -> Result<Term, Diagnostic> {
        let grammar = self.grammar();
        let held = grammar
            .element_sort(sort)
            .map_or_else(Want::default, |sort| grammar.want(sort));
        let pieces = phrase.split(tokens::COMMA);
        let mut context = self.term(pieces[0], grammar.want(sort))?;
        for piece in &pieces[1..] {
            let colon = piece
                .find(tokens::COLON)
                .chain(piece.find(tokens::MAPS_TO))
                .next();
            let (name, ty) =
                piece.around(colon.ok_or_else(|| RuleError::BadExtension.at(piece.span()))?);
            let kids = [
                context,
                self.term(name, Want::default())?,
                self.term(ty, held)?,
            ];
            context = self.shallow(grammar.meta_term(MetaForm::Extend, kids, phrase.span()))?;
        }
        Ok(context)
    }

    /// `f(PATTERN, …) = RESULT`
    pub fn equation(&self, phrase: Phrase) -> Result<Statement, Diagnostic> {
        let grammar = self.grammar();
        let wrong = || RuleError::BadEquation.at(phrase.span());
        let (left, right) = phrase.around(phrase.find(tokens::EQUAL).next().ok_or_else(wrong)?);
        let function = grammar.function_named(left.text_at(0)).ok_or_else(wrong)?;
        let call = self.term(left, Want::any(Family::Math))?;
        let (Some(MetaForm::Call), [_, arguments]) = (grammar.meta_form(&call), call.kids()) else {
            return Err(wrong());
        };
        Ok(Statement {
            judgment: JudgmentId::of_function(function),
            inputs: arguments.items().cloned().collect(),
            outputs: vec![self.side(right, Some(grammar.function(function).result))?],
            brackets: Brackets::Without,
        })
    }

    fn condition(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        let mut outer = outermost(phrase.tokens).map(|(at, _)| at);
        if let Some(at) = outer.find(|&at| at > 0 && phrase.text_at(at).eq_ignore_ascii_case("dom"))
        {
            let relation = match phrase.tokens[at - 1].tok.word() {
                Some(tokens::NOT_MEMBER) => Relation::NotInDomain,
                word if word == Some(tokens::MEMBER) || phrase.text_at(at - 1) == "in" => {
                    Relation::InDomain
                }
                _ => return Err(RuleError::BadDomainTest.at(phrase.span())),
            };
            let collection = self.term(phrase.around(at).1, Want::any(Family::Math))?;
            return Ok(Formula::Related(
                self.side(phrase.around(at - 1).0, None)?,
                relation,
                collection,
            ));
        }

        let is_free = |&at: &usize| {
            matches!(phrase.tokens[at].tok, Tok::Name(_))
                && ["free", "FV", "fv"].contains(&phrase.text_at(at))
        };
        if let Some(at) = outermost(phrase.tokens)
            .map(|(at, _)| at)
            .skip(1)
            .find(is_free)
            && self.grammar().function_named(phrase.text_at(at)).is_none()
        {
            let relation = match phrase.tokens[at - 1].tok.word() {
                Some(tokens::NOT_MEMBER) => Relation::NotFree,
                word if word == Some(tokens::MEMBER) || phrase.text_at(at - 1) == "in" => {
                    Relation::Free
                }
                _ => return Err(RuleError::BadMembership.at(phrase.span())),
            };
            let name = self.term(phrase.around(at - 1).0, Want::default())?;
            return Ok(Formula::Related(
                name,
                relation,
                self.side(phrase.around(at).1, None)?,
            ));
        }
        if let Some(at) = phrase.find(tokens::MEMBER).next() {
            return self.entry_of_map(phrase, at);
        }
        let places =
            |symbols: [TokenId; 2]| symbols.into_iter().flat_map(|symbol| phrase.find(symbol));
        let equations: Vec<usize> = places([tokens::EQUAL, tokens::UNEQUAL]).collect();
        // `b = b1 ∧ b2` gives `b` a value, while `n = 0 ∨ n > 9` is one test.
        let first = phrase.tokens.first().map(|token| token.tok);
        let defines_boolean = equations == [1]
            && matches!(first, Some(Tok::Meta(sort, _)) if self.sorter().is_boolean(sort));
        let has_connective = places([tokens::AND, tokens::OR]).next().is_some();
        match equations.iter().min() {
            Some(&at) if defines_boolean || !has_connective => {
                let (left, right) = phrase.around(at);
                let left = self.side(left, None)?;
                let right = self.side(right, self.sorter().sort_of(&left))?;
                let relation = if phrase.tokens[at].is(tokens::EQUAL) {
                    Relation::Equal
                } else {
                    Relation::Unequal
                };
                Ok(Formula::Related(left, relation, right))
            }
            _ => match self.term(phrase, Want::any(Family::Math)) {
                Ok(test) => Ok(Formula::Test(test)),
                Err(error) => Err(error.note(Note::WhatAPremiseIs)),
            },
        }
    }

    /// `x : T ∈ Γ`, which says that `Γ(x) = T`. The `∈` is the token `at`.
    fn entry_of_map(&self, phrase: Phrase, at: usize) -> Result<Formula, Diagnostic> {
        let grammar = self.grammar();
        let (mut entry, map) = phrase.around(at);
        if entry
            .tokens
            .first()
            .is_some_and(|first| first.is(tokens::OPEN))
        {
            entry = entry.part(1..entry.tokens.len().max(2) - 1);
        }
        let colon = entry
            .find(tokens::COLON)
            .chain(entry.find(tokens::MAPS_TO))
            .next();
        let (key, held) =
            entry.around(colon.ok_or_else(|| RuleError::BadMembership.at(phrase.span()))?);
        let kids = [
            self.term(map, Want::any(Family::Math))?,
            self.term(key, Want::default())?,
        ];
        let lookup = grammar.meta_term(MetaForm::Lookup, kids, phrase.span());
        let held = self.side(held, self.sorter().sort_of(&lookup))?;
        Ok(Formula::Related(lookup, Relation::Equal, held))
    }

    /// One side of an equation: arithmetic if it can be, or else a term, a type or a list.
    fn side(&self, phrase: Phrase, likely: Option<SortId>) -> Result<Term, Diagnostic> {
        let grammar = self.grammar();
        let lists = grammar
            .sort_ids()
            .filter(|&sort| matches!(grammar.sort(sort).domain, Domain::List { .. }));
        let wants = std::iter::once(Want::any(Family::Math))
            .chain(likely.map(|sort| grammar.want(sort)))
            .chain([Family::Terms, Family::Types].map(Want::any))
            .chain(lists.map(|sort| grammar.want(sort)));
        let mut ill_sorted = None;
        let mut faults: Vec<Fault> = Vec::new();
        for want in wants {
            let term = match (self.reader.term(phrase, want), likely) {
                (Ok(term), Some(sort)) => self.shallow(grammar.coerce(term, sort)?)?,
                (Ok(term), None) => self.shallow(term)?,
                (Err(fault), _) => {
                    faults.push(fault);
                    continue;
                }
            };
            match self.sorter().has_some_sort(&term) {
                Ok(()) => return Ok(term),
                Err(error) => ill_sorted = ill_sorted.or(Some(error)),
            }
        }
        let furthest = || {
            faults
                .iter()
                .rev()
                .max_by_key(|fault| fault.progress())
                .map(|fault| fault.diagnose(grammar))
        };
        Err(ill_sorted
            .or_else(furthest)
            .unwrap_or_else(|| RuleError::UnreadableLine.at(phrase.span())))
    }
}
