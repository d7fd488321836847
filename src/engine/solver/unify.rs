//! What is known of the unknown types.

use std::rc::Rc;

use rpds::RedBlackTreeMap;

use crate::base::deeper;
use crate::term::{Kind, Memo, RuleId, Signature, Term};

/// The cache keeps both types alive, so that no other can take their addresses.
type Unified = Memo<(usize, usize), (bool, [Term; 2])>;

/// Persistent, so that each branch of a search keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Unifier {
    known: RedBlackTreeMap<u32, Term>,
    /// If it is set, equations are only gathered, as the course's `collect` does, and none is solved.
    gathered: Option<Rc<Gathered>>,
}

/// Two types that a rule needs to be the same.
#[derive(Clone, Debug)]
pub struct Equation {
    pub found: Term,
    pub wanted: Term,
    pub rule: RuleId,
}

#[derive(Clone, Debug)]
struct Gathered {
    equations: Vec<Equation>,
    /// The rule that is at work.
    rule: RuleId,
}

/// A unifier, and the means to make new unknowns.
pub struct Unknowns<'a> {
    pub unifier: &'a mut Unifier,
    /// How many there are. All the branches of a search share it, so that no two take the same number.
    pub count: &'a mut u32,
}

impl Unknowns<'_> {
    pub fn fresh(&mut self) -> Term {
        *self.count += 1;
        Term::unknown(*self.count)
    }

    pub fn in_place_of_blanks(&mut self, signature: &Signature, ty: &Term) -> Term {
        // A type that a rule has built has no blanks, and may be exponentially large.
        if ty.origin().rule().is_some() {
            return ty.clone();
        }
        signature.rewrite(ty, &mut |part| match part.kind() {
            Kind::BLANK => Some(self.fresh()),
            _ if part.is_open() => None,
            _ => Some(part.clone()),
        })
    }
}

impl Unifier {
    pub fn gathering() -> Unifier {
        Unifier {
            gathered: Some(Rc::new(Gathered {
                equations: vec![],
                rule: RuleId(0),
            })),
            ..Unifier::default()
        }
    }

    pub fn is_gathering(&self) -> bool {
        self.gathered.is_some()
    }

    pub fn equations(&self) -> &[Equation] {
        self.gathered
            .as_ref()
            .map_or(&[], |gathered| &gathered.equations)
    }

    pub(super) fn set_rule(&mut self, rule: RuleId) {
        if let Some(gathered) = &mut self.gathered {
            Rc::make_mut(gathered).rule = rule;
        }
    }

    /// What is known once the equations that were gathered are solved, as far as they can be.
    pub(super) fn with_equations_solved(&self, signature: &Signature) -> Unifier {
        let mut solved = Unifier {
            known: self.known.clone(),
            gathered: None,
        };
        for equation in self.equations() {
            solved.unify(signature, &equation.found, &equation.wanted);
        }
        solved
    }

    pub fn is_same(&self, other: &Unifier) -> bool {
        let knows_same =
            (self.known.is_empty() && other.known.is_empty()) || self.known.ptr_eq(&other.known);
        knows_same && self.equations().len() == other.equations().len()
    }

    /// Follows the unknown at the root, and no other.
    pub fn head<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(known) = term.as_unknown().and_then(|number| self.known.get(&number)) {
            term = known;
        }
        term
    }

    /// With every known unknown replaced, in a type or in the types of a context.
    pub fn resolve(&self, signature: &Signature, term: &Term) -> Term {
        self.resolve_once(signature, term, &mut Memo::default())
    }

    fn resolve_once(
        &self,
        signature: &Signature,
        term: &Term,
        memo: &mut Memo<usize, Term>,
    ) -> Term {
        let term = self.head(term);
        if self.known.is_empty() || !term.is_open() {
            return term.clone();
        }
        memo.recall(term.identity(), |memo| {
            deeper(|| {
                signature.rebuild(
                    term,
                    term.parts()
                        .map(|part| self.resolve_once(signature, part, memo)),
                )
            })
        })
    }

    fn occurs(&self, unknown: u32, term: &Term, memo: &mut Memo<usize, bool>) -> bool {
        let term = self.head(term);
        let below =
            |memo: &mut _| deeper(|| term.parts().any(|kid| self.occurs(unknown, kid, memo)));
        term.as_unknown() == Some(unknown)
            || (term.is_open() && memo.recall(term.identity(), below))
    }

    /// Makes an unknown that has no value stand for `ty`, unless it occurs there.
    pub fn assign(&mut self, unknown: &Term, ty: &Term) -> bool {
        let free = unknown
            .as_unknown()
            .filter(|&number| !self.occurs(number, ty, &mut Memo::default()));
        free.map(|number| self.known.insert_mut(number, ty.clone()))
            .is_some()
    }

    /// On failure some unknowns may have been given values; callers drop the unifier.
    pub fn unify(&mut self, signature: &Signature, a: &Term, b: &Term) -> bool {
        if let Some(gathered) = &mut self.gathered
            && signature.is_type(a.kind())
        {
            let Gathered { equations, rule } = Rc::make_mut(gathered);
            equations.push(Equation {
                wanted: a.clone(),
                found: b.clone(),
                rule: *rule,
            });
            return true;
        }
        self.unify_once(signature, a, b, &mut Memo::default())
    }

    fn unify_once(
        &mut self,
        signature: &Signature,
        a: &Term,
        b: &Term,
        memo: &mut Unified,
    ) -> bool {
        let a = self.head(a).clone();
        let b = self.head(b).clone();
        // The newer of two unknowns takes the older, which keeps their chains short.
        let (a, b) = if a.as_unknown() < b.as_unknown() {
            (b, a)
        } else {
            (a, b)
        };
        if a.is_same(&b) || a.kind() == Kind::BLANK || b.kind() == Kind::BLANK {
            return true;
        }
        match a.as_unknown() {
            Some(_) => self.assign(&a, &b),
            None if !a.is_open() && !b.is_open() => signature.alpha_equal(&a, &b),
            None if a.kind() != b.kind() || a.kind() == Kind::GENERIC => false,
            None => {
                let by_parts = |memo: &mut Unified| {
                    let unified =
                        signature
                            .parts_named_alike(&a, &b)
                            .is_some_and(|[ours, theirs]| {
                                let mut pairs = ours.iter().zip(&theirs);
                                deeper(|| {
                                    pairs.all(|(a, b)| self.unify_once(signature, a, b, memo))
                                })
                            });
                    (unified, [a.clone(), b.clone()])
                };
                memo.recall(a.identity().zip(b.identity()), by_parts).0
            }
        }
    }
}
