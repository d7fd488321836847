//! What a call is, worked out from the rules.
//!
//! A form is a call if one of its step rules takes a function apart. The rule `(fn x => e) v ⟶ {v/x} e` does that
//! to the first operand of `e e`, so `e e` is a call and its first operand is the callee.

use super::clause::{Clause, Pattern};
use super::{JudgmentId, Language, Places};
use crate::term::{Kind, Signature, Symbol, Term};

/// By kind: which operand is the callee, if the form is a call.
pub(super) fn callees(signature: &Signature, clauses: &[Clause]) -> Vec<Option<usize>> {
    let binds = |kind: Kind| !signature.shape(kind).bindings.is_empty();
    let is_function = |operand: &Pattern| operand.head().is_some_and(binds);
    let mut callees = vec![None; signature.shapes.len()];
    for clause in clauses {
        if clause.judgment != JudgmentId::STEP {
            continue;
        }
        let redex = match clause.inputs.subject() {
            Pattern::Split(split) => &split.inside,
            subject => subject,
        };
        // A form that binds a name itself, as `let rec` does, defines the function that it takes apart.
        if let Pattern::Node(kind, operands) = redex.shape()
            && !binds(*kind)
            && let Some(callee) = operands.iter().position(is_function)
        {
            callees[kind.index()] = Some(callee);
        }
    }
    callees
}

impl Language {
    pub fn has_calls(&self) -> bool {
        self.callees.iter().any(Option::is_some)
    }

    /// Which operand of this form is the function that it calls.
    #[inline]
    pub fn callee_of(&self, kind: Kind) -> Option<usize> {
        self.callees[kind.index()]
    }

    /// The name of the function that this redex calls. A named term that steps by itself, as `fix` does, is
    /// its own call.
    pub fn called_by(&self, redex: &Term) -> Option<Symbol> {
        let callee = || redex.kids().get(self.callee_of(redex.kind())?);
        redex.defined_name().or_else(|| callee()?.defined_name())
    }

    /// The way down to the call with all its arguments, if the redex at `path` begins the call of a named
    /// function. In `1 + add 2 3` the redex is `add 2`, and the whole call is `add 2 3`.
    pub fn whole_call<'p>(&self, term: &Term, path: &'p [usize]) -> Option<&'p [usize]> {
        let mut start = 0;
        let mut inner = term;
        for (level, &operand) in path.iter().enumerate() {
            if self.callee_of(inner.kind()) != Some(operand) {
                start = level + 1;
            }
            inner = inner.at(&[operand])?;
        }
        self.called_by(inner).map(|_| &path[..start])
    }
}
