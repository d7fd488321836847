//! A function takes the result of its first equation that applies. Here each equation is made to say so itself.

use super::{Reading, Rule};
use crate::proofs::checker::{Branch, Sequent};
use crate::proofs::logic::{Atom, Predicate, Statement, Substitution};

/// An equation that would need more statements than this is left as it is.
const MOST_STATEMENTS: usize = 16;

/// What holds when both equations apply to the same inputs, of which there are so many. `None` if they never do.
fn overlap(equation: &Statement, earlier: &Rule, inputs: usize) -> Option<Branch> {
    let sequent = Sequent::of(equation);
    let earlier = earlier
        .statement
        .instance(&Substitution::default(), sequent.next);
    let pairs = equation
        .head()?
        .arguments
        .iter()
        .zip(&earlier.head()?.arguments[..inputs]);
    let same_inputs = pairs.map(|(ours, theirs)| Predicate::Equal.of(&[ours, theirs]));
    let atoms = same_inputs
        .chain(earlier.premises.iter().cloned())
        .collect();
    let both = sequent.assume(0, earlier.variables.clone(), atoms)?;
    (!both.sequent.is_absurd()).then_some(both)
}

/// The equation once for each way in which the earlier one can fail. `None` if the logic cannot say that, which it
/// can when the earlier one only adds tests, or asks for particular integers.
fn excluding(equation: &Statement, earlier: &Rule, inputs: usize) -> Option<Vec<Statement>> {
    let Some(both) = overlap(equation, earlier, inputs) else {
        return Some(vec![equation.clone()]);
    };
    if !both.introduced.is_empty() || matches!(earlier.reading, Reading::Unread(_)) {
        return None;
    }
    let particular = both.equations.0.iter();
    let particular =
        particular.map(|(variable, term)| Predicate::Equal.of(&[&(*variable).into(), term]));
    let conditions: Vec<Atom> = particular.chain(both.added).collect();
    let mut statements = Vec::new();
    for condition in conditions {
        let failing = condition.negation()?;
        if failing.predicate == Predicate::Equal {
            let solved = Sequent::of(equation).assume(0, vec![], vec![failing]);
            statements.extend(solved.and_then(|solved| {
                Some(Statement::rule(
                    solved.sequent.hypotheses,
                    solved.equations.atom(equation.head()?),
                ))
            }));
        } else {
            let premises = [&equation.premises[..], &[failing]].concat();
            statements.push(Statement::rule(premises, equation.head()?.clone()));
        }
    }
    Some(statements)
}

/// Statements that hold just where `equation` applies and none of `earlier` does, if there are such.
pub fn in_order(equation: &Statement, earlier: &[Rule], inputs: usize) -> Option<Vec<Statement>> {
    let predicate = equation.head()?.predicate;
    let mut statements = vec![equation.clone()];
    for rule in earlier
        .iter()
        .filter(|rule| rule.conclusion().predicate == predicate)
    {
        let each = statements
            .iter()
            .map(|statement| excluding(statement, rule, inputs));
        statements = each.collect::<Option<Vec<_>>>()?.concat();
        if statements.len() > MOST_STATEMENTS {
            return None;
        }
    }
    Some(statements)
}
