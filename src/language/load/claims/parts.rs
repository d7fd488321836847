//! Reads one part of a claim: a premise as a rule has it, or one of the forms that only claims have.

use crate::base::words::clipped;
use crate::base::{At, Checking, Diagnostic, Message, RuleError, Span};
use crate::grammar::declare::Word;
use crate::grammar::lexer::{Tok, Token};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Builtin, Domain, Family, Grammar, MetaForm, Phrase, Want};
use crate::language::claim::ClaimPart;
use crate::language::load::formulas::{FormulaReader, with_phrase};
use crate::language::{Formula, JudgmentId};
use crate::term::{Kind, Term};

const ABSURD: [&str; 3] = ["⊥", "absurd", "absurdo"];
const EQUIVALENT: [&str; 3] = ["≃", "~=", "≅"];
const NO_STEP: [&str; 2] = ["↛", "-/->"];
/// The words of side conditions, which are no names.
const CONDITION_WORDS: [&str; 7] = ["_", "in", "Dom", "dom", "free", "FV", "fv"];

pub fn read(formulas: &FormulaReader, span: Span) -> Result<ClaimPart, Diagnostic> {
    let grammar = formulas.grammar();
    let part = if ABSURD.contains(&span.text().as_str()) {
        ClaimPart::Absurd
    } else if let Some((left, right)) = around(grammar, span, &EQUIVALENT) {
        ClaimPart::Equivalent(program(formulas, left)?, program(formulas, right)?)
    } else if let Some((left, right)) = around(grammar, span, &NO_STEP) {
        if !right.text().trim().is_empty() {
            return Err(Checking::TextAfterNoStep.at(right));
        }
        ClaimPart::Halts(with_names(grammar, left, |phrase| {
            configuration(formulas, phrase)
        })?)
    } else {
        with_names(grammar, span, |phrase| without_own_symbol(formulas, phrase))?
    };
    let is_repeated = |term: &Term| grammar.meta_form(term) == Some(MetaForm::Repeat);
    let terms = part.terms();
    if matches!(part, ClaimPart::Formula(Formula::Each(_)))
        || terms.into_iter().flat_map(Term::subterms).any(is_repeated)
    {
        return Err(Checking::CannotRange.at(span));
    }
    Ok(part)
}

/// The text before and after one of these symbols, unless the language has that symbol for its own.
fn around(grammar: &Grammar, span: Span, symbols: &[&str]) -> Option<(Span, Span)> {
    let source = span.source()?;
    let (left, right) = symbols
        .iter()
        .filter(|symbol| grammar.vocabulary.find(symbol).is_none())
        .find_map(|symbol| source.slice(span).split_once(symbol))?;
    Some((source.span_of(left), source.span_of(right)))
}

/// As `with_phrase`, but a word that is no metavariable and no function is an ordinary name.
fn with_names<T>(
    grammar: &Grammar,
    span: Span,
    read: impl FnOnce(Phrase) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let has_names = grammar
        .sort_ids()
        .any(|sort| grammar.signature.may_be(Kind::NAME, sort));
    with_phrase(grammar, &[span], |phrase| {
        let mut tokens = phrase.tokens.to_vec();
        let mut first_name = None;
        for (at, token) in tokens.iter_mut().enumerate() {
            let word = phrase.text_at(at);
            let is_called = phrase
                .tokens
                .get(at + 1)
                .is_some_and(|next| next.is(tokens::OPEN) && next.start == token.end);
            let is_function = grammar.function_named(word).is_some()
                || (is_called && Builtin::named(word).is_some());
            if let Tok::Name(name) = token.tok
                && has_names
                && !is_function
                && !CONDITION_WORDS.contains(&word)
            {
                token.tok = Tok::OrdinaryName(name);
                first_name = first_name.or(Some(word));
            }
        }
        let tokens = &tokens[..];
        read(Phrase { tokens, ..phrase }).map_err(|mistake| match first_name {
            Some(name)
                if !matches!(
                    mistake.message,
                    Message::Rules(RuleError::NoSuchSort { .. })
                ) =>
            {
                mistake.note(Checking::TakenForName {
                    name: clipped(name),
                    sorts: grammar.sort_list(),
                })
            }
            _ => mistake,
        })
    })
}

fn program(formulas: &FormulaReader, span: Span) -> Result<Term, Diagnostic> {
    let (grammar, sort) = (formulas.grammar(), formulas.semantics.term_sort());
    with_names(grammar, span, |phrase| {
        let term = formulas
            .term(phrase, grammar.want(sort))
            .map_err(|mistake| {
                let has_state = phrase.inside_brackets().is_some()
                    || phrase.find(tokens::COMMA).next().is_some();
                mistake.maybe_help(has_state.then_some(Checking::EquivalenceHasNoState))
            })?;
        formulas.sorter().fit(&term, sort)?;
        Ok(term)
    })
}

fn configuration(formulas: &FormulaReader, phrase: Phrase) -> Result<Vec<Term>, Diagnostic> {
    let sorts = &formulas.semantics.parts;
    let terms = formulas.all_parts(phrase, sorts)?;
    for (term, &sort) in terms.iter().zip(sorts) {
        formulas.sorter().fit(term, sort)?;
    }
    Ok(terms)
}

/// `⟶*`, `∈` or a formula, all of which are made of tokens that rules have too.
fn without_own_symbol(formulas: &FormulaReader, phrase: Phrase) -> Result<ClaimPart, Diagnostic> {
    if let Some(member) = membership(formulas, phrase) {
        return member;
    }
    let mut tokens = phrase.tokens.to_vec();
    let is_starred = |&at: &usize| {
        phrase.text_at(at + 1) == "*" && phrase.tokens[at].end == phrase.tokens[at + 1].start
    };
    let mut arrows = phrase.find(tokens::STEPS).chain(phrase.find(tokens::ARROW));
    let star = arrows
        .find(is_starred)
        .map(|arrow| tokens.remove(arrow + 1));
    // A claim about closed programs may leave out the empty context, as the handouts do.
    let has_context = formulas
        .semantics
        .typing
        .is_some_and(|typing| typing.context.is_some());
    if let Some(&first) = tokens.first().filter(|first| first.is(tokens::PROVES))
        && has_context
    {
        let tok = Tok::Word(tokens::EMPTY);
        tokens.insert(0, Token { tok, ..first });
    }
    let tokens = &tokens[..];
    let formula = formulas.formula(Phrase { tokens, ..phrase })?;
    formulas.sorter().formula(&formula)?;
    match (formula, star) {
        (formula, None) => Ok(ClaimPart::Formula(formula)),
        (Formula::Judgment(step), Some(_)) if step.judgment == JudgmentId::STEP => {
            Ok(ClaimPart::Reaches(step))
        }
        (_, Some(star)) => Err(Checking::StarWithoutStep.at(phrase.source.span(star.range()))),
    }
}

/// `e ∈ v`. It is `None` for what only ends alike, as `x : T ∈ Γ` and `e ⟶ let x = v in e2` do.
fn membership(formulas: &FormulaReader, phrase: Phrase) -> Option<Result<ClaimPart, Diagnostic>> {
    let grammar = formulas.grammar();
    let [_, .., symbol, last] = phrase.tokens else {
        return None;
    };
    let at = phrase.tokens.len() - 2;
    if !symbol.is(tokens::MEMBER) && phrase.text_at(at) != "in" {
        return None;
    }
    let (left, _) = phrase.around(at);
    let sort = match last.tok {
        Tok::Meta(sort, _) if !matches!(grammar.sort(sort).domain, Domain::Map { .. }) => sort,
        Tok::Name(_) | Tok::OrdinaryName(_) if symbol.is(tokens::MEMBER) => {
            let word = Word::plain(phrase.source, phrase.text_at(at + 1));
            return Some(Err(grammar.no_such_sort(&word)));
        }
        _ => return None,
    };
    let term = formulas
        .term(left, Want::any(Family::Math))
        .or_else(|_| formulas.term(left, Want::any(grammar.sort(sort).family)))
        .ok()
        .filter(|term| formulas.sorter().has_some_sort(term).is_ok())
        .or_else(|| formulas.term(left, grammar.want(sort)).ok())?;
    let is_sorted = formulas.sorter().has_some_sort(&term);
    Some(is_sorted.map(|()| ClaimPart::Member(term, sort)))
}
