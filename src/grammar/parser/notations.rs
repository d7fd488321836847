//! Operands: a head, then the operators that bind tightly enough to go on from it.

use std::rc::Rc;

use chumsky::prelude::*;

use super::{
    Cursor, Parsed, TokenParser, Want, collections, next_is, position, read, substitutions,
};
use crate::base::{At, RuleError, words};
use crate::grammar::lexer::{Mode, Tok};
use crate::grammar::trie::{Edge, Notations, TrieNode};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Domain, Family, Fault, Grammar, Grouping, Level, MetaForm};
use crate::term::{Kind, Term};

/// A form, and its operands from the last to the first.
type Matched = (Kind, Vec<Term>);

#[derive(Clone)]
struct Branch {
    edge: Edge,
    level: Level,
    only_in_rules: bool,
    generation: usize,
    rest: TokenParser<Matched>,
}

#[derive(Clone)]
struct Operand {
    want: Want,
    level: Level,
    generation: usize,
    rest: TokenParser<Matched>,
}

/// The ways on from one point in the notations.
#[derive(Clone)]
struct Fork {
    branches: Vec<Branch>,
    operand: Option<Operand>,
    end: Option<Kind>,
}

/// The tokens that can begin an operand of a family and cannot be an operator.
type Starters = Rc<[TokenId]>;

struct Assembler<'a> {
    grammar: &'a Rc<Grammar>,
    part: &'a TokenParser<Term>,
    family: Family,
    starters: Starters,
    /// Whether the forms that it assembles begin with an operand, which has then been read already.
    after_operand: bool,
}

impl Operand {
    /// Whether the next token begins this operand, where the text could also stop before it.
    fn is_next(&self, input: Cursor, starters: &[TokenId]) -> bool {
        let begins = match input.peek() {
            None | Some(Tok::Replacing | Tok::Stray | Tok::UnclosedComment) => false,
            Some(Tok::Meta(sort, _)) => !matches!(
                input.state().grammar.sort(sort).domain,
                Domain::Operators(_)
            ),
            Some(tok) => tok.word().is_none_or(|word| starters.contains(&word)),
        };
        begins && self.generation <= input.state().generation
    }
}

impl Fork {
    /// The branch for the next token, among the forms that bind at least as tightly as `min`.
    fn branch(&self, input: Cursor, min: Level) -> Option<&Branch> {
        let tok = input.peek()?;
        let at = position(input);
        let state = input.state();
        // A form may have a number for a token, as `e.1` does.
        let word = match tok {
            Tok::Int if self.operand.is_none() => state.grammar.vocabulary.find(state.text(at))?,
            _ => tok.word()?,
        };
        let in_rule = state.mode == Mode::Rule;
        let generation = state.generation;
        let open = |branch: &&Branch| {
            branch.edge.token == word
                && branch.level >= min
                && branch.generation <= generation
                && (in_rule || !branch.only_in_rules)
        };
        let exact = self
            .branches
            .iter()
            .filter(open)
            .find(|branch| branch.edge.tuple == (tok == Tok::OpenTuple));
        if exact.is_some() || self.operand.is_some() {
            exact
        } else {
            self.branches.iter().find(open)
        }
    }
}

impl Assembler<'_> {
    fn fork(&self, node: &TrieNode) -> Fork {
        let branch = |(edge, next): &(Edge, TrieNode)| Branch {
            edge: *edge,
            level: next.level,
            only_in_rules: next.only_in_rules,
            generation: next.generation,
            rest: self.rest(next),
        };
        let operand = node.slot.as_ref().map(|slot| {
            let want = slot
                .sort
                .map_or(Want::any(self.family), |sort| self.grammar.want(sort))
                .at(slot.min);
            Operand {
                want,
                level: slot.next.level,
                generation: slot.next.generation,
                rest: self.rest(&slot.next),
            }
        });
        Fork {
            branches: node.tokens.iter().map(branch).collect(),
            operand,
            end: node.end,
        }
    }

    /// What is left of the forms that share everything up to `node`.
    fn rest(&self, node: &TrieNode) -> TokenParser<Matched> {
        let fork = self.fork(node);
        let part = self.part.clone();
        let after_operand = self.after_operand;
        let starters = self.starters.clone();
        let optional = fork
            .branches
            .iter()
            .find(|branch| self.grammar.optional.contains(&branch.edge.token))
            .cloned();
        custom(move |input: Cursor| {
            let at = position(input);
            // `e[e]` may go on to `e[e] := e` only where an assignment may stand.
            let min = if after_operand && fork.end.is_some() {
                input.ctx().min
            } else {
                Level::ANY
            };
            if let Some(branch) = fork.branch(input, min) {
                return input.parse(any().ignore_then(&branch.rest));
            }
            if let Some(branch) = &optional
                && (next_is(input, tokens::OPEN) || next_is(input, tokens::OPEN_BRACE))
            {
                return input.parse(&branch.rest);
            }
            match (&fork.operand, fork.end) {
                (Some(operand), end) if end.is_none() || operand.is_next(input, &starters) => {
                    operand_then(input, &part, operand)
                }
                (_, Some(kind)) => Ok((kind, Vec::new())),
                _ => Err(input.state().expected(
                    at,
                    fork.branches.iter().map(|b| b.edge.token).collect(),
                    None,
                )),
            }
        })
        .boxed()
    }
}

fn operand_then(
    input: Cursor,
    part: &TokenParser<Term>,
    &Operand {
        mut want, ref rest, ..
    }: &Operand,
) -> Parsed<Matched> {
    let start = position(input);
    // Brackets hold whatever is due outside them, or an element where that is a collection.
    want.sort = want.sort.or(input.ctx().sort);
    let operand = read(input, part, want)?;
    let (kind, mut operands) = input.parse(rest).inspect_err(|_| {
        let offset = input.state().span(start, start + 1).start;
        input
            .state()
            .amend(|expected| expected.after = expected.after.or(Some(offset)));
        // In `let 1 = …` the number is the fault, whatever goes wrong after it.
        let atomic = want
            .sort
            .filter(|&sort| input.state().grammar.is_atomic(sort));
        let _ = input.state().admit(operand.clone(), atomic);
    })?;
    operands.push(operand);
    Ok((kind, operands))
}

struct Operands {
    grammar: Rc<Grammar>,
    part: TokenParser<Term>,
    heads: Fork,
    tails: Fork,
    starters: Starters,
}

pub fn operand(
    grammar: &Rc<Grammar>,
    part: &TokenParser<Term>,
    notations: &[Notations; 3],
) -> TokenParser<Term> {
    let families = [Family::Terms, Family::Types, Family::Math].map(|family| {
        let Notations { heads, tails } = &notations[family as usize];
        let is_operator = |token| tails.tokens.iter().any(|(edge, _)| edge.token == token);
        let starters: Starters = heads
            .tokens
            .iter()
            .map(|(edge, _)| edge.token)
            .chain([tokens::HOLE])
            .chain(grammar.has_bracket_hole().then_some(tokens::OPEN_SQUARE))
            .filter(|&t| !is_operator(t))
            .collect();
        let assembler = Assembler {
            grammar,
            part,
            family,
            starters: starters.clone(),
            after_operand: false,
        };
        let heads = assembler.fork(heads);
        let tails = Assembler {
            after_operand: true,
            ..assembler
        }
        .fork(tails);
        Operands {
            grammar: grammar.clone(),
            part: part.clone(),
            heads,
            tails,
            starters,
        }
    });
    custom(move |input: Cursor| {
        let start = position(input);
        input.state().enter_level(start)?;
        let operands = &families[input.ctx().family as usize];
        let head = operands.head(input)?;
        let term = operands.tail(input, start, head)?;
        input.state().nesting -= 1;
        Ok(term)
    })
    .boxed()
}

impl Operands {
    /// Reads the rest of a form after its first token, which a fault inside it will point at.
    fn form(&self, input: Cursor, branch: &Branch) -> Parsed<Matched> {
        let at = position(input);
        input
            .parse(any().ignore_then(&branch.rest))
            .inspect_err(|_| {
                let opener = input.state().span(at, at + 1);
                input
                    .state()
                    .amend(|expected| expected.opener = expected.opener.or(Some(opener)));
            })
    }

    fn finish(&self, input: Cursor, start: usize, (kind, operands): Matched) -> Parsed<Term> {
        let end = position(input);
        let span = input.state().span(start, end);
        input.state().build(kind, operands.into_iter().rev(), span)
    }

    fn head(&self, input: Cursor) -> Parsed<Term> {
        let start = position(input);
        if let Some(term) = self.special_head(input)? {
            return Ok(term);
        }
        match self.heads.branch(input, Level::ANY) {
            Some(branch) => self
                .form(input, branch)
                .and_then(|matched| self.finish(input, start, matched)),
            None => {
                let want = *input.ctx();
                Err(input.state().expected(start, vec![], Some(want)))
            }
        }
    }

    /// A head that is no form of the language: a literal, a name, or the notation of rules.
    /// Kept out of line, so that its locals do not weigh on each level of a deep term.
    #[inline(never)]
    fn special_head(&self, input: Cursor) -> Parsed<Option<Term>> {
        let start = position(input);
        let family = input.ctx().family;
        let Some(tok) = input.peek() else {
            return Ok(None);
        };
        if input.state().mode == Mode::Rule {
            if let Some(call) = collections::call(input, &self.part)? {
                return Ok(Some(call));
            }
            if let Some(substitution) = substitutions::before(input, &self.part)? {
                return Ok(Some(substitution));
            }
        }
        let state = input.state();
        let touches_digit = matches!(state.tokens[start..], [minus, next, ..] if next.tok == Tok::Int && minus.end == next.start);
        let is_bracket_hole = matches!(state.tokens[start..], [open, close, ..] if open.is(tokens::OPEN_SQUARE) && close.is(tokens::CLOSE_SQUARE))
            && self.grammar.has_bracket_hole();
        let length = if is_bracket_hole || (tok == Tok::Word(tokens::MINUS) && touches_digit) {
            2
        } else {
            1
        };
        let span = state.span(start, start + length);
        let term = match tok {
            _ if is_bracket_hole
                || (tok == Tok::Word(tokens::HOLE)
                    && !self.grammar.vocabulary.is_declared(tokens::HOLE)) =>
            {
                if state.mode == Mode::Program {
                    state.holes.push(span);
                }
                Term::hole()
            }
            Tok::Word(tokens::ELLIPSIS)
                if state.mode == Mode::Rule
                    && !self.grammar.vocabulary.is_declared(tokens::ELLIPSIS) =>
            {
                input.skip();
                let last = read(input, &self.part, Want::any(family))?;
                return input.state().meta(MetaForm::Onward, [last], span).map(Some);
            }
            _ if length == 2 || tok == Tok::Int => {
                let parsed = Term::parse_int(state.source.slice(span));
                state.within_limits(parsed, span)?.unwrap_or_default()
            }
            Tok::Blank => Term::blank(),
            Tok::Name(_) if family == Family::Types && state.text(start) == "_" => Term::blank(),
            Tok::Name(name) if state.mode == Mode::Rule => {
                let sorts = self.grammar.sort_list();
                let unknown = RuleError::UnknownMetavariable {
                    name: words::clipped(&name.text()),
                    sorts,
                }
                .at(span)
                .maybe_help(words::did_you_mean(
                    &name.text(),
                    self.grammar.vocabulary.keywords(),
                ));
                return Err(state.fail(Fault::Other(unknown)));
            }
            Tok::Name(name) | Tok::OrdinaryName(name) => Term::name(name),
            Tok::Location(number) => Term::location(number),
            Tok::Meta(sort, name) => {
                input.skip();
                return collections::suffixes(
                    input,
                    &self.part,
                    Term::meta(name).with_origin(span),
                    sort,
                )
                .map(Some);
            }
            _ => return Ok(None),
        };
        (0..length).for_each(|_| input.skip());
        Ok(Some(term.with_origin(span)))
    }

    fn tail(&self, input: Cursor, start: usize, mut term: Term) -> Parsed<Term> {
        let min = input.ctx().min;
        // The level and the place of the last operator, if it may not chain.
        let mut unchained: Option<(Level, usize)> = None;
        loop {
            let at = position(input);
            if input.peek() == Some(Tok::OpenSubstitutionAfter) {
                term = substitutions::after(input, &self.part, term)?;
                continue;
            }
            let (kind, mut operands) = if let Some(branch) = self.tails.branch(input, min) {
                if let Some((_, last)) = unchained.filter(|(level, _)| *level == branch.level) {
                    let state = input.state();
                    let chain = Fault::Chain {
                        operator: state.span(at, at + 1),
                        middle: state.span(last + 1, at),
                    };
                    return Err(state.fail(chain));
                }
                self.form(input, branch)?
            } else if let Some(Tok::Meta(sort, name)) = input.peek()
                && matches!(self.grammar.sort(sort).domain, Domain::Operators(_))
            {
                if self.grammar.loosest_operator() < min {
                    return Ok(term);
                }
                term = self.any_operator(input, term, Term::meta(name))?;
                continue;
            } else if let Some(operand) = &self.tails.operand
                && operand.level >= min
                && operand.is_next(input, &self.starters)
            {
                operand_then(input, &self.part, operand)?
            } else {
                return Ok(term);
            };
            let form = self.grammar.form(kind);
            unchained = (form.grouping == Grouping::None).then_some((form.level, at));
            operands.push(term);
            term = self.finish(input, start, (kind, operands))?;
        }
    }

    #[inline(never)]
    fn any_operator(&self, input: Cursor, left: Term, operator: Term) -> Parsed<Term> {
        let at = position(input);
        let operator = operator.with_origin(input.state().span(at, at + 1));
        input.skip();
        let right = read(
            input,
            &self.part,
            Want::default().at(self.grammar.loosest_operator().above()),
        )?;
        let span = left.span().to(right.span());
        input
            .state()
            .meta(MetaForm::AnyOperator, [left, operator, right], span)
    }
}
