//! Reads one configuration, or one judgment, with the rules that are named after it.

use std::ops::Range;

use super::arrows::step_number;
use super::labels::{self, Certainty, Label, rule_names};
use super::{Lead, Line, Scope, Written, between_commas, trimmed, with_depth};
use crate::base::{At, Diagnostic, Grading, Source};
use crate::grammar::lexer::Mode;
use crate::grammar::{Fault, Phrase};
use crate::language::{Brackets, Configuration, JudgmentId, Statement};
use crate::term::{Key, Kind, Map, Term};

pub struct Claim {
    pub parts: Vec<Term>,
    pub range: Range<usize>,
    pub rules: Option<Label>,
    pub has_substitution: bool,
}

impl Written<'_> {
    fn label(&self, range: Range<usize>) -> Label {
        let range = trimmed(&self.bare, range);
        let text = self.text(&range);
        let skipped = if labels::opens_with_by(text) {
            text.find(char::is_whitespace).unwrap_or(0)
        } else {
            0
        };
        Label {
            names: rule_names(text),
            range: trimmed(&self.bare, range.start + skipped..range.end),
        }
    }

    /// What `read` makes of the text before its label, and the label. A fault is that of the likeliest cut.
    pub(super) fn with_label<T, E>(
        &self,
        range: Range<usize>,
        read: impl Fn(Range<usize>) -> Result<T, E>,
    ) -> Result<(T, Option<Label>), E> {
        let starts = labels::starts(self.language, self.text(&range));
        let cuts = |certainty| {
            starts
                .iter()
                .filter(move |(_, own)| *own == certainty)
                .map(|(at, _)| Some(range.start + at))
        };
        let attempt = |cut: Option<usize>| {
            let end = cut.map_or(range.end, |cut| {
                range.start
                    + self.bare[range.start..cut]
                        .trim_end_matches([' ', '\t', '\n', ','])
                        .len()
            });
            read(range.start..end).map(|value| (value, cut.map(|cut| self.label(cut..range.end))))
        };
        let mut all = cuts(Certainty::Sure)
            .chain([None])
            .chain(cuts(Certainty::LastResort));
        let first = attempt(all.next().flatten());
        first.or_else(|fault| all.find_map(|cut| attempt(cut).ok()).ok_or(fault))
    }

    /// The rules in a comment after the text, if the comment has nothing else.
    pub fn label_in_comment(&self, end: usize) -> Option<Label> {
        let rest = self.source.text[end..].lines().next()?;
        let inside = rest
            .trim()
            .strip_prefix("//")
            .or_else(|| rest.trim().strip_prefix("(*")?.strip_suffix("*)"))?;
        let names = rule_names(inside);
        (!names.is_empty()
            && names
                .iter()
                .all(|name| self.language.rule_named(name).is_some()))
        .then(|| Label {
            names,
            range: self.source.span_of(inside.trim()).range(),
        })
    }

    /// The rules in brackets straight after an arrow, as in `-->[OP+] 4`, and the rest of the text.
    fn leading_label(&self, range: Range<usize>) -> Option<(Label, Range<usize>)> {
        let text = self.text(&range);
        let end = text
            .find([')', ']', '}'])
            .filter(|_| text.starts_with(['(', '[', '{']))?
            + 1;
        labels::is_only_label(self.language, &text[..end]).then(|| {
            (
                self.label(range.start..range.start + end),
                range.start + end..range.end,
            )
        })
    }

    fn configuration(&self, range: Range<usize>, scope: &Scope) -> Result<Claim, Fault> {
        let language = self.language;
        let range = trimmed(&self.bare, range);
        let text = self.text(&range).trim_end_matches('.');
        let claim = |parts, has_substitution| Claim {
            parts,
            range: range.clone(),
            rules: None,
            has_substitution,
        };
        // The tokens come from the bare text, and point into the student's own.
        let tokens = language.grammar.lex(
            &self.bare,
            range.start..range.start + text.len(),
            Mode::Program,
        );
        let wants: Vec<_> = language
            .semantics
            .parts
            .iter()
            .map(|&sort| language.grammar.want(sort))
            .collect();
        let plain = language.reader.configuration(
            Phrase::new(&self.source, &tokens, Mode::Program, range.start),
            &wants,
        );
        let has_substitution = text.contains(['/', '↦']) && text.contains(['{', '[']);
        let may_have_names = plain.is_err() || has_substitution || scope.has_locations();
        let parse = |text: &str| {
            let expanded = self.expanded(text, scope);
            let source = Source::new("", expanded.as_deref().unwrap_or(text));
            language
                .parse_parts(&source, source.whole().range())
                .map(|parts| (parts, expanded.is_some()))
                // A fault quotes its source, which ends here.
                .map_err(|fault| Box::new(fault.diagnose(&language.grammar).message.clone()))
        };
        if may_have_names {
            // `{4/k} (k * 2) = 4 * 2` says one thing twice.
            let signs = with_depth(text)
                .filter(|&(_, c, depth)| has_substitution && c == '=' && depth == 0)
                .take(4);
            for (at, ..) in signs {
                if let (Ok((left, true)), Ok((right, _))) =
                    (parse(&text[..at]), parse(&text[at + 1..]))
                    && language.signature().alpha_equal(&left[0], &right[0])
                {
                    return Ok(claim(right, false));
                }
            }
            match parse(text) {
                Ok((parts, true)) => return Ok(claim(parts, text.contains('/'))),
                Err(reason)
                    if plain.is_err()
                        && let Some(expanded) = self.expanded(text, scope) =>
                {
                    return Err(Fault::Other(
                        Grading::UnreadableAs {
                            text: crate::base::words::clipped(&expanded),
                            reason,
                        }
                        .at(self.source.span(range)),
                    ));
                }
                _ => {}
            }
        }
        plain.map(|parts| claim(parts, false))
    }

    pub fn claim(&self, line: &Line, scope: &Scope) -> Result<Claim, Fault> {
        let read = |range: Range<usize>| {
            if let Some((label, rest)) = self.leading_label(range.clone())
                && let Ok(claim) = self.configuration(rest, scope)
            {
                return Ok(Claim {
                    rules: Some(label),
                    ..claim
                });
            }
            let (claim, rules) =
                self.with_label(range, |range| self.configuration(range, scope))?;
            Ok(Claim { rules, ..claim })
        };
        let text = self.text(&line.range);
        let number = step_number(text).or_else(|| Some(super::prose::heading(text)?.length));
        let Some(length) = number.filter(|&length| text[length..].starts_with(char::is_whitespace))
        else {
            return read(line.range.clone());
        };
        // `0 + 1` is a term, and `0   -1 + 2` a numbered one.
        let is_plain = line.lead == Lead::Start
            && (text[length..].starts_with("  ") || text[length..].starts_with('\t'))
            || text[..length].ends_with(['.', ':']);
        let whole = || read(line.range.clone());
        let rest = || read(line.range.start + length..line.range.end);
        if is_plain {
            rest().or_else(|fault| whole().map_err(|_| fault))
        } else if line.lead == Lead::Start || text[..length].ends_with(')') {
            whole().or_else(|fault| rest().map_err(|_| fault))
        } else {
            whole()
        }
    }

    /// A judgment. `state` fills in what a step leaves out, and `shown` are the parts that a step writes.
    pub fn statement(
        &self,
        text: &str,
        scope: &Scope,
        state: &Configuration,
        shown: &[usize],
    ) -> Result<Statement, Diagnostic> {
        let language = self.language;
        let typing = language.semantics.typing.and_then(|typing| {
            Some((typing.judgment, language.judgment(typing.judgment).context?))
        });
        let turnstile = ["⊢", "|- "]
            .iter()
            .filter_map(|symbol| text.find(symbol))
            .min();
        let is_evaluation = text.contains('⇓') || text.contains("==>");
        if let (Some((judgment, place)), Some(at), false) = (typing, turnstile, is_evaluation)
            && let Some(mut statement) = self
                .question(&text[at..], scope, state)
                .ok()
                .filter(|statement| statement.judgment == judgment)
        {
            statement.inputs[place] = self
                .context(&text[..at], judgment, scope, 0)
                .ok_or(Grading::UnreadableContext)?;
            return Ok(statement);
        }
        let arrows = ["⟶", "-->"].iter().find_map(|arrow| text.split_once(arrow));
        if let Some((left, right)) = arrows.filter(|_| turnstile.is_none())
            && let Some(inputs) = self.sides(left, scope, state, shown)
        {
            let outputs = self
                .sides(right, scope, &inputs, shown)
                .ok_or(Grading::UnreadableJudgment)?;
            return Ok(Statement {
                judgment: JudgmentId::STEP,
                inputs: inputs.0,
                outputs: outputs.0,
                brackets: Brackets::With,
            });
        }
        // Where there are no contexts, books leave the turnstile out.
        let with_turnstile = |error| {
            self.question(&format!("⊢ {text}"), scope, state)
                .map_err(|_| error)
        };
        let mut statement = self.question(text, scope, state).or_else(with_turnstile)?;
        if statement.judgment == JudgmentId::STEP {
            for (output, input) in statement
                .outputs
                .iter_mut()
                .zip(&statement.inputs)
                .skip(1)
                .filter(|(output, _)| !output.is_set())
            {
                *output = input.clone();
            }
        }
        Ok(statement)
    }

    fn question(
        &self,
        text: &str,
        scope: &Scope,
        state: &Configuration,
    ) -> Result<Statement, Diagnostic> {
        let text = text.trim_start_matches(['∅', '·', ' ']);
        let source = Source::new("", self.expanded(text, scope).as_deref().unwrap_or(text));
        let read = self
            .language
            .parse_question(&source, state)
            .ok_or(Grading::UnreadableJudgment)?;
        let statement = read.map_err(|fault| {
            Diagnostic::new(fault.diagnose(&self.language.grammar).message.clone())
        })?;
        Ok(self.with_type_variables(&statement))
    }

    /// One side of a step, whose parts after the term are those that are `shown`.
    fn sides(
        &self,
        text: &str,
        scope: &Scope,
        state: &Configuration,
        shown: &[usize],
    ) -> Option<Configuration> {
        let language = self.language;
        let text = self
            .expanded(text, scope)
            .unwrap_or_else(|| text.to_owned());
        let part = |text: &str, part: usize| {
            language
                .parse_term(
                    &Source::new("", text),
                    language.grammar.want(language.semantics.parts[part]),
                )
                .ok()
        };
        if let Some(term) = part(&text, 0) {
            return Some(state.with_term(term));
        }
        let text = text.trim();
        let inside = [('⟨', '⟩'), ('<', '>'), ('(', ')')]
            .iter()
            .find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
        let pieces = between_commas(inside.unwrap_or(text));
        let mut side = state.with_term(part(pieces[0], 0)?);
        for (index, piece) in pieces[1..].iter().enumerate() {
            let place = *shown.get(index)?;
            side.0[place] = part(piece, place)?;
        }
        Some(side)
    }

    /// `Γ, x : int`, `{x : int}` or `∅`. A name that nothing defines is the empty context.
    fn context(
        &self,
        text: &str,
        judgment: JudgmentId,
        scope: &Scope,
        depth: usize,
    ) -> Option<Term> {
        let language = self.language;
        let judgment_sorts = &language.judgment(judgment).inputs;
        let sort = judgment_sorts[language.judgment(judgment).context?];
        let text = text.trim();
        let text = text
            .strip_prefix('{')
            .and_then(|text| text.strip_suffix('}'))
            .unwrap_or(text)
            .replace('[', ",")
            .replace(']', "");
        let mut context = Term::map(Map::default());
        for entry in between_commas(&text)
            .into_iter()
            .map(str::trim)
            .filter(|entry| !["", "∅", "·", "{}", "."].contains(entry))
        {
            let Some((name, ty)) = [":", "↦", "|->"]
                .iter()
                .find_map(|sign| entry.split_once(sign))
            else {
                let named = match scope.definition(entry) {
                    Some(text)
                        if depth < 40 && !text.split(',').any(|piece| piece.trim() == entry) =>
                    {
                        self.context(text, judgment, scope, depth + 1)?
                    }
                    Some(_) => return None,
                    None => language
                        .grammar
                        .metavariable(entry)
                        .map(|_| scope.root_context())?,
                };
                for (key, ty) in named.entries() {
                    context.set(&key.term(), ty.clone()).ok()?;
                }
                continue;
            };
            let name = self
                .expanded(name, scope)
                .unwrap_or_else(|| name.to_owned());
            let mut key = language
                .parse_term(&Source::new("", &name), Default::default())
                .ok()?;
            if let Some(keys) = language.grammar.name_keys(sort) {
                key = language.grammar.in_namespace_of(keys, key);
            }
            context
                .set(&Key::of(&key)?.term(), self.scheme(ty, sort)?)
                .ok()?;
        }
        Some(context)
    }

    /// A type, or `∀'a 'b. T`.
    fn scheme(&self, text: &str, context: crate::term::SortId) -> Option<Term> {
        let language = self.language;
        let quantified = ["∀'", "forall '"]
            .iter()
            .find(|start| text.trim().starts_with(**start))
            .and_then(|_| text.split_once('.'));
        let (variables, body) = quantified.unwrap_or(("", text));
        let source = Source::new("", body);
        let ty = language
            .parse_term(
                &source,
                language
                    .grammar
                    .want(language.grammar.element_sort(context)?),
            )
            .ok()?;
        Some(language.signature().rewrite(&ty, &mut |part| {
            let number = type_variable(part)?;
            Some(if variables.contains(&part.span().text()) {
                Term::generic(number)
            } else {
                Term::unknown(number)
            })
        }))
    }

    /// The statement with an unknown for each `'a`, the same for the same letter.
    fn with_type_variables(&self, statement: &Statement) -> Statement {
        statement.map(&mut |term| {
            if !term.is_open() {
                return term.clone();
            }
            self.language
                .signature()
                .rewrite(term, &mut |part| type_variable(part).map(Term::unknown))
        })
    }
}

/// The numbers of written type variables are at most this, and the solver's own begin after it.
pub const TYPE_VARIABLES: u32 = 26 * 4;

/// The number of `'a`, `'b` and so on up to `'z3`. Its source must still be alive.
fn type_variable(term: &Term) -> Option<u32> {
    let text = Some(term)
        .filter(|term| term.kind() == Kind::BLANK)?
        .span()
        .text();
    let mut letters = text.strip_prefix('\'')?.chars();
    let letter = letters.next().filter(char::is_ascii_lowercase)?;
    let round = letters.as_str().parse::<u32>().unwrap_or(0).min(3);
    Some(1 + 26 * round + (letter as u32 - 'a' as u32))
}
