//! Terms and statements of the logic in Coq's syntax.

use super::identifiers::{self, Globals};
use crate::grammar::Comparison;
use crate::proofs::logic::{
    Alternative, Atom, Class, Function, Head, Predicate, Schema, Statement, Variable,
};
use crate::proofs::names::Names;
use crate::proofs::theory::BLANK;
use crate::term::Arithmetic;

#[derive(Clone, Copy)]
pub struct Formulas<'a> {
    pub globals: &'a Globals,
    pub names: &'a Names,
}

fn type_of(class: Class) -> &'static str {
    match class {
        Class::Term => "term",
        Class::Integer => "Z",
        Class::Name => "string",
        Class::Location => "nat",
    }
}

/// `unit` stands for no parts at all.
pub fn joined(parts: &[String], connective: &str, unit: &str) -> String {
    if parts.is_empty() {
        unit.to_owned()
    } else {
        parts.join(connective)
    }
}

/// The name of a predicate that is the same in every language.
pub fn fixed_name(predicate: Predicate) -> &'static str {
    match predicate {
        Predicate::Included => "included",
        Predicate::StoreTyped => "store_typed",
        Predicate::Closed => "closed",
        Predicate::AllTyped => "all_typed",
        Predicate::Alike => "alike",
        Predicate::Unalike => "unalike",
        Predicate::Maps => "maps",
        Predicate::Absent => "absent",
        Predicate::Fresh => "lowest_free",
        Predicate::At => "has_at",
        Predicate::Dropped => "drops",
        Predicate::Substituted => "substituted",
        Predicate::Computes => "equals",
        Predicate::Equal => "=",
        Predicate::Unequal => "<>",
        Predicate::Compare(Comparison::Less) => "<",
        Predicate::Compare(Comparison::AtMost) => "<=",
        Predicate::Compare(Comparison::Greater) => ">",
        Predicate::Compare(_) => ">=",
        // One that has no rule at all.
        Predicate::Judgment(_) | Predicate::Sort(_) | Predicate::Excused | Predicate::Holds => {
            "underivable"
        }
    }
}

impl Formulas<'_> {
    pub fn variable(&self, variable: Variable) -> String {
        identifiers::variable(&self.names.get(variable))
    }

    pub fn variables(&self, variables: &[Variable]) -> Vec<String> {
        variables
            .iter()
            .map(|&variable| self.variable(variable))
            .collect()
    }

    /// `(e1 e2 : term) (n : Z)`
    pub fn binders(&self, variables: &[Variable]) -> String {
        let group = |same: &[Variable]| {
            format!(
                "({} : {})",
                self.variables(same).join(" "),
                type_of(same[0].class)
            )
        };
        let groups: Vec<String> = variables
            .chunk_by(|one, next| one.class == next.class)
            .map(group)
            .collect();
        groups.join(" ")
    }

    pub fn applied(&self, head: &str, arguments: &[Schema]) -> String {
        let arguments = arguments
            .iter()
            .map(|argument| format!(" {}", self.term(argument)));
        head.to_owned() + &arguments.collect::<String>()
    }

    /// In brackets unless it is one word.
    pub fn term(&self, term: &Schema) -> String {
        let (head, kids) = match term {
            Schema::Variable(variable) => return self.variable(*variable),
            Schema::Numeral(value) if **value < 0.into() => return format!("({value})"),
            Schema::Numeral(value) => return value.to_string(),
            Schema::Node(head, kids) => (*head, kids),
        };
        let infix =
            |symbol: &str| format!("({} {symbol} {})", self.term(&kids[0]), self.term(&kids[1]));
        let name = match head {
            BLANK => "Blank",
            Head::Form(kind) => self.globals.form(kind),
            Head::Leaf(Class::Name) => "Name",
            Head::Leaf(Class::Location) => "Loc",
            Head::Leaf(_) => "Int",
            Head::Nil | Head::Function(Function::Any(Class::Term)) => "Nil",
            Head::Cons => "Cons",
            Head::Function(Function::Arithmetic(Arithmetic::Add)) => return infix("+"),
            Head::Function(Function::Arithmetic(Arithmetic::Subtract)) => return infix("-"),
            Head::Function(Function::Arithmetic(Arithmetic::Multiply)) => return infix("*"),
            Head::Function(Function::Arithmetic(Arithmetic::Divide)) => "Z.quot",
            Head::Function(Function::Arithmetic(Arithmetic::Remainder)) => "Z.rem",
            Head::Function(Function::Length) => "length",
            Head::Function(Function::EmptyMap) => "Empty",
            Head::Function(Function::Update) => "update",
            Head::Function(Function::Replace) => "replace",
            Head::Function(Function::Snoc) => "snoc",
            Head::Function(Function::Join) => "join",
            Head::Function(Function::Copies) => "copies",
            Head::Function(Function::Substitute) => "substitute",
            Head::Function(Function::Any(Class::Integer)) => "0",
            Head::Function(Function::Any(Class::Name)) => "\"x\"",
            Head::Function(Function::Any(Class::Location)) => "O",
        };
        if kids.is_empty() {
            name.to_owned()
        } else {
            format!("({})", self.applied(name, kids))
        }
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let name = self
            .globals
            .predicate(atom.predicate)
            .unwrap_or(fixed_name(atom.predicate));
        match (atom.predicate, &atom.arguments[..]) {
            (Predicate::Equal | Predicate::Unequal | Predicate::Compare(_), [a, b]) => {
                format!("{} {name} {}", self.term(a), self.term(b))
            }
            (Predicate::Computes, [value, result]) => {
                self.applied(name, &[result.clone(), value.clone()])
            }
            _ if name == "underivable" => "False".to_owned(),
            (_, arguments) => self.applied(name, arguments),
        }
    }

    /// Its witnesses must have names already.
    pub fn alternative(&self, alternative: &Alternative) -> String {
        let atoms: Vec<String> = alternative
            .atoms
            .iter()
            .map(|atom| self.atom(atom))
            .collect();
        let body = joined(&atoms, " /\\ ", "True");
        if alternative.witnesses.is_empty() {
            body
        } else {
            format!("(exists {}, {body})", self.binders(&alternative.witnesses))
        }
    }

    /// The statement from its premise `first` on, for all of `variables`. Each premise is followed by `gap`.
    pub fn implication(
        &self,
        statement: &Statement,
        variables: &[Variable],
        first: usize,
        gap: &str,
    ) -> String {
        let alternative = |alternative: &Alternative| {
            let mut names = self.names.clone();
            alternative
                .witnesses
                .iter()
                .for_each(|&witness| names.add(witness, None));
            Formulas {
                names: &names,
                ..*self
            }
            .alternative(alternative)
        };
        let alternatives: Vec<String> = statement.conclusion.iter().map(alternative).collect();
        let premises = statement.premises[first..]
            .iter()
            .map(|premise| format!("{} ->{gap}", self.atom(premise)));
        let quantifier = if variables.is_empty() {
            String::new()
        } else {
            format!("forall {},{gap}", self.binders(variables))
        };
        format!(
            "{quantifier}{}{}",
            premises.collect::<String>(),
            joined(&alternatives, &format!(" \\/{gap}"), "False")
        )
    }
}

/// A whole statement, with each premise on a line of its own.
pub fn statement(globals: &Globals, statement: &Statement) -> String {
    let names = Names::of(&statement.variables);
    Formulas {
        globals,
        names: &names,
    }
    .implication(statement, &statement.variables, 0, "\n    ")
}
