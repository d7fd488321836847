//! Turns the terms of one rule into patterns and expressions, checking that every metavariable gets a value.

use super::sorting::{Callee, Sorter, callee};
use crate::base::{At, Diagnostic, RuleError};
use crate::grammar::{Builtin, Comparison, Family, MetaForm, Operator};
use crate::language::clause::{
    Condition, Expr, Goal, Naming, Pattern, Premise, Slot, Split, Template, Test,
};
use crate::language::{Formula, JudgmentId, Relation, Statement};
use crate::term::{Kind, Origin, SortId, Symbol, Term};

pub(super) enum Problem {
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
                let name = term
                    .as_meta()
                    .map(|name| name.to_string())
                    .unwrap_or_default();
                RuleError::Unbound { name }.at(term.span())
            }
        }
    }
}

/// The metavariables of one rule, and the premises compiled so far.
pub(super) struct Scope<'a> {
    pub sorter: Sorter<'a>,
    pub variables: Vec<Option<Symbol>>,
    pub premises: Vec<Premise>,
    /// By slot: how many more times its metavariable was matched under `...` than it now stands under one.
    pub depths: Vec<usize>,
    pub needs_solver: bool,
    /// In a rule about types, a type needs no value: it becomes an unknown.
    types_may_be_open: bool,
    /// The types that have been read since the last premise.
    pub open_types: Vec<Slot>,
    /// The pieces of the subject that the result has unchanged, and where each is kept.
    kept: Vec<(Term, Slot)>,
    /// Constants of these kinds are built anew, to carry the place and the rule that made them.
    pub traced: &'a [Kind],
    /// The term that the rule rewrites, as it is written, if the rule is a step.
    pub redex: Option<Term>,
}

impl<'a> Scope<'a> {
    pub fn new(sorter: Sorter<'a>) -> Self {
        Scope {
            sorter,
            variables: Vec::with_capacity(12),
            premises: vec![],
            depths: vec![],
            needs_solver: false,
            types_may_be_open: false,
            open_types: vec![],
            kept: vec![],
            traced: &[],
            redex: None,
        }
    }

    /// Why the rule puts the written `value` in place of `name`.
    fn naming(&self, value: &Term, name: &Term) -> Naming {
        let Some(redex) = &self.redex else {
            return Naming::Parameter;
        };
        let shape = self.sorter.grammar.signature.shape(redex.kind());
        let mut operands = redex.kids().iter().enumerate();
        let binds_name = operands.any(|(index, kid)| kid == name && shape.binds(index));
        let is_part_of_operand =
            !redex.kids().contains(value) && redex.subterms().any(|part| part == value);
        if value.depth() > 0 && value.subterms().any(|part| part == name) {
            Naming::Recursion
        } else if binds_name && !is_part_of_operand {
            Naming::Definition
        } else {
            Naming::Parameter
        }
    }

    pub fn with_open_types(self) -> Self {
        Scope {
            types_may_be_open: true,
            ..self
        }
    }

    pub fn slots(&self) -> usize {
        self.variables.len()
    }

    /// Patterns for terms in places of these sorts. `results` are the terms that the rule builds.
    pub fn inputs(
        &mut self,
        terms: &[Term],
        places: &[SortId],
        results: &[Term],
    ) -> Result<Vec<Pattern>, Diagnostic> {
        Ok(self.patterns(terms, places, results)?)
    }

    pub fn outputs(&mut self, terms: &[Term], sorts: &[SortId]) -> Result<Vec<Expr>, Diagnostic> {
        terms
            .iter()
            .zip(sorts)
            .map(|(term, &sort)| Ok(self.expr(term, Some(sort))?))
            .collect()
    }

    pub fn template(mut self, terms: &[Term], sorts: &[SortId]) -> Result<Template, Diagnostic> {
        terms
            .iter()
            .zip(sorts)
            .try_for_each(|(term, &sort)| self.sorter.fit(term, sort))?;
        terms.iter().try_for_each(|term| self.check_input(term))?;
        let patterns = self.patterns(terms, sorts, &[])?;
        Ok(self.into_template(patterns))
    }

    pub fn into_template(self, patterns: Vec<Pattern>) -> Template {
        Template {
            patterns,
            slots: self.variables.len(),
        }
    }

    pub fn input(&mut self, term: &Term) -> Result<Pattern, Diagnostic> {
        self.check_input(term)?;
        Ok(self.pattern(term, None, &[])?)
    }

    /// A pattern for a term that is given can only take it apart.
    pub fn check_input(&self, term: &Term) -> Result<(), Diagnostic> {
        let grammar = self.sorter.grammar;
        match term
            .subterms()
            .filter(|part| part.depth() > 0)
            .find(|part| {
                grammar.meta_form(part).is_some_and(|meta| {
                    !matches!(meta, MetaForm::Cons | MetaForm::Repeat | MetaForm::Plug)
                })
            }) {
            Some(computed) => Err(RuleError::ComputedPattern.at(computed.span())),
            None => Ok(()),
        }
    }

    pub fn output(&mut self, term: &Term) -> Result<Expr, Diagnostic> {
        Ok(self.expr(term, None)?)
    }

    pub fn slot(&self, name: Symbol) -> Option<Slot> {
        self.variables
            .iter()
            .position(|variable| *variable == Some(name))
    }

    fn add_variable(&mut self, name: Option<Symbol>) -> Slot {
        self.depths.push(0);
        self.variables.push(name);
        self.variables.len() - 1
    }

    fn patterns(
        &mut self,
        terms: &[Term],
        places: &[SortId],
        results: &[Term],
    ) -> Result<Vec<Pattern>, Problem> {
        terms
            .iter()
            .zip(places)
            .map(|(term, &place)| self.pattern(term, Some(place), results))
            .collect()
    }

    /// The first sight of a metavariable, in a place that holds terms of sort `place`, if that is known.
    fn binding(&mut self, name: Symbol, sort: SortId, place: Option<SortId>) -> Pattern {
        let grammar = self.sorter.grammar;
        let slot = self.add_variable(Some(name));
        if grammar.is_context(sort) {
            return Pattern::Keep(slot, Box::new(Pattern::Any));
        }
        let head_decides = match place {
            Some(place) => grammar.elements_surely_fit(place, sort),
            None => grammar
                .signature
                .collections
                .iter()
                .all(|way| way.sort != sort),
        };
        if head_decides {
            Pattern::Bind(slot, sort)
        } else {
            Pattern::Keep(slot, Box::new(Pattern::Wholly(sort)))
        }
    }

    /// `results` are the terms that the rule builds.
    pub fn pattern(
        &mut self,
        term: &Term,
        place: Option<SortId>,
        results: &[Term],
    ) -> Result<Pattern, Problem> {
        let grammar = self.sorter.grammar;
        if let (Some(name), Some(sort)) = (term.as_meta(), grammar.sort_of_meta(term)) {
            self.require_single(term)?;
            return Ok(self.slot(name).map_or_else(
                || self.binding(name, sort, place),
                |slot| Pattern::Same(slot, sort),
            ));
        }
        let item = || grammar.element_sort(grammar.collection_in(place?, Kind::SEQ)?);
        let pattern = match (grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Cons), [head, tail]) => Pattern::Cons(Box::new([
                self.pattern(head, item(), results)?,
                self.pattern(tail, place, results)?,
            ])),
            (Some(MetaForm::Plug), [context, inside]) => return self.split(context, inside),
            (None, _) if self.has_repetition(term) => return self.segments_to_match(term, item()),
            (Some(_), _) => return Ok(Pattern::Equal(self.expr(term, None)?)),
            (None, _) if term.kind() == Kind::SEQ => Pattern::List(
                term.items()
                    .map(|element| self.pattern(element, item(), results))
                    .collect::<Result<_, _>>()?,
            ),
            (None, []) => Pattern::Constant(self.constant(term)),
            (None, kids) => Pattern::Node(
                term.kind(),
                self.patterns(kids, &grammar.signature.shape(term.kind()).kids, results)?,
            ),
        };
        let worth_keeping = !term.kids().is_empty() || self.traced.contains(&term.kind());
        let deep_enough = results
            .iter()
            .filter(|result| result.depth() >= term.depth());
        if worth_keeping
            && deep_enough
                .flat_map(Term::subterms)
                .any(|part| part == term)
        {
            let slot = self.add_variable(None);
            self.kept.push((term.clone(), slot));
            return Ok(Pattern::Keep(slot, Box::new(pattern)));
        }
        Ok(pattern)
    }

    fn split(&mut self, context: &Term, inside: &Term) -> Result<Pattern, Problem> {
        let frames = self.sorter.semantics.frames.clone();
        let sort = self.sorter.sort_of(context).filter(|_| !frames.is_empty());
        let sort = sort.ok_or_else(|| RuleError::MisplacedContext.at(context.span()))?;
        self.needs_solver = true;
        let (context, inside) = (
            self.pattern(context, None, &[])?,
            self.pattern(inside, None, &[])?,
        );
        Ok(Pattern::Split(Box::new(Split {
            context,
            sort,
            inside,
            frames,
        })))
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
        let exprs = terms
            .iter()
            .map(|term| self.expr(term, None))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(exprs
            .into_boxed_slice()
            .try_into()
            .expect("a meta form has a fixed number of kids"))
    }

    /// `due` is the sort that the place needs, which a lookup must check as it runs.
    pub fn expr(&mut self, term: &Term, due: Option<SortId>) -> Result<Expr, Problem> {
        let grammar = self.sorter.grammar;
        if let (Some(name), Some(sort)) = (term.as_meta(), grammar.sort_of_meta(term)) {
            self.require_single(term)?;
            if !self.types_may_be_open || grammar.sort(sort).family != Family::Types {
                return self
                    .slot(name)
                    .map(Expr::Var)
                    .ok_or_else(|| Problem::Unbound(term.clone()));
            }
            let slot = self
                .slot(name)
                .unwrap_or_else(|| self.add_variable(Some(name)));
            self.open_types.push(slot);
            return Ok(Expr::Var(slot));
        }
        if let Some((_, slot)) = self.kept.iter().find(|(kept, _)| kept == term) {
            return Ok(Expr::Var(*slot));
        }
        if let Some((callee, arguments)) = callee(grammar, term) {
            let inputs = arguments
                .iter()
                .map(|argument| self.expr(argument, None))
                .collect::<Result<_, _>>()?;
            return Ok(match callee {
                Callee::Builtin(builtin) => Expr::Builtin(builtin, inputs),
                Callee::Function(function) => {
                    let sort = grammar.function(function).result;
                    let result = self.add_variable(None);
                    let outputs = vec![Pattern::Bind(result, sort)];
                    self.add_premise(
                        None,
                        Goal::Judgment {
                            judgment: JudgmentId::of_function(function),
                            inputs,
                            outputs,
                        },
                    );
                    Expr::Var(result)
                }
            });
        }
        let kids = term.kids();
        Ok(match grammar.meta_form(term) {
            Some(MetaForm::Substitute) => {
                Expr::Substitute(self.exprs(kids)?, self.naming(&kids[0], &kids[1]))
            }
            Some(MetaForm::Lookup) => Expr::Lookup(self.exprs(kids)?, due),
            Some(MetaForm::Update | MetaForm::Extend) => Expr::Update(self.exprs(kids)?),
            Some(MetaForm::Cons) => Expr::Cons(self.exprs(kids)?),
            Some(MetaForm::Snoc) => Expr::Snoc(self.exprs(kids)?),
            Some(MetaForm::Join) => Expr::Join(self.exprs(kids)?),
            Some(MetaForm::Plug) => Expr::Plug(self.exprs(kids)?),
            Some(MetaForm::Repeat | MetaForm::Onward) => {
                return Err(RuleError::NothingToRepeat.at(term.span()).into());
            }
            None if self.has_repetition(term) => self.segments_to_build(term)?,
            Some(MetaForm::Operator(Operator::Arithmetic(operation))) => {
                Expr::Arithmetic(operation, self.exprs(kids)?)
            }
            Some(_) => Expr::Truth(
                Box::new(self.test(term)?),
                Box::new(self.booleans(term)?.clone()),
            ),
            None if term.kind() == Kind::SEQ => Expr::List(
                term.items()
                    .map(|item| self.expr(item, None))
                    .collect::<Result<_, _>>()?,
            ),
            None if kids.is_empty() && !self.traced.contains(&term.kind()) => {
                Expr::Constant(self.constant(term))
            }
            None => {
                let sorted = kids.iter().zip(&grammar.signature.shape(term.kind()).kids);
                Expr::Node(
                    term.kind(),
                    sorted
                        .map(|(kid, &sort)| self.expr(kid, Some(sort)))
                        .collect::<Result<_, _>>()?,
                )
            }
        })
    }

    fn booleans(&self, term: &Term) -> Result<&'a [Term; 2], Diagnostic> {
        self.sorter
            .semantics
            .booleans
            .as_ref()
            .ok_or_else(|| RuleError::NoBooleans.at(term.span()))
    }

    fn test(&mut self, term: &Term) -> Result<Test, Problem> {
        if let Some((Callee::Builtin(Builtin::Distinct), _)) = callee(self.sorter.grammar, term) {
            return Ok(Test::Distinct(self.expr(&term.kids()[1], None)?));
        }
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
        self.premises.push(Premise {
            written,
            goal,
            open_types: std::mem::take(&mut self.open_types),
        });
    }

    /// Adds a premise that always holds, and only makes unknowns of the types that have been read.
    pub fn add_open_types(&mut self) {
        let always = Condition::Match(Expr::Constant(Term::hole()), Pattern::Any);
        self.add_premise(None, Goal::Condition(always));
    }

    /// Runs `compile`, and takes back all that it did if it fails.
    fn attempt<T>(
        &mut self,
        compile: impl FnOnce(&mut Self) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let variables = self.variables.len();
        let premises = self.premises.len();
        let open = self.open_types.clone();
        compile(self).inspect_err(|_| {
            self.variables.truncate(variables);
            self.depths.truncate(variables);
            self.premises.truncate(premises);
            self.open_types = open;
        })
    }

    /// Adds the premise that is written at this index.
    pub fn premise(&mut self, written: usize, formula: &Formula) -> Result<(), Problem> {
        let condition = match formula {
            Formula::Each(inner) => return self.repeated_premise(written, inner),
            Formula::Judgment(Statement {
                judgment,
                inputs,
                outputs,
                ..
            }) => {
                let inputs = inputs
                    .iter()
                    .map(|term| self.expr(term, None))
                    .collect::<Result<_, _>>()?;
                let outputs = self.patterns(
                    outputs,
                    &self.sorter.semantics.judgment(*judgment).outputs,
                    &[],
                )?;
                self.add_premise(
                    Some(written),
                    Goal::Judgment {
                        judgment: *judgment,
                        inputs,
                        outputs,
                    },
                );
                return Ok(());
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
                        Ok(Condition::Match(
                            scope.expr(known, None)?,
                            scope.pattern(wanted, place, &[])?,
                        ))
                    })
                };
                let (first, second) = if left.as_meta().is_some() {
                    (right, left)
                } else {
                    (left, right)
                };
                give(self, first, second)
                    .or_else(|problem| give(self, second, first).map_err(|_| problem))?
            }
            Formula::Related(name, relation @ (Relation::Free | Relation::NotFree), term) => {
                let free = Test::Free {
                    name: self.expr(name, None)?,
                    term: self.expr(term, None)?,
                };
                Condition::Holds(if *relation == Relation::Free {
                    free
                } else {
                    Test::Not(Box::new(free))
                })
            }
            Formula::Related(key, relation, collection) => {
                let grammar = self.sorter.grammar;
                let collection = self.expr(collection, None)?;
                let of_locations = grammar
                    .sort_of_meta(key)
                    .filter(|&sort| grammar.signature.may_be(Kind::LOCATION, sort));
                match (self.expr(key, None), relation) {
                    (Err(Problem::Unbound(_)), Relation::NotInDomain) if of_locations.is_some() => {
                        Condition::Fresh(self.add_variable(key.as_meta()), collection)
                    }
                    (key, Relation::InDomain) => Condition::Holds(Test::InDomain {
                        key: key?,
                        collection,
                    }),
                    (key, _) => Condition::Holds(Test::Not(Box::new(Test::InDomain {
                        key: key?,
                        collection,
                    }))),
                }
            }
        };
        self.add_premise(Some(written), Goal::Condition(condition));
        Ok(())
    }

    /// The renaming that makes `x ∉ free(t)` hold, if the subject binds `x` and `t` lies outside its scope.
    fn renaming(&mut self, formula: &Formula, conclusion: &Statement) -> Option<Condition> {
        let Formula::Related(name, Relation::NotFree, avoided) = formula else {
            return None;
        };
        let signature = &self.sorter.grammar.signature;
        let uses = conclusion
            .inputs
            .iter()
            .flat_map(Term::subterms)
            .filter(|part| *part == name);
        let binder = conclusion
            .subject()
            .subterms()
            .find(|form| form.kids().contains(name))?;
        let bindings = signature
            .shape(binder.kind())
            .bindings
            .iter()
            .filter(|binding| binder.kids()[binding.name] == *name);
        let within = bindings.flat_map(|binding| binder.kids()[binding.scope].subterms());
        let scopes: Vec<Slot> = within
            .filter_map(|part| self.slot(part.as_meta()?))
            .collect();
        let is_outside = |name| self.slot(name).is_some_and(|slot| !scopes.contains(&slot));
        if uses.count() > 1
            || scopes.is_empty()
            || !avoided.subterms().filter_map(Term::as_meta).all(is_outside)
        {
            return None;
        }
        let avoided = self.attempt(|scope| scope.expr(avoided, None)).ok()?;
        self.needs_solver = true;
        Some(Condition::Rename {
            name: self.slot(name.as_meta()?)?,
            avoided,
            scopes,
        })
    }

    /// In the written order, except that a premise waits for those that give it its values.
    pub fn add_premises(
        &mut self,
        formulas: &[Formula],
        conclusion: &Statement,
    ) -> Result<(), Diagnostic> {
        // A renaming comes before all else, so that no premise sees the old name.
        let mut pending = Vec::new();
        for (index, formula) in formulas.iter().enumerate() {
            match self.renaming(formula, conclusion) {
                Some(renaming) => self.add_premise(Some(index), Goal::Condition(renaming)),
                None => pending.push(index),
            }
        }
        // The problems of the premises at the front of `pending`, which are not ready.
        let mut problems = Vec::new();
        while let Some(&index) = pending.get(problems.len()) {
            match self.attempt(|scope| scope.premise(index, &formulas[index])) {
                Ok(()) => {
                    pending.remove(problems.len());
                    problems.clear();
                }
                Err(problem) => problems.push(problem),
            }
        }
        problems
            .into_iter()
            .next()
            .map_or(Ok(()), |problem| Err(problem.into()))
    }
}
