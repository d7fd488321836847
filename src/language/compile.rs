//! Turns written rules into clauses, checking their sorts and that every metavariable gets a value.

use super::clause::{
    Clause, Condition, Expr, Goal, Judgment, Pattern, Premise, Slot, Template, Test, Variable,
};
use super::sorting::{Callee, Sorter, callee};
use super::{Formula, Relation, Rule, RuleId, Semantics};
use crate::base::Diagnostic;
use crate::grammar::{Comparison, Domain, Family, Grammar, MetaForm, Operator};
use crate::term::{Kind, Origin, SortId, Symbol, Term};

const MOST_PREMISES: usize = 64;
const MOST_INSTANCES: usize = 1024;

enum Problem {
    /// This metavariable has no value yet; a later premise may give it one.
    Unbound(Term),
    Mistake(Diagnostic),
}

impl From<Diagnostic> for Problem {
    fn from(mistake: Diagnostic) -> Self {
        Problem::Mistake(mistake)
    }
}

impl From<Problem> for Diagnostic {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::Mistake(mistake) => mistake,
            Problem::Unbound(term) => {
                let name = term.as_meta().map(|name| name.to_string()).unwrap_or_default();
                Diagnostic::rules(format!("nothing gives `{name}` a value"))
                    .label(term.span(), "used here")
                    .help("a metavariable gets its value from the left side of the conclusion, from the result of a premise, or from an equation")
            }
        }
    }
}

/// The metavariables of one rule, and the premises compiled so far.
pub(super) struct Scope<'a> {
    sorter: Sorter<'a>,
    variables: Vec<Variable>,
    premises: Vec<Premise>,
    /// In a typing rule a type needs no value: it becomes an unknown.
    types_may_be_open: bool,
    open_types: Vec<Slot>,
    /// The pieces of the subject that the result has unchanged, and where each is kept.
    kept: Vec<(Term, Slot)>,
    /// Constants of these kinds are built anew, to carry the place and the rule that made them.
    traced: &'a [Kind],
}

impl<'a> Scope<'a> {
    pub fn new(sorter: Sorter<'a>, types_may_be_open: bool) -> Self {
        Scope {
            sorter,
            variables: Vec::with_capacity(12),
            premises: vec![],
            types_may_be_open,
            open_types: vec![],
            kept: vec![],
            traced: &[],
        }
    }

    pub fn variables(self) -> Vec<Variable> {
        self.variables
    }

    pub fn template(mut self, terms: &[Term], sorts: &[SortId]) -> Result<Template, Diagnostic> {
        terms.iter().zip(sorts).try_for_each(|(term, &sort)| self.sorter.fit(term, sort))?;
        terms.iter().try_for_each(|term| self.check_input(term))?;
        let patterns = self.patterns(terms, sorts, &[])?;
        Ok(Template { patterns, slots: self.variables.len() })
    }

    pub fn input(&mut self, term: &Term) -> Result<Pattern, Diagnostic> {
        self.check_input(term)?;
        Ok(self.pattern(term, None, &[])?)
    }

    /// A pattern for a term that is given can only take it apart.
    fn check_input(&self, term: &Term) -> Result<(), Diagnostic> {
        let grammar = self.sorter.grammar;
        match term
            .subterms()
            .filter(|part| part.depth() > 0)
            .find(|part| grammar.meta_form(part).is_some_and(|meta| meta != MetaForm::Cons))
        {
            Some(computed) => Err(Diagnostic::rules("this computes a term where one is to be matched")
                .label(computed.span(), "only forms, lists and metavariables can stand here")
                .help("write a metavariable here, and an equation for it above the bar")),
            None => Ok(()),
        }
    }

    pub fn output(&mut self, term: &Term) -> Result<Expr, Diagnostic> {
        Ok(self.expr(term, None)?)
    }

    fn slot(&self, name: Symbol) -> Option<Slot> {
        self.variables.iter().position(|variable| variable.name == Some(name))
    }

    fn add_variable(&mut self, name: Option<Symbol>, sort: Option<SortId>) -> Slot {
        self.variables.push(Variable { name, sort });
        self.variables.len() - 1
    }

    fn patterns(
        &mut self,
        terms: &[Term],
        places: &[SortId],
        results: &[Term],
    ) -> Result<Vec<Pattern>, Problem> {
        terms.iter().zip(places).map(|(term, &place)| self.pattern(term, Some(place), results)).collect()
    }

    /// The first sight of a metavariable, in a place that holds terms of sort `place`, if that is known.
    fn binding(&mut self, name: Symbol, sort: SortId, place: Option<SortId>) -> Pattern {
        let grammar = self.sorter.grammar;
        let slot = self.add_variable(Some(name), Some(sort));
        let head_decides = match place {
            Some(place) => grammar.elements_surely_fit(place, sort),
            None => grammar.signature.collections.iter().all(|way| way.sort != sort),
        };
        if head_decides {
            Pattern::Bind(slot, sort)
        } else {
            Pattern::Keep(slot, Box::new(Pattern::Wholly(sort)))
        }
    }

    /// `results` are the terms that the rule builds.
    fn pattern(&mut self, term: &Term, place: Option<SortId>, results: &[Term]) -> Result<Pattern, Problem> {
        let grammar = self.sorter.grammar;
        if let (Some(name), Some(sort)) = (term.as_meta(), grammar.sort_of_meta(term)) {
            return Ok(self.slot(name).map_or_else(|| self.binding(name, sort, place), Pattern::Same));
        }
        let item = || grammar.element_sort(grammar.collection_in(place?, Kind::SEQ)?);
        let pattern = match (grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Cons), [head, tail]) => Pattern::Cons(Box::new([
                self.pattern(head, item(), results)?,
                self.pattern(tail, place, results)?,
            ])),
            (Some(_), _) => return Ok(Pattern::Equal(self.expr(term, None)?)),
            (None, _) if term.kind() == Kind::SEQ => Pattern::List(
                term.items().map(|own| self.pattern(own, item(), results)).collect::<Result<_, _>>()?,
            ),
            (None, []) => Pattern::Constant(self.constant(term)),
            (None, kids) => Pattern::Node(
                term.kind(),
                self.patterns(kids, &grammar.signature.shape(term.kind()).kids, results)?,
            ),
        };
        let worth_keeping = !term.kids().is_empty() || self.traced.contains(&term.kind());
        let deep_enough = results.iter().filter(|result| result.depth() >= term.depth());
        if worth_keeping && deep_enough.flat_map(Term::subterms).any(|part| part == term) {
            let slot = self.add_variable(None, None);
            self.kept.push((term.clone(), slot));
            return Ok(Pattern::Keep(slot, Box::new(pattern)));
        }
        Ok(pattern)
    }

    /// Without its place in the rule file, which no message about a program should point at.
    fn constant(&self, term: &Term) -> Term {
        match term.as_small_int() {
            Some(value) => Term::int(value),
            None if term.kind().is_form() => self.sorter.grammar.signature.constant(term.kind()),
            None => term.clone().with_origin(Origin::default()),
        }
    }

    fn exprs<const N: usize>(&mut self, terms: &[Term]) -> Result<Box<[Expr; N]>, Problem> {
        let exprs = terms.iter().map(|term| self.expr(term, None)).collect::<Result<Vec<_>, _>>()?;
        Ok(exprs.into_boxed_slice().try_into().expect("a meta form has a fixed number of kids"))
    }

    /// `due` is the sort that the place needs, which a lookup must check as it runs.
    fn expr(&mut self, term: &Term, due: Option<SortId>) -> Result<Expr, Problem> {
        let grammar = self.sorter.grammar;
        if let (Some(name), Some(sort)) = (term.as_meta(), grammar.sort_of_meta(term)) {
            if !self.types_may_be_open || grammar.sort(sort).family != Family::Types {
                return self.slot(name).map(Expr::Var).ok_or_else(|| Problem::Unbound(term.clone()));
            }
            let slot = self.slot(name).unwrap_or_else(|| self.add_variable(Some(name), Some(sort)));
            self.open_types.push(slot);
            return Ok(Expr::Var(slot));
        }
        if let Some((_, slot)) = self.kept.iter().find(|(kept, _)| kept == term) {
            return Ok(Expr::Var(*slot));
        }
        if let Some((callee, arguments)) = callee(grammar, term) {
            let inputs =
                arguments.iter().map(|argument| self.expr(argument, None)).collect::<Result<_, _>>()?;
            return Ok(match callee {
                Callee::Builtin(builtin) => Expr::Builtin(builtin, inputs),
                Callee::Function(function) => {
                    let sort = grammar.functions[function].result;
                    let result = self.add_variable(None, Some(sort));
                    let outputs = vec![Pattern::Bind(result, sort)];
                    self.add_premise(
                        None,
                        Goal::Judgment { judgment: Judgment::Function(function), inputs, outputs },
                    );
                    Expr::Var(result)
                }
            });
        }
        let kids = term.kids();
        Ok(match grammar.meta_form(term) {
            Some(MetaForm::Substitute) => Expr::Substitute(self.exprs(kids)?),
            Some(MetaForm::Lookup) => Expr::Lookup(self.exprs(kids)?, due),
            Some(MetaForm::Update | MetaForm::Extend) => Expr::Update(self.exprs(kids)?),
            Some(MetaForm::Cons) => Expr::Cons(self.exprs(kids)?),
            Some(MetaForm::Snoc) => Expr::Snoc(self.exprs(kids)?),
            Some(MetaForm::Join) => Expr::Join(self.exprs(kids)?),
            Some(MetaForm::Operator(Operator::Arithmetic(operation))) => {
                Expr::Arithmetic(operation, self.exprs(kids)?)
            }
            Some(_) => Expr::Truth(Box::new(self.test(term)?), Box::new(self.booleans(term)?.clone())),
            None if term.kind() == Kind::SEQ => {
                Expr::List(term.items().map(|item| self.expr(item, None)).collect::<Result<_, _>>()?)
            }
            None if kids.is_empty() && !self.traced.contains(&term.kind()) => {
                Expr::Constant(self.constant(term))
            }
            None => {
                let sorted = kids.iter().zip(&grammar.signature.shape(term.kind()).kids);
                Expr::Node(
                    term.kind(),
                    sorted.map(|(kid, &sort)| self.expr(kid, Some(sort))).collect::<Result<_, _>>()?,
                )
            }
        })
    }

    fn booleans(&self, term: &Term) -> Result<&'a [Term; 2], Diagnostic> {
        self.sorter.booleans.ok_or_else(|| {
            Diagnostic::rules("this language has not said which terms are its booleans")
                .label(term.span(), "this is true or false")
                .help("under `semantics`, write `booleans  true, false`")
        })
    }

    fn test(&mut self, term: &Term) -> Result<Test, Problem> {
        Ok(match (self.sorter.grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Operator(Operator::Compare(comparison))), [a, b]) => {
                Test::Compare(comparison, self.expr(a, None)?, self.expr(b, None)?)
            }
            (Some(MetaForm::Operator(Operator::And)), [a, b]) => {
                Test::And(Box::new([self.test(a)?, self.test(b)?]))
            }
            (Some(MetaForm::Operator(Operator::Or)), [a, b]) => {
                Test::Or(Box::new([self.test(a)?, self.test(b)?]))
            }
            (Some(MetaForm::Operator(Operator::Not)), [a]) => Test::Not(Box::new(self.test(a)?)),
            _ => Test::Compare(
                Comparison::Equal,
                self.expr(term, None)?,
                Expr::Constant(self.booleans(term)?[1].clone()),
            ),
        })
    }

    fn add_premise(&mut self, written: Option<usize>, goal: Goal) {
        self.premises.push(Premise { written, goal, open_types: std::mem::take(&mut self.open_types) });
    }

    /// Runs `compile`, and takes back all that it did if it fails.
    fn attempt<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T, Problem>) -> Result<T, Problem> {
        let (variables, premises, open) =
            (self.variables.len(), self.premises.len(), self.open_types.clone());
        compile(self).inspect_err(|_| {
            self.variables.truncate(variables);
            self.premises.truncate(premises);
            self.open_types = open;
        })
    }

    fn goal(&mut self, formula: &Formula, semantics: &Semantics) -> Result<Goal, Problem> {
        let condition = match formula {
            Formula::Judgment { judgment, inputs, outputs, .. } => {
                let inputs = inputs.iter().map(|term| self.expr(term, None)).collect::<Result<_, _>>()?;
                let (_, sorts) = semantics.sorts_of(self.sorter.grammar, *judgment).unwrap_or_default();
                let outputs = self.patterns(outputs, &sorts, &[])?;
                return Ok(Goal::Judgment { judgment: *judgment, inputs, outputs });
            }
            Formula::Test(test) => Condition::Holds(self.test(test)?),
            Formula::Related(left, Relation::Unequal, right) => Condition::Holds(Test::Compare(
                Comparison::Unequal,
                self.expr(left, None)?,
                self.expr(right, None)?,
            )),
            Formula::Related(left, Relation::Equal, right) => {
                let give = |scope: &mut Self, known, wanted| {
                    scope.attempt(|scope| {
                        let place = scope.sorter.sort_of(known);
                        Ok(Condition::Match(scope.expr(known, None)?, scope.pattern(wanted, place, &[])?))
                    })
                };
                let (first, second) = if left.as_meta().is_some() { (right, left) } else { (left, right) };
                give(self, first, second).or_else(|problem| give(self, second, first).map_err(|_| problem))?
            }
            Formula::Related(key, relation, collection) => {
                let (grammar, collection) = (self.sorter.grammar, self.expr(collection, None)?);
                let of_locations =
                    grammar.sort_of_meta(key).filter(|&sort| grammar.signature.may_be(Kind::LOCATION, sort));
                match (self.expr(key, None), relation) {
                    (Err(Problem::Unbound(_)), Relation::NotInDomain) if of_locations.is_some() => {
                        Condition::Fresh(self.add_variable(key.as_meta(), of_locations), collection)
                    }
                    (key, Relation::InDomain) => Condition::Holds(Test::InDomain { key: key?, collection }),
                    (key, _) => {
                        Condition::Holds(Test::Not(Box::new(Test::InDomain { key: key?, collection })))
                    }
                }
            }
        };
        Ok(Goal::Condition(condition))
    }

    /// In the written order, except that a premise waits for those that give it its values.
    fn add_premises(&mut self, formulas: &[Formula], semantics: &Semantics) -> Result<(), Diagnostic> {
        let mut pending: Vec<usize> = (0..formulas.len()).collect();
        while !pending.is_empty() {
            let mut first_problem = None;
            let ready = pending.iter().position(|&index| {
                match self.attempt(|scope| scope.goal(&formulas[index], semantics)) {
                    Ok(goal) => {
                        self.add_premise(Some(index), goal);
                        true
                    }
                    Err(problem) => {
                        first_problem.get_or_insert(problem);
                        false
                    }
                }
            });
            match (ready, first_problem) {
                (Some(at), _) => drop(pending.remove(at)),
                (None, problem) => {
                    return Err(problem.map_or_else(|| Diagnostic::rules("no premise is ready"), Into::into));
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Compiler<'a> {
    pub sorter: Sorter<'a>,
    pub semantics: &'a Semantics,
    /// The built-in files are checked by the tests, and not again at every start.
    pub trusted: bool,
}

impl Compiler<'_> {
    /// One clause for each choice of the operators in the rule.
    pub fn clauses(&self, id: RuleId, rule: &Rule) -> Result<Vec<Clause>, Diagnostic> {
        let grammar = self.sorter.grammar;
        let mut instances =
            vec![std::iter::once(&rule.conclusion).chain(&rule.premises).cloned().collect::<Vec<_>>()];
        let mut clauses = Vec::new();
        while let Some(formulas) = instances.pop() {
            if formulas.len() > MOST_PREMISES || clauses.len() > MOST_INSTANCES {
                let title = format!("rule {} is too large", rule.name);
                return Err(
                    Diagnostic::rules(title).help(format!("keep to {MOST_PREMISES} premises and two `op`s"))
                );
            }
            let compound = formulas.iter().flat_map(Formula::terms).filter(|term| term.depth() > 0);
            let mut terms = compound.flat_map(Term::subterms);
            let Some(variable) = terms
                .find(|term| grammar.meta_form(term) == Some(MetaForm::AnyOperator))
                .map(|term| &term.kids()[1])
            else {
                drop(terms);
                clauses.push(self.clause(id, formulas)?);
                continue;
            };
            let Some(Domain::Operators(operators)) =
                grammar.sort_of_meta(variable).map(|sort| &grammar.sort(sort).domain)
            else {
                continue;
            };
            for kind in operators.iter().rev().filter_map(|&operator| grammar.infix_form(operator)) {
                let mut instantiate = |term: &Term| with_operator(grammar, term, variable, kind);
                instances.push(formulas.iter().map(|formula| formula.map(&mut instantiate)).collect());
            }
        }
        Ok(clauses)
    }

    fn check_sorts(&self, formula: &Formula) -> Result<(), Diagnostic> {
        let sorter = self.sorter;
        match formula {
            Formula::Judgment { judgment, .. } => {
                let (from, to) = self.semantics.sorts_of(sorter.grammar, *judgment).unwrap_or_default();
                formula
                    .terms()
                    .into_iter()
                    .zip(from.into_iter().chain(to))
                    .try_for_each(|(term, sort)| sorter.fit(term, sort))
            }
            Formula::Test(test) => sorter.test(test),
            Formula::Related(key, Relation::InDomain | Relation::NotInDomain, collection) => {
                sorter.key(key, sorter.collection(collection)?)
            }
            Formula::Related(left, _, right) => {
                // The two sides must be able to be equal.
                let (Some(sort), other) = (
                    sorter.sort_of(left).or(sorter.sort_of(right)),
                    if sorter.sort_of(left).is_some() { right } else { left },
                ) else {
                    return Ok(());
                };
                let grammar = sorter.grammar;
                let meets = |wider: SortId| grammar.overlap(wider, sort) && sorter.fit(other, wider).is_ok();
                let narrow_head = sorter
                    .sort_of(other)
                    .map_or(other.kind().is_form() && grammar.signature.may_be(other.kind(), sort), |own| {
                        grammar.overlap(own, sort)
                    });
                if narrow_head && grammar.sort_ids().any(meets) { Ok(()) } else { sorter.fit(other, sort) }
            }
        }
    }

    /// The sort that a step must keep, so that the result fits wherever the subject stood.
    fn sort_kept_by_step(&self, subject: &Term) -> Option<SortId> {
        let grammar = self.sorter.grammar;
        let category = match grammar.sort_of_meta(subject) {
            Some(sort) => {
                grammar.category(grammar.kinds_of(sort).next()?).filter(|&own| grammar.is_subsort(sort, own))
            }
            None => grammar.category(subject.kind()).filter(|_| !subject.is_collection()),
        };
        category.filter(|&sort| {
            grammar.element_sort(sort).is_none() && grammar.is_subsort(sort, self.semantics.parts[0])
        })
    }

    fn clause(&self, rule: RuleId, mut formulas: Vec<Formula>) -> Result<Clause, Diagnostic> {
        formulas.iter().filter(|_| !self.trusted).try_for_each(|formula| self.check_sorts(formula))?;
        let conclusion = formulas.remove(0);
        let Formula::Judgment { judgment, inputs, outputs, .. } = &conclusion else {
            return Err(Diagnostic::rules("a conclusion is a judgment"));
        };
        let grammar = self.sorter.grammar;
        let (places, mut sorts) = self.semantics.sorts_of(grammar, *judgment).unwrap_or_default();
        // A trusted rule needs the sort only for a lookup, which checks it as it runs.
        if *judgment == Judgment::Step
            && (!self.trusted || grammar.meta_form(&outputs[0]).is_some())
            && let Some(sort) = self.sort_kept_by_step(&inputs[0])
        {
            self.sorter
                .fit(&outputs[0], sort)
                .map_err(|error| error.note("a step keeps the sort of its term"))?;
            sorts[0] = sort;
        }
        let every_form: Vec<Kind>;
        let mut scope = Scope::new(self.sorter, *judgment == Judgment::Typing);
        scope.traced = match judgment {
            Judgment::Function(_) => {
                every_form = grammar.object_forms().collect();
                &every_form
            }
            _ => &self.semantics.exception_kinds,
        };
        let results = if *judgment == Judgment::Typing { &[] } else { &outputs[..] };
        inputs.iter().filter(|_| !self.trusted).try_for_each(|term| scope.check_input(term))?;
        let patterns = scope.patterns(inputs, &places, results)?;
        scope.add_premises(&formulas, self.semantics)?;
        let built = outputs
            .iter()
            .zip(sorts)
            .map(|(term, sort)| scope.expr(term, Some(sort)))
            .collect::<Result<_, _>>()?;
        Ok(Clause {
            rule,
            judgment: *judgment,
            inputs: patterns,
            outputs: built,
            premises: scope.premises,
            open_types: scope.open_types,
            variables: scope.variables,
            written_premises: formulas,
            conclusion,
        })
    }
}

fn with_operator(grammar: &Grammar, term: &Term, variable: &Term, kind: Kind) -> Term {
    grammar.signature.rewrite(term, &mut |part| match (grammar.meta_form(part), part.kids()) {
        (Some(MetaForm::AnyOperator), [left, operator, right]) if operator == variable => {
            let kids = [left, right].map(|kid| with_operator(grammar, kid, variable, kind));
            Some(grammar.signature.build(kind, kids.into_iter().collect(), part.origin()))
        }
        _ => (part.depth() == 0).then(|| part.clone()),
    })
}
