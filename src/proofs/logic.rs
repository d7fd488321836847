//! The logic in which rules and theorems are stated. Every statement has one shape: if some atoms hold, then
//! one of several alternatives holds, and each alternative says that there are terms for which some atoms hold.

use std::rc::Rc;

use dashu_int::IBig;

use crate::grammar::Comparison;
use crate::language::JudgmentId;
use crate::term::{Arithmetic, Kind, SortId, Symbol};

/// What a variable ranges over. An integer, a name or a location becomes a term by [`Head::Leaf`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Term,
    Integer,
    Name,
    Location,
}

/// Its name and its sort are only for people to read. What is known of a variable is said by atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub id: u32,
    pub class: Class,
    pub name: Symbol,
    pub sort: Option<SortId>,
}

/// Terms with different constructors at their heads differ. Nothing of the kind is known of functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Form(Kind),
    Leaf(Class),
    Nil,
    Cons,
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Arithmetic(Arithmetic),
    Length,
    EmptyMap,
    /// `σ[l ↦ v]`
    Update,
    /// `vs[n ↦ v]`
    Replace,
    Snoc,
    Join,
    Copies,
    /// `{v/x} e`, with its arguments in that order.
    Substitute,
    /// Some member of the class, where it does not matter which.
    Any(Class),
}

/// A term with variables in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Schema {
    Variable(Variable),
    Numeral(Rc<IBig>),
    Node(Head, Rc<[Schema]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    // These are defined by rules.
    /// The inputs, and then the outputs.
    Judgment(JudgmentId),
    Sort(SortId),
    /// A configuration that waits for input, or that the rule file lets be stuck.
    Excused,
    /// `c, Γ, T`: under `Γ`, a location of type `T` may hold `c`.
    Holds,

    // These stand for other statements.
    /// `Γ ⊆ Γ'`
    Included,
    /// `Γ, σ`: they have the same keys, and each cell holds what its type allows.
    StoreTyped,
    /// `Γ` gives no name a type.
    Closed,
    /// `vs, Γ, T`: each element has that type.
    AllTyped,

    // These are known by their facts. What is given comes first, and what is found comes last.
    Equal,
    Unequal,
    /// Equal but for the names of bound variables.
    Alike,
    Unalike,
    /// Between integers. It is never `Equal` or `Unequal`.
    Compare(Comparison),
    /// `n1 + n2, n`: an equation that is kept as the rule writes it.
    Computes,
    /// `σ, l, v`
    Maps,
    /// `σ, l`
    Absent,
    /// `σ, l`: the lowest location that is absent.
    Fresh,
    /// `vs, n, v`
    At,
    /// `n, code, code'`
    Dropped,
    /// `v, x, e, e'`
    Substituted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Vec<Schema>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub witnesses: Vec<Variable>,
    pub atoms: Vec<Atom>,
}

/// With no alternative, it says that its premises never hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub variables: Vec<Variable>,
    pub premises: Vec<Atom>,
    pub conclusion: Vec<Alternative>,
}

/// Terms for variables, all put in at once.
#[derive(Clone, Debug, Default)]
pub struct Substitution(pub Vec<(Variable, Schema)>);

impl From<Variable> for Schema {
    fn from(variable: Variable) -> Schema {
        Schema::Variable(variable)
    }
}

impl Variable {
    pub fn shifted(self, by: u32) -> Variable {
        Variable {
            id: self.id + by,
            ..self
        }
    }
}

impl Head {
    pub fn of(self, arguments: &[&Schema]) -> Schema {
        Schema::Node(self, arguments.iter().copied().cloned().collect())
    }

    pub fn is_constructor(self) -> bool {
        !matches!(self, Head::Function(_))
    }
}

impl Function {
    pub fn of(self, arguments: &[&Schema]) -> Schema {
        Head::Function(self).of(arguments)
    }

    /// The classes of its arguments, and that of its result.
    pub fn classes(self) -> (&'static [Class], Class) {
        use Class::{Integer, Name, Term};
        match self {
            Function::Arithmetic(_) => (&[Integer, Integer], Integer),
            Function::Length => (&[Term], Integer),
            Function::EmptyMap => (&[], Term),
            Function::Update => (&[Term, Term, Term], Term),
            Function::Replace => (&[Term, Integer, Term], Term),
            Function::Snoc | Function::Join => (&[Term, Term], Term),
            Function::Copies => (&[Integer, Term], Term),
            Function::Substitute => (&[Term, Name, Term], Term),
            Function::Any(class) => (&[], class),
        }
    }
}

impl Schema {
    pub fn numeral(value: impl Into<IBig>) -> Schema {
        Schema::Numeral(Rc::new(value.into()))
    }

    pub fn class(&self) -> Class {
        match self {
            Schema::Variable(variable) => variable.class,
            Schema::Numeral(_) => Class::Integer,
            Schema::Node(Head::Function(function), _) => function.classes().1,
            Schema::Node(..) => Class::Term,
        }
    }

    /// An integer, a name or a location as a term. A term stays as it is.
    pub fn as_term(&self) -> Schema {
        match self.class() {
            Class::Term => self.clone(),
            class => Head::Leaf(class).of(&[self]),
        }
    }

    /// The integer, name or location that a term is.
    pub fn leaf(&self, class: Class) -> Option<&Schema> {
        match self {
            Schema::Node(head, inside) if *head == Head::Leaf(class) => inside.first(),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self {
            Schema::Variable(variable) => Some(*variable),
            _ => None,
        }
    }

    pub fn constructor(&self) -> Option<Head> {
        match self {
            Schema::Node(head, _) if head.is_constructor() => Some(*head),
            _ => None,
        }
    }

    pub fn kids(&self) -> &[Schema] {
        match self {
            Schema::Node(_, kids) => kids,
            _ => &[],
        }
    }

    pub fn has(&self, is_sought: &impl Fn(Variable) -> bool) -> bool {
        self.as_variable().is_some_and(is_sought)
            || self.kids().iter().any(|kid| kid.has(is_sought))
    }

    /// Whether it has more nodes than a proof may work on. Solving equations can double a term at every step.
    pub fn is_huge(&self) -> bool {
        const MOST_NODES: usize = 1000;
        let mut pending = vec![self];
        for _ in 0..=MOST_NODES {
            match pending.pop() {
                Some(term) => pending.extend(term.kids()),
                None => return false,
            }
        }
        true
    }

    /// Adds its variables to `found`, each once, from the left.
    pub fn gather(&self, found: &mut Vec<Variable>) {
        match self.as_variable() {
            Some(variable) if !found.contains(&variable) => found.push(variable),
            _ => self.kids().iter().for_each(|kid| kid.gather(found)),
        }
    }

    pub fn map(&self, change: &impl Fn(Variable) -> Schema) -> Schema {
        match self {
            Schema::Variable(variable) => change(*variable),
            Schema::Node(head, kids) if !kids.is_empty() => {
                Schema::Node(*head, kids.iter().map(|kid| kid.map(change)).collect())
            }
            _ => self.clone(),
        }
    }

    /// Whether the two differ whatever their variables are, as far as their constructors show.
    pub fn clashes(&self, other: &Schema) -> bool {
        if let (Schema::Numeral(one), Schema::Numeral(another)) = (self, other) {
            return one != another;
        }
        match (self.constructor(), other.constructor()) {
            (Some(one), Some(another)) => one != another || any_clash(self.kids(), other.kids()),
            _ => false,
        }
    }
}

pub fn any_clash(these: &[Schema], those: &[Schema]) -> bool {
    these
        .iter()
        .zip(those)
        .any(|(one, other)| one.clashes(other))
}

pub fn variables_of<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<Variable> {
    let mut found = Vec::new();
    for argument in atoms.into_iter().flat_map(|atom| &atom.arguments) {
        argument.gather(&mut found);
    }
    found
}

impl Predicate {
    pub fn of(self, arguments: &[&Schema]) -> Atom {
        Atom {
            predicate: self,
            arguments: arguments.iter().copied().cloned().collect(),
        }
    }

    /// Whether it holds exactly when its rules derive it.
    pub fn is_inductive(self) -> bool {
        use Predicate::{Excused, Holds, Judgment, Sort};
        matches!(self, Judgment(_) | Sort(_) | Excused | Holds)
    }

    /// The predicate that holds exactly when this one does not.
    pub fn opposite(self) -> Option<Predicate> {
        Some(match self {
            Predicate::Equal => Predicate::Unequal,
            Predicate::Unequal => Predicate::Equal,
            Predicate::Alike => Predicate::Unalike,
            Predicate::Unalike => Predicate::Alike,
            Predicate::Compare(Comparison::Less) => Predicate::Compare(Comparison::AtLeast),
            Predicate::Compare(Comparison::AtLeast) => Predicate::Compare(Comparison::Less),
            Predicate::Compare(Comparison::Greater) => Predicate::Compare(Comparison::AtMost),
            Predicate::Compare(Comparison::AtMost) => Predicate::Compare(Comparison::Greater),
            _ => return None,
        })
    }
}

impl Atom {
    /// What it is about.
    pub fn subject(&self) -> &Schema {
        &self.arguments[0]
    }

    pub fn map(&self, change: &impl Fn(Variable) -> Schema) -> Atom {
        Atom {
            predicate: self.predicate,
            arguments: self.arguments.iter().map(|term| term.map(change)).collect(),
        }
    }

    pub fn negation(&self) -> Option<Atom> {
        Some(Atom {
            predicate: self.predicate.opposite()?,
            arguments: self.arguments.clone(),
        })
    }
}

impl Substitution {
    pub fn pairing(variables: &[Variable], terms: &[Schema]) -> Substitution {
        Substitution(
            variables
                .iter()
                .copied()
                .zip(terms.iter().cloned())
                .collect(),
        )
    }

    pub fn get(&self, variable: Variable) -> Option<&Schema> {
        let found = self.0.iter().find(|(known, _)| *known == variable);
        found.map(|(_, term)| term)
    }

    fn value(&self, variable: Variable) -> Schema {
        self.get(variable).cloned().unwrap_or(variable.into())
    }

    pub fn term(&self, term: &Schema) -> Schema {
        term.map(&|variable| self.value(variable))
    }

    pub fn atom(&self, atom: &Atom) -> Atom {
        atom.map(&|variable| self.value(variable))
    }

    pub fn atoms(&self, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }
}

impl Statement {
    /// Each variable that is not one of `witnesses` is universal.
    pub fn new(
        premises: Vec<Atom>,
        conclusion: Vec<Vec<Atom>>,
        witnesses: &[&Schema],
    ) -> Statement {
        let is_witness = |variable: &Variable| {
            let mut terms = witnesses.iter();
            terms.any(|term| term.has(&|inside| inside == *variable))
        };
        let mut variables = variables_of(premises.iter().chain(conclusion.iter().flatten()));
        variables.retain(|variable| !is_witness(variable));
        let alternative = |atoms: Vec<Atom>| Alternative {
            witnesses: variables_of(&atoms)
                .into_iter()
                .filter(is_witness)
                .collect(),
            atoms,
        };
        Statement {
            variables,
            premises,
            conclusion: conclusion.into_iter().map(alternative).collect(),
        }
    }

    /// A statement that concludes one atom, as an inference rule does.
    pub fn rule(premises: Vec<Atom>, conclusion: Atom) -> Statement {
        Statement::new(premises, vec![vec![conclusion]], &[])
    }

    /// The one atom that it concludes, if it has the shape of an inference rule.
    pub fn head(&self) -> Option<&Atom> {
        match &self.conclusion[..] {
            [only] if only.witnesses.is_empty() && only.atoms.len() == 1 => only.atoms.first(),
            _ => None,
        }
    }

    /// A number above the id of each of its variables.
    pub fn span(&self) -> u32 {
        let witnesses = self
            .conclusion
            .iter()
            .flat_map(|alternative| &alternative.witnesses);
        let ids = self
            .variables
            .iter()
            .chain(witnesses)
            .map(|variable| variable.id + 1);
        ids.max().unwrap_or(0)
    }

    /// The same with `given` put in. Each other variable stays, with `fresh` added to its id.
    pub fn instance(&self, given: &Substitution, fresh: u32) -> Statement {
        let value = |variable: Variable| {
            let known = given.get(variable).cloned();
            known.unwrap_or(variable.shifted(fresh).into())
        };
        let atoms = |atoms: &[Atom]| atoms.iter().map(|atom| atom.map(&value)).collect();
        let remaining = |variables: &[Variable]| {
            let open = variables
                .iter()
                .filter(|&&variable| given.get(variable).is_none());
            open.map(|variable| variable.shifted(fresh)).collect()
        };
        let alternative = |alternative: &Alternative| Alternative {
            witnesses: remaining(&alternative.witnesses),
            atoms: atoms(&alternative.atoms),
        };
        Statement {
            variables: remaining(&self.variables),
            premises: atoms(&self.premises),
            conclusion: self.conclusion.iter().map(alternative).collect(),
        }
    }
}

/// Makes the variables of one statement.
#[derive(Default)]
pub struct Variables {
    made: u32,
}

impl Variables {
    pub fn named(&mut self, name: &str, class: Class, sort: Option<SortId>) -> Schema {
        self.made += 1;
        Schema::Variable(Variable {
            id: self.made - 1,
            class,
            name: Symbol::new(name),
            sort,
        })
    }

    pub fn all<const N: usize>(&mut self, class: Class, names: [&str; N]) -> [Schema; N] {
        names.map(|name| self.named(name, class, None))
    }
}
