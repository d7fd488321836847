//! The judgments and side conditions of rules: reading them and writing them.

use smallvec::{SmallVec, smallvec};

use super::clause::Judgment;
use super::sorting::Sorter;
use super::{Language, Semantics};
use crate::base::{Diagnostic, Refusal};
use crate::grammar::doc::Break;
use crate::grammar::lexer::{Tok, outermost};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{
    Doc, Domain, Family, Fault, Mark, Marks, MetaForm, Operator, Phrase, Printer, Reader, Role, Want,
};
use crate::term::{Key, SortId, Term};

/// Patterns are matched and built by plain recursion, which this keeps short.
const DEEPEST_PATTERN: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    InDomain,
    NotInDomain,
}

#[derive(Clone, Debug)]
pub enum Formula {
    /// The subject is the first input, and a typing context the second.
    Judgment {
        judgment: Judgment,
        inputs: Vec<Term>,
        outputs: Vec<Term>,
        bracketed: bool,
    },
    Related(Term, Relation, Term),
    Test(Term),
}

impl Formula {
    pub fn terms(&self) -> SmallVec<[&Term; 8]> {
        match self {
            Formula::Judgment { inputs, outputs, .. } => inputs.iter().chain(outputs).collect(),
            Formula::Related(left, _, right) => smallvec![left, right],
            Formula::Test(test) => smallvec![test],
        }
    }

    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Formula {
        match self {
            Formula::Judgment { judgment, inputs, outputs, bracketed } => Formula::Judgment {
                judgment: *judgment,
                inputs: inputs.iter().map(&mut *change).collect(),
                outputs: outputs.iter().map(change).collect(),
                bracketed: *bracketed,
            },
            Formula::Related(left, relation, right) => {
                Formula::Related(change(left), *relation, change(right))
            }
            Formula::Test(test) => Formula::Test(change(test)),
        }
    }

    /// A judgment's inputs; a side condition has none.
    pub fn inputs(&self) -> &[Term] {
        if let Formula::Judgment { inputs, .. } = self { inputs } else { &[] }
    }

    /// A part that is unset is left out.
    pub fn doc(&self, language: &Language, printer: &Printer) -> Doc {
        let mut doc = Doc::default();
        let symbol = |doc: &mut Doc, text: &str| {
            doc.space(Break::Together, Mark::default());
            doc.push(Role::Symbol, &format!("{text} "));
        };
        doc.open();
        match self {
            Formula::Judgment { judgment, inputs, outputs, bracketed } => {
                let (from, to) =
                    language.semantics.sorts_of(&language.grammar, *judgment).unwrap_or_default();
                let side = |terms: &[Term], sorts: &[SortId]| parts_doc(printer, terms, sorts, *bracketed);
                let relation = match judgment {
                    Judgment::Step => tokens::STEPS,
                    Judgment::BigStep => tokens::EVALUATES,
                    Judgment::Typing => tokens::COLON,
                    Judgment::Function(_) => tokens::EQUAL,
                };
                doc.append(&match *judgment {
                    Judgment::Typing => {
                        let context = inputs.get(1).filter(|context| !context.is_empty_collection());
                        let context = context.map_or_else(Doc::default, |own| {
                            context_doc(printer, own).with(Role::Plain, " ")
                        });
                        let proves = context.with(Role::Symbol, printer.math_token(tokens::PROVES));
                        proves.with(Role::Plain, " ").then(&printer.doc(&inputs[0]))
                    }
                    Judgment::Function(function) => {
                        let name = Doc::new(
                            Role::Meta,
                            &printer.letters(&language.grammar.functions[function].name),
                        );
                        name.with(Role::Plain, "(").then(&side(inputs, &from)).with(Role::Plain, ")")
                    }
                    _ => side(inputs, &from),
                });
                symbol(&mut doc, printer.math_token(relation));
                doc.append(&side(outputs, &to));
            }
            Formula::Related(left, relation, right) => {
                let (text, open, close) = match relation {
                    Relation::InDomain => (printer.choose("∈", "in"), "Dom(", ")"),
                    Relation::NotInDomain => (printer.choose("∉", "notin"), "Dom(", ")"),
                    Relation::Unequal => (printer.math_token(tokens::UNEQUAL), "", ""),
                    Relation::Equal => match language.grammar.meta_form(right) {
                        Some(MetaForm::Operator(Operator::Compare(_))) => ("=", "(", ")"),
                        _ => ("=", "", ""),
                    },
                };
                doc.append(&printer.doc(left));
                symbol(&mut doc, text);
                doc = doc.with(Role::Plain, open).then(&printer.doc(right)).with(Role::Plain, close);
            }
            Formula::Test(test) => doc.append(&printer.doc(test)),
        }
        doc.close();
        doc
    }
}

/// `x : int, y : bool`
pub fn context_doc(printer: &Printer, context: &Term) -> Doc {
    let Some(map) = context.as_map() else { return printer.doc(context) };
    let entry =
        |(key, ty): (Key, &Term)| printer.doc(&key.term()).with(Role::Symbol, " : ").then(&printer.doc(ty));
    joined(printer, &map.sorted().map(entry).collect::<Vec<_>>(), false)
}

fn parts_doc(printer: &Printer, terms: &[Term], sorts: &[SortId], bracketed: bool) -> Doc {
    let present = terms.iter().zip(sorts).filter(|(term, _)| term.is_set());
    let parts: Vec<Doc> =
        present.map(|(term, &sort)| printer.marked(term, Some(sort), Marks::default())).collect();
    joined(printer, &parts, bracketed)
}

/// The parts of a configuration between commas, in angle brackets if there are several.
pub(super) fn joined(printer: &Printer, parts: &[Doc], bracketed: bool) -> Doc {
    let bracketed = bracketed && parts.len() > 1;
    let mut doc = Doc::new(Role::Quiet, if bracketed { printer.choose("⟨", "<") } else { "" });
    doc.open();
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            doc.push(Role::Quiet, ",");
            doc.space(if index == 1 { Break::Together } else { Break::AsNeeded }, Mark::default());
        }
        doc.append(part);
    }
    doc.close();
    doc.with(Role::Quiet, if bracketed { printer.choose("⟩", ">") } else { "" })
}

pub(super) struct FormulaReader<'a> {
    pub reader: &'a Reader,
    pub semantics: &'a Semantics,
}

impl FormulaReader<'_> {
    pub fn sorter(&self) -> Sorter<'_> {
        Sorter { grammar: &self.reader.grammar, booleans: self.semantics.booleans.as_ref() }
    }

    fn diagnose(&self, fault: &Fault) -> Diagnostic {
        fault.diagnose(&self.reader.grammar).with_kind(Refusal::Rules)
    }

    fn shallow(&self, term: Term) -> Result<Term, Diagnostic> {
        if term.depth() <= DEEPEST_PATTERN {
            return Ok(term);
        }
        Err(Diagnostic::rules(format!("a term in a rule may nest {DEEPEST_PATTERN} levels"))
            .label(term.span(), "deeper than that"))
    }

    pub fn term(&self, phrase: Phrase, want: Want) -> Result<Term, Diagnostic> {
        self.shallow(self.reader.term(phrase, want).map_err(|fault| self.diagnose(&fault))?)
    }

    /// The leading parts of a configuration.
    pub fn parts(&self, phrase: Phrase, sorts: &[SortId]) -> Result<Vec<Term>, Diagnostic> {
        let wants: Vec<Want> = sorts.iter().map(|&sort| self.reader.grammar.want(sort)).collect();
        let parts = self.reader.configuration(phrase, &wants).map_err(|fault| self.diagnose(&fault))?;
        parts.into_iter().map(|part| self.shallow(part)).collect()
    }

    fn all_parts(&self, phrase: Phrase, sorts: &[SortId]) -> Result<Vec<Term>, Diagnostic> {
        let parts = self.parts(phrase, sorts)?;
        if parts.len() == sorts.len() {
            return Ok(parts);
        }
        let names: Vec<&str> = sorts.iter().map(|&sort| self.reader.grammar.sort_name(sort)).collect();
        Err(Diagnostic::rules(format!("this configuration lacks `{}`", names[parts.len()..].join(", ")))
            .label(phrase.span(), format!("{} of its {} parts", parts.len(), sorts.len()))
            .help(format!("a rule writes every part: `{}`", names.join(", "))))
    }

    fn sorts_of(&self, judgment: Judgment, phrase: Phrase) -> Result<(Vec<SortId>, Vec<SortId>), Diagnostic> {
        self.semantics.sorts_of(&self.reader.grammar, judgment).ok_or_else(|| {
            let example =
                if judgment == Judgment::Typing { "typing  Γ ⊢ e : T" } else { "big step  e ⇓ v" };
            Diagnostic::rules("this language has no such judgment")
                .label(phrase.span(), "used here")
                .help(format!("declare it under `semantics`, as in `{example}`"))
        })
    }

    pub fn formula(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        let find = |token| {
            phrase.tokens.iter().any(|own| own.tok == Tok::Word(token)).then(|| phrase.find(token).next())?
        };
        if let Some(at) = find(tokens::PROVES) {
            let (context, rest) = phrase.around(at);
            return self.typing(context, rest);
        }
        // A plain arrow is a step too, unless the language has it for its own.
        let plain =
            || find(tokens::ARROW).filter(|_| !self.reader.grammar.vocabulary.is_declared(tokens::ARROW));
        let step = find(tokens::STEPS).or_else(plain).map(|at| (Judgment::Step, at));
        if let Some((judgment, at)) =
            step.or_else(|| find(tokens::EVALUATES).map(|at| (Judgment::BigStep, at)))
        {
            let ((from, to), (left, right)) = (self.sorts_of(judgment, phrase)?, phrase.around(at));
            let bracketed = left.inside_brackets().is_some();
            let (inputs, outputs) = (self.all_parts(left, &from)?, self.all_parts(right, &to)?);
            return Ok(Formula::Judgment { judgment, inputs, outputs, bracketed });
        }
        if find(tokens::COLON).is_some()
            && self.semantics.typing.is_some_and(|typing| typing.context.is_none())
        {
            return self.typing(phrase.part(0..0), phrase);
        }
        self.condition(phrase)
    }

    fn typing(&self, context: Phrase, rest: Phrase) -> Result<Formula, Diagnostic> {
        let (from, to) = self.sorts_of(Judgment::Typing, rest)?;
        let want = |sort| self.reader.grammar.want(sort);
        let Some(colon) = rest.find(tokens::COLON).last() else {
            return Err(
                Diagnostic::rules("this judgment gives no type").label(rest.span(), "end it with `: TYPE`")
            );
        };
        let (subject, ty) = rest.around(colon);
        let mut inputs = vec![self.term(subject, want(from[0]))?];
        match from.get(1) {
            Some(&sort) => inputs.push(self.context(context, sort, to[0])?),
            None if context.tokens.is_empty() => {}
            None => {
                return Err(
                    Diagnostic::rules("typing has no context here").label(context.span(), "leave this out")
                );
            }
        }
        let outputs = vec![self.term(ty, want(to[0]))?];
        Ok(Formula::Judgment { judgment: Judgment::Typing, inputs, outputs, bracketed: false })
    }

    /// `Γ, x : T, …`
    fn context(&self, phrase: Phrase, sort: SortId, types: SortId) -> Result<Term, Diagnostic> {
        let (grammar, pieces) = (&self.reader.grammar, phrase.split(tokens::COMMA));
        let mut context = self.term(pieces[0], grammar.want(sort))?;
        for piece in &pieces[1..] {
            let Some(at) = piece.find(tokens::COLON).chain(piece.find(tokens::MAPS_TO)).next() else {
                return Err(Diagnostic::rules("expected `NAME : TYPE`")
                    .label(piece.span(), "this extends the context"));
            };
            let (name, ty) = piece.around(at);
            let kids = [context, self.term(name, Want::default())?, self.term(ty, grammar.want(types))?];
            context = self.shallow(grammar.meta_term(MetaForm::Extend, kids, phrase.span()))?;
        }
        Ok(context)
    }

    /// `f(PATTERN, …) = RESULT`
    pub fn equation(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        let grammar = &self.reader.grammar;
        let wrong = || {
            Diagnostic::rules("expected an equation of a declared function")
                .label(phrase.span(), "here")
                .help("declare `f : SORT -> SORT`, then write `f(PATTERN) = RESULT`")
        };
        let (left, right) = phrase.around(phrase.find(tokens::EQUAL).next().ok_or_else(wrong)?);
        let name = left.tokens.first().map_or("", |token| &left.source.text[token.range()]);
        let function = grammar.function_named(name).ok_or_else(wrong)?;
        let call = self.term(left, Want::any(Family::Math))?;
        let (Some(MetaForm::Call), [_, arguments]) = (grammar.meta_form(&call), call.kids()) else {
            return Err(wrong());
        };
        let outputs = vec![self.side(right, Some(grammar.functions[function].result))?];
        let inputs = arguments.items().cloned().collect();
        Ok(Formula::Judgment { judgment: Judgment::Function(function), inputs, outputs, bracketed: false })
    }

    fn condition(&self, phrase: Phrase) -> Result<Formula, Diagnostic> {
        let text = |index: usize| &phrase.source.text[phrase.tokens[index].range()];
        let domain = outermost(phrase.tokens)
            .map(|(at, _)| at)
            .find(|&at| at > 0 && text(at).eq_ignore_ascii_case("dom"));
        if let Some(at) = domain {
            let relation = match phrase.tokens[at - 1].tok.word() {
                Some(tokens::NOT_MEMBER) => Relation::NotInDomain,
                word if word == Some(tokens::MEMBER) || text(at - 1) == "in" => Relation::InDomain,
                _ => {
                    return Err(
                        Diagnostic::rules("expected `∈` or `∉` before `Dom`").label(phrase.span(), "here")
                    );
                }
            };
            let collection = self.term(phrase.around(at).1, Want::any(Family::Math))?;
            return Ok(Formula::Related(self.side(phrase.around(at - 1).0, None)?, relation, collection));
        }
        let all = |wanted: [TokenId; 2]| {
            wanted.into_iter().flat_map(|token| phrase.find(token)).collect::<Vec<_>>()
        };
        let equations = all([tokens::EQUAL, tokens::UNEQUAL]);
        // `b = b1 ∧ b2` gives `b` a value, while `n = 0 ∨ n > 9` is one test.
        let gives_boolean = matches!(phrase.tokens.first().map(|token| token.tok), Some(Tok::Meta(sort, _)) if self.sorter().is_boolean(sort));
        let defines = gives_boolean && equations == [1];
        let one_test = !defines && !all([tokens::AND, tokens::OR]).is_empty();
        let Some(&at) = equations.iter().min().filter(|_| !one_test) else {
            let note = "a premise is a judgment or a side condition, and premises on one line are three spaces apart";
            return self
                .term(phrase, Want::any(Family::Math))
                .map(Formula::Test)
                .map_err(|error| error.note(note));
        };
        let (left, right) = phrase.around(at);
        let left = self.side(left, None)?;
        let right = self.side(right, self.sorter().sort_of(&left))?;
        let relation = if phrase.tokens[at].is(tokens::EQUAL) { Relation::Equal } else { Relation::Unequal };
        Ok(Formula::Related(left, relation, right))
    }

    /// One side of an equation: arithmetic if it can be, or else a term, a type or a list.
    pub fn side(&self, phrase: Phrase, likely: Option<SortId>) -> Result<Term, Diagnostic> {
        let (grammar, sorter) = (&self.reader.grammar, self.sorter());
        let lists =
            grammar.sort_ids().filter(|&sort| matches!(grammar.sort(sort).domain, Domain::List { .. }));
        let families = [Family::Terms, Family::Types].map(Want::any);
        let wants = likely
            .into_iter()
            .map(|sort| grammar.want(sort))
            .chain(families)
            .chain(lists.map(|sort| grammar.want(sort)));
        let (mut ill_sorted, mut furthest) = (None, None::<Fault>);
        for want in std::iter::once(Want::any(Family::Math)).chain(wants) {
            match self.reader.term(phrase, want) {
                Ok(term) => {
                    let term = self.shallow(match likely {
                        Some(sort) => grammar.coerce(term, sort)?,
                        None => term,
                    })?;
                    match sorter.has_some_sort(&term) {
                        Ok(()) => return Ok(term),
                        Err(error) => ill_sorted = ill_sorted.or(Some(error)),
                    }
                }
                Err(fault) => {
                    furthest = furthest.filter(|known| known.progress() >= fault.progress()).or(Some(fault))
                }
            }
        }
        Err(ill_sorted
            .or(furthest.map(|fault| self.diagnose(&fault)))
            .unwrap_or(Diagnostic::rules("expected a term")))
    }
}
