//! Search-based type error messages (Lerner and others, 2007): small edits are made to an ill-typed program,
//! and the type checker is asked about each.
//!
//! In `map [1, 2] double`, inference can only say that a list stands where a function is due. The search swaps
//! the two arguments, finds that `map double [1, 2]` has a type, and says so. An edit is named only after the
//! whole program has been typed with it, and the sentence claims no more than that.

use std::ops::Range;

use super::trial::{Rewrites, Site, TypingTrial, gap, type_of_gap};
use crate::base::words::clipped;
use crate::base::{Note, Span};
use crate::explain::hints::{self, Scene};
use crate::grammar::Part;
use crate::language::clause::Pattern;
use crate::language::hints::{HintEdit, TermHint};
use crate::term::{Kind, Origin, Symbol, Term};

/// The arguments of a longer call are left in their order.
const MOST_ARGUMENTS: usize = 5;

pub struct EditSearch<'a> {
    pub(super) trial: TypingTrial<'a>,
    /// The place that the typing stopped at.
    pub(super) fault: Span,
    /// Every subterm, the nearest to the fault first.
    pub(super) sites: Vec<Site<'a>>,
    /// The form that is two terms side by side, if the language has one.
    pub(super) application: Option<Kind>,
}

/// A function with all the arguments that it is given: `f` and then `x`, `y` for `f x y`.
struct Call<'s, 't> {
    site: &'s Site<'t>,
    function: &'t Term,
    arguments: Vec<Term>,
}

/// The kinds of hints that offer an edit. The more terms one fits, the likelier it is to work by chance.
#[derive(Clone, Copy, PartialEq, Eq)]
enum HintReach {
    OneForm,
    Probe,
    AnyTerm,
}

pub(super) fn distance(one: Range<usize>, other: Range<usize>) -> usize {
    one.start
        .saturating_sub(other.end)
        .max(other.start.saturating_sub(one.end))
}

pub fn is_constant(term: &Term) -> bool {
    term.kids().is_empty() && term.as_name().is_none()
}

pub(super) fn repaired(advice: Note, code: String) -> Note {
    Note::Repaired {
        advice: advice.into(),
        code,
    }
}

impl<'a> EditSearch<'a> {
    pub fn new(trial: TypingTrial<'a>, fault: Span) -> Self {
        let language = trial.language;
        let (grammar, signature) = (&language.grammar, language.signature());
        let mut sites = Vec::new();
        let mut pending = vec![Site {
            path: vec![],
            term: trial.program,
        }];
        while let Some(site) = pending.pop() {
            pending.extend(signature.uses(site.term).map(|(index, term)| Site {
                path: [&site.path[..], &[index]].concat(),
                term,
            }));
            if signature.is(site.term, language.semantics.term_sort()) {
                sites.push(site);
            }
        }
        sites.sort_by_key(|site| {
            let range = site.term.span().range();
            (distance(range.clone(), fault.range()), range.len())
        });
        let is_slot = |part| matches!(part, Part::Slot { .. });
        let is_application = |&kind: &Kind| matches!(&grammar.form(kind).pieces[..], [left, right] if is_slot(left.part) && is_slot(right.part));
        EditSearch {
            application: grammar.object_forms().find(is_application),
            trial,
            fault,
            sites,
        }
    }

    /// An edit that the rule file offers for one form.
    pub fn hinted(&self) -> Option<Note> {
        self.by_hints(HintReach::OneForm)
    }

    /// An edit that seldom gives a program a type by chance, since it keeps nearly all that was written.
    pub fn of_structure(&self) -> Option<Note> {
        self.brackets_put_in()
            .or_else(|| self.brackets_taken_out())
            .or_else(|| self.calls().find_map(|call| self.other_order(&call)))
            .or_else(|| self.calls().find_map(|call| self.one_argument_more(&call)))
            .or_else(|| self.calls().find_map(|call| self.one_argument_less(&call)))
    }

    /// An edit that changes what one operator does.
    pub fn of_operator(&self) -> Option<Note> {
        let swapped = || {
            self.sites
                .iter()
                .find_map(|site| self.swapped_operands(site))
        };
        self.by_hints(HintReach::Probe).or_else(swapped)
    }

    /// An edit that is worth naming only if nothing better is known.
    pub fn possible(&self) -> Option<Note> {
        self.unused_name()
            .or_else(|| self.other_annotation())
            .or_else(|| self.by_hints(HintReach::AnyTerm))
    }

    /// A declared type that is all that stands in the way, however far from it the typing stopped.
    pub fn other_annotation(&self) -> Option<Note> {
        let language = self.trial.language;
        self.sites.iter().find_map(|site| {
            let mut kids = site.term.kids().iter().enumerate();
            kids.find_map(|(index, declared)| {
                if !declared.kind().is_form() || !language.signature().is_type(declared.kind()) {
                    return None;
                }
                let path = [&site.path[..], &[index]].concat();
                let changed = self.trial.with(&vec![(
                    Site {
                        path,
                        term: declared,
                    },
                    type_of_gap(),
                )]);
                let ty = self.trial.typing(&changed)?;
                Some(Note::TypedWithOtherAnnotation {
                    declared: language.brief(declared),
                    ty: language.brief(&ty),
                })
            })
        })
    }

    /// The one constant, if there is just one, whose type is all that stands in the way.
    pub fn other_constant(&self) -> Option<Note> {
        let constants = self
            .sites
            .iter()
            .map(|site| site.term)
            .filter(|term| is_constant(term));
        let mut culprits = constants.filter_map(|term| Some((term, self.type_in_place_of(term)?)));
        let (term, ty) = culprits.next().filter(|_| culprits.next().is_none())?;
        let (line, _) = self.trial.source.position(term.span().start as usize);
        Some(Note::TypedWithOtherConstant {
            term: self.trial.language.brief(term),
            line: line.to_string(),
            ty: self.trial.language.brief(&ty),
        })
    }

    /// The type with which another term in place of this one would give the program a type.
    pub fn type_in_place_of(&self, term: &Term) -> Option<Term> {
        let site = self
            .sites
            .iter()
            .find(|site| site.term.span() == term.span() && site.term == term)?;
        self.trial
            .typing(&self.trial.with(&vec![(site.clone(), gap())]))
    }

    /// The mended code and the type of its gap, if the program has a type with these changes.
    fn attempt(&self, changes: &Rewrites) -> Option<(String, Term)> {
        let type_of_gap = self.trial.typing(&self.trial.with(changes))?;
        Some((self.trial.mended_code(changes)?, type_of_gap))
    }

    fn code_with(&self, site: &Site<'a>, new: Term) -> Option<String> {
        Some(self.attempt(&vec![(site.clone(), new)])?.0)
    }

    /// Each hint is tried at one place, and then at all that it fits, since a habit is seldom kept to one.
    fn by_hints(&self, wanted: HintReach) -> Option<Note> {
        let language = self.trial.language;
        let all = language.hints().terms.iter();
        all.filter(|hint| reach(hint) == Some(wanted))
            .find_map(|hint| {
                let mut fitting = Vec::new();
                for site in &self.sites {
                    let scene = Scene {
                        terms: vec![site.term],
                        ..Scene::default()
                    };
                    fitting.extend(hints::apply(language, hint, &scene).and_then(|applied| {
                        Some(((site.clone(), applied.replacement?), applied.message))
                    }));
                }
                let advice = |changes: Rewrites, message: &Note| {
                    let (code, _) = self.attempt(&changes)?;
                    Some(match wanted {
                        HintReach::Probe => message.clone(),
                        HintReach::OneForm | HintReach::AnyTerm => repaired(message.clone(), code),
                    })
                };
                let mut singly = fitting.iter();
                singly
                    .find_map(|(change, message)| advice(vec![change.clone()], message))
                    .or_else(|| {
                        let (_, message) = fitting
                            .first()
                            .filter(|_| fitting.len() > 1 && wanted != HintReach::AnyTerm)?;
                        advice(
                            outermost(fitting.iter().map(|(change, _)| change.clone()).collect()),
                            message,
                        )
                    })
            })
    }

    /// A name alone counts too, as a call with no arguments.
    fn calls(&self) -> impl Iterator<Item = Call<'_, 'a>> {
        self.sites.iter().filter_map(|site| {
            let application = self.application?;
            let is_applied = site.path.split_last().is_some_and(|(&index, above)| {
                index == 0 && self.trial.program.at(above).map(Term::kind) == Some(application)
            });
            let mut function = site.term;
            let mut arguments = Vec::new();
            while function.kind() == application {
                arguments.insert(0, function.kids()[1].clone());
                function = &function.kids()[0];
            }
            let is_call = !arguments.is_empty() || function.as_name().is_some();
            (is_call && !is_applied && arguments.len() <= MOST_ARGUMENTS).then_some(Call {
                site,
                function,
                arguments,
            })
        })
    }

    fn applied(&self, function: &Term, arguments: &[Term]) -> Option<Term> {
        let (signature, kind) = (self.trial.language.signature(), self.application?);
        let apply = |function, argument: &Term| {
            signature.build(
                kind,
                [function, argument.clone()].into_iter().collect(),
                Origin::default(),
            )
        };
        Some(arguments.iter().fold(function.clone(), apply))
    }

    /// Two arguments are swapped, or one is moved past the others.
    fn other_order(&self, call: &Call<'_, 'a>) -> Option<Note> {
        let count = call.arguments.len();
        let pairs = (0..count).flat_map(|first| (first + 1..count).map(move |last| (first, last)));
        let mut orders = pairs.flat_map(|(first, last)| {
            let [mut swapped, mut left, mut right] = [(); 3].map(|()| call.arguments.clone());
            swapped.swap(first, last);
            left[first..=last].rotate_left(1);
            right[first..=last].rotate_right(1);
            [swapped, left, right]
        });
        let code = orders
            .find_map(|order| self.code_with(call.site, self.applied(call.function, &order)?))?;
        let function = self.trial.language.brief(call.function);
        Some(repaired(Note::TypedInOtherOrder { function }, code))
    }

    fn swapped_operands(&self, site: &Site<'a>) -> Option<Note> {
        let signature = self.trial.language.signature();
        let [left, right] = site.term.kids() else {
            return None;
        };
        if signature.is_binder(site.term) {
            return None;
        }
        let code = self.code_with(
            site,
            signature.rebuild(site.term, [right.clone(), left.clone()]),
        )?;
        let [left, right] = [left, right].map(|operand| clipped(&operand.span().text()));
        Some(repaired(Note::TypedWhenSwapped { left, right }, code))
    }

    fn one_argument_more(&self, call: &Call<'_, 'a>) -> Option<Note> {
        let language = self.trial.language;
        let with_gap =
            |index| [&call.arguments[..index], &[gap()], &call.arguments[index..]].concat();
        let mut candidates: Vec<Vec<Term>> = (0..=call.arguments.len()).map(with_gap).collect();
        // Of `power b n`, the call `power (n - 1)` lacks the first argument, though types cannot tell.
        let parameters = self.parameters_of(call.function);
        // A parameter that stands alone could be given any type, and so an argument would fit it by chance.
        let is_of_session = |name| language.signature().is_free(name, self.trial.program);
        if call.arguments.is_empty()
            && parameters.is_empty()
            && !call.function.as_name().is_some_and(is_of_session)
        {
            return None;
        }
        candidates.sort_by_key(|arguments| {
            let pairs = parameters.iter().zip(arguments);
            pairs
                .filter(|(name, argument)| language.signature().is_free(**name, argument))
                .count()
        });
        candidates.into_iter().rev().find_map(|arguments| {
            let longer = self.applied(call.function, &arguments)?;
            let (code, ty) = self.attempt(&vec![(call.site.clone(), longer)])?;
            let function = language.brief(call.function);
            let advice = match ty.as_unknown() {
                Some(_) => Note::TypedWithArgument { function },
                None => Note::TypedWithArgumentOfType {
                    function,
                    ty: language.brief(&ty),
                },
            };
            Some(repaired(advice, code))
        })
    }

    fn one_argument_less(&self, call: &Call<'_, 'a>) -> Option<Note> {
        let language = self.trial.language;
        let count = call.arguments.len();
        // Dropping an argument also hides one of the wrong type. Then the count was right, as a gap there shows.
        if count < 2
            || call
                .arguments
                .iter()
                .any(|argument| self.type_in_place_of(argument).is_some())
        {
            return None;
        }
        (0..count).rev().find_map(|index| {
            let mut arguments = call.arguments.clone();
            let argument = clipped(&arguments.remove(index).span().text());
            let code = self.code_with(call.site, self.applied(call.function, &arguments)?)?;
            let function = language.brief(call.function);
            Some(repaired(
                Note::TypedWithoutArgument { function, argument },
                code,
            ))
        })
    }

    /// The names that are bound around the site for a part of the program that never uses them.
    fn unused_at(&self, site: &Site) -> Vec<Symbol> {
        let signature = self.trial.language.signature();
        let mut unused = Vec::new();
        let mut term = self.trial.program;
        for &index in &site.path {
            let Some(scope) = term.at(&[index]) else {
                break;
            };
            let is_unused =
                |name: &Symbol| !signature.is_free(*name, scope) && !name.text().starts_with('_');
            unused.extend(signature.bound_in(term, index).filter(is_unused));
            term = scope;
        }
        unused
    }

    /// A name that is never used was probably meant to be: in place of another, or as the function of a call.
    pub fn unused_name(&self) -> Option<Note> {
        let with = |new: &dyn Fn(Term, &Term) -> Option<Term>| {
            let mut variables = self
                .sites
                .iter()
                .filter(|site| site.term.as_name().is_some());
            variables.find_map(|site| {
                self.unused_at(site).into_iter().rev().find_map(|name| {
                    let code = self.code_with(site, new(Term::name(name), site.term)?)?;
                    Some(repaired(
                        Note::TypedWithUnusedName {
                            name: name.to_string(),
                        },
                        code,
                    ))
                })
            })
        };
        let called = with(&|unused, used| self.applied(&unused, std::slice::from_ref(used)));
        called.or_else(|| with(&|unused, _| Some(unused)))
    }

    /// The undefined name is made one more parameter of the function around it, if that function's calls give
    /// it an argument too many.
    pub fn one_parameter_more(&self, name: &Term) -> Option<Note> {
        let language = self.trial.language;
        let signature = language.signature();
        let usage = self
            .sites
            .iter()
            .find(|site| site.term.span() == name.span())?;
        let uses = self.sites.iter().filter(|site| site.term == name);
        if self
            .trial
            .typing(
                &self
                    .trial
                    .with(&uses.map(|site| (site.clone(), gap())).collect()),
            )
            .is_some()
        {
            return None;
        }
        let mut around = self
            .sites
            .iter()
            .filter(|site| usage.path.starts_with(&site.path));
        around.find_map(|site| {
            let [binding] = &signature.shape(site.term.kind()).bindings[..] else {
                return None;
            };
            let renamed = signature.replace_at(site.term, &[binding.name], name);
            let after = signature.replace_at(site.term, &[binding.scope], &renamed);
            let before = signature.replace_at(&renamed, &[binding.scope], site.term);
            let typing = |function| {
                self.trial
                    .typing(&self.trial.with(&vec![(site.clone(), function)]))
            };
            [after, before].into_iter().find_map(typing)?;
            Some(Note::TypedWithParameter {
                name: language.brief(name),
            })
        })
    }

    /// The parameters that the program's definition of this function has, in order.
    fn parameters_of(&self, function: &Term) -> Vec<Symbol> {
        let signature = self.trial.language.signature();
        let defines =
            |term: &&Term| signature.is_binder(term) && term.kids().first() == Some(function);
        let definition = self.sites.iter().map(|site| site.term).find(defines);
        let first =
            definition.and_then(|term| term.kids().iter().find(|kid| signature.is_binder(kid)));
        let nested = std::iter::successors(first, |term| {
            term.kids().last().filter(|body| body.kind() == term.kind())
        });
        nested
            .filter_map(|term| term.kids().first()?.as_name())
            .collect()
    }
}

/// `None` for a hint that offers no edit.
fn reach(hint: &TermHint) -> Option<HintReach> {
    let has_form = |(_, pattern): &(_, Pattern)| matches!(pattern.shape(), Pattern::Node(..));
    Some(match hint.replacement.as_ref()? {
        HintEdit::Probe(_) => HintReach::Probe,
        HintEdit::Advised(_) if hint.clues.iter().any(has_form) => HintReach::OneForm,
        HintEdit::Advised(_) => HintReach::AnyTerm,
    })
}

/// The changes that lie inside no other, from the left.
fn outermost(mut changes: Rewrites) -> Rewrites {
    changes.sort_by(|(one, _), (other, _)| one.path.cmp(&other.path));
    changes.dedup_by(|(inner, _), (outer, _)| inner.path.starts_with(&outer.path));
    changes
}
