//! Turns the terms of one rule into patterns and expressions, checking that every metavariable gets a value.

use super::sorting::{Callee, Sorter, callee};
use crate::base::{At, Diagnostic, RuleError};
use crate::grammar::{Builtin, Comparison, Family, MetaForm, Operator};
use crate::language::JudgmentId;
use crate::language::clause::{
    Condition, Expr, Goal, Naming, Pattern, Premise, Slot, Split, Template, Test,
};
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
    /// Whether `E[e]` in a pattern takes a term apart. If not, it is built and compared.
    pub may_split: bool,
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
            may_split: true,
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

    pub fn add_variable(&mut self, name: Option<Symbol>) -> Slot {
        self.depths.push(0);
        self.variables.push(name);
        self.variables.len() - 1
    }

    pub fn patterns(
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
            (Some(MetaForm::Plug), [context, inside]) if self.may_split => {
                return self.split(context, inside);
            }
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

    pub fn test(&mut self, term: &Term) -> Result<Test, Problem> {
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

    pub fn add_premise(&mut self, written: Option<usize>, goal: Goal) {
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
    pub fn attempt<T>(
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
}
