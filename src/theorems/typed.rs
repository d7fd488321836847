//! Well-typed terms, made by reading the typing rules backwards. So a rule that is too generous produces the
//! very terms that show it.

use super::choices::{Choices, fits, instance_of};
use super::random::{Generator, SMALLEST_SIZE, TRIES_A_TERM};
use crate::engine::Typer;
use crate::grammar::{Builtin, Meaning, MetaForm};
use crate::language::clause::Clause;
use crate::language::{Configuration, Formula, JudgmentId, Language, Places, Relation, Statement};
use crate::term::{Key, Kind, Origin, Term};

/// How much likelier a rule is made that generalises, since a fault there needs several uses of its name.
const SCHEME_WEIGHT: u32 = 12;
/// How much likelier a rule is made that can use a name of the context, as application uses a function.
const USE_WEIGHT: u32 = 5;
const LONGEST_SEQUENCE: usize = 3;

/// A typing clause, with what is needed to choose among them.
#[derive(Clone, Copy)]
pub(super) struct TypingRule<'a> {
    clause: &'a Clause,
    /// The head of its subject, and that of the type that it concludes if it has always the same.
    subject: Kind,
    concluded: Option<Kind>,
    operands: usize,
    /// The type of its first premise, if the rule takes that apart or asks something of it.
    used: Option<&'a Term>,
    /// The `T` of its `gen(Γ, T)`, or the type of the term that it copies by substitution.
    generalised: Option<&'a Term>,
    /// Whether a premise is neither a typing nor a lookup.
    has_conditions: bool,
}

/// The `e1`, `x` and `e2` of a premise `Γ ⊢ {e1/x} e2 : T`. Each copy of `e1` may get a type of its own, so such a
/// rule is as polymorphic as one with `gen`.
pub(super) fn substitution_in<'p>(
    language: &Language,
    premise: &'p Formula,
) -> Option<&'p [Term; 3]> {
    let subject = premise.statement()?.subject();
    let is_substitution = language.grammar.meta_form(subject) == Some(MetaForm::Substitute);
    subject.kids().try_into().ok().filter(|_| is_substitution)
}

fn type_of_substituted<'a>(language: &Language, clause: &'a Clause) -> Option<&'a Term> {
    let mut premises = clause.written_premises.iter();
    let [value, ..] = premises.find_map(|premise| substitution_in(language, premise))?;
    let mut typings = clause
        .written_premises
        .iter()
        .filter_map(Formula::statement);
    let own =
        typings.find(|typing| typing.judgment == clause.judgment && typing.subject() == value);
    Some(own.map_or(value, |typing| typing.outputs.result()))
}

impl<'a> TypingRule<'a> {
    pub fn new(language: &Language, clause: &'a Clause) -> Self {
        let grammar = &language.grammar;
        let (subject, ty) = (
            clause.conclusion.subject(),
            clause.conclusion.outputs.result(),
        );
        let first_kind = grammar
            .sort_of_meta(subject)
            .and_then(|sort| grammar.kinds_of(sort).next());
        let mut parts = clause
            .written_premises
            .iter()
            .flat_map(Formula::terms)
            .flat_map(Term::subterms);
        let generalising =
            parts.find(|part| language.builtin_call(part) == Some(Builtin::Generalise));
        let is_plain = |premise: &Formula| match premise {
            Formula::Related(left, ..) => grammar.meta_form(left) == Some(MetaForm::Lookup),
            other => other
                .statement()
                .is_some_and(|statement| statement.judgment == clause.judgment),
        };
        let has_conditions = !clause.written_premises.iter().all(is_plain);
        let first = clause
            .written_premises
            .iter()
            .filter_map(Formula::statement)
            .find(|premise| premise.judgment == clause.judgment);
        let is_used = |wanted: &&Term| {
            wanted.depth() > 0
                || (has_conditions && ty.as_meta().is_some() && generalising.is_none())
        };
        // With the premise `U = μX. T`, a rule that concludes `U` concludes a `μ`.
        let equal_to_type = |premise: &'a Formula| match premise {
            Formula::Related(left, Relation::Equal, right) if left == ty => Some(right),
            _ => None,
        };
        TypingRule {
            clause,
            used: first
                .map(|premise| premise.outputs.result())
                .filter(is_used),
            subject: first_kind.unwrap_or(subject.kind()),
            concluded: std::iter::once(ty)
                .chain(clause.written_premises.iter().filter_map(equal_to_type))
                .find(|ty| ty.as_meta().is_none() && grammar.meta_form(ty).is_none())
                .map(Term::kind),
            operands: clause.recursive_premises().count(),
            generalised: generalising
                .and_then(|call| call.kids()[1].items().last())
                .or_else(|| type_of_substituted(language, clause)),
            has_conditions,
        }
    }

    /// How much likelier it is made, given the parts of the types that the context has.
    #[inline]
    fn favour(&self, offered: &[&Term]) -> u32 {
        if self
            .used
            .is_some_and(|used| offered.iter().any(|part| part.kind() == used.kind()))
        {
            USE_WEIGHT
        } else if self.generalised.is_some()
            && offered.iter().all(|part| part.as_generic().is_none())
        {
            SCHEME_WEIGHT
        } else {
            1
        }
    }
}

impl Generator<'_> {
    pub(super) fn typed(&mut self, context: &Term, ty: &Term, size: isize) -> Option<Term> {
        // Where types branch, most have no term that is easy to find, so the names must guide the search.
        let mut offered = Vec::new();
        if self.has_branching_types {
            let names = context
                .entries()
                .filter(|(key, _)| matches!(key, Key::Name(_)));
            offered.extend(names.flat_map(|(_, known)| known.subterms()));
            let gives_it = |rule: &TypingRule| {
                rule.concluded
                    .map_or(rule.clause.premises.is_empty(), |kind| kind == ty.kind())
            };
            let is_offered = |part: &&Term| {
                part.as_generic().is_some()
                    || if ty.depth() == 0 {
                        *part == ty
                    } else {
                        part.kind() == ty.kind()
                    }
            };
            if !self.typing_rules.iter().any(gives_it) && !offered.iter().any(is_offered) {
                return None;
            }
        }
        let mut tries = if self.has_branching_types { 2 } else { 4 };
        let mut ruled_out = Vec::new();
        while tries > 0 {
            if self.tries_left == 0 || size <= SMALLEST_SIZE {
                return None;
            }
            self.tries_left -= 1;
            self.tries_made += 1;
            let mut weights = std::mem::take(&mut self.weights);
            weights.clear();
            weights.extend(self.typing_rules.iter().map(|rule| {
                if rule.concluded.is_some_and(|kind| kind != ty.kind()) {
                    return 0;
                }
                let weight = self.weight(rule.subject, rule.operands, size);
                if size > 1 {
                    weight * rule.favour(&offered)
                } else {
                    weight
                }
            }));
            for &index in &ruled_out {
                weights[index] = 0;
            }
            let index = self.pick(&weights);
            self.weights = weights;
            let index = index?;
            let rule = self.typing_rules[index];
            if let Some(term) = self.by_rule(rule, context, Some(ty), size) {
                return Some(term);
            }
            // If no name has the type, a second look will find none, and a term must be built instead.
            if self.has_branching_types && rule.operands == 0 {
                ruled_out.push(index);
            } else {
                tries -= 1;
            }
        }
        None
    }

    /// A program for this state whose typing ends in the clause, with whatever type that gives.
    pub(super) fn by_typing_clause(
        &mut self,
        clause: &Clause,
        state: &Configuration,
    ) -> Option<Term> {
        let mut typer = Typer::on_budget(self.language)?;
        typer.add_whole_store(state).ok()?;
        self.tries_left = TRIES_A_TERM;
        let size = self.rng.isize(2..8);
        let rule = TypingRule::new(self.language, clause);
        self.by_rule(rule, &typer.resolve(&typer.context), None, size)
    }

    fn by_rule(
        &mut self,
        rule: TypingRule,
        context: &Term,
        ty: Option<&Term>,
        size: isize,
    ) -> Option<Term> {
        let grammar = &self.language.grammar;
        let clause = rule.clause;
        let Statement {
            inputs, outputs, ..
        } = &clause.conclusion;
        let mut choices = Choices::default();
        if let Some(name) = inputs.get(1).and_then(Term::as_meta) {
            choices.insert(name, context.clone());
        }
        match (
            ty,
            grammar.meta_form(outputs.result()),
            outputs.result().kids(),
        ) {
            (None, ..) => {}
            (Some(ty), Some(MetaForm::Substitute), [value, name, body]) => {
                self.undo_substitution([value, name, body], ty, &mut choices)?
            }
            (Some(ty), ..) => fits(grammar, outputs.result(), ty, &mut choices).then_some(())?,
        }
        if let Some(used) = rule.used.filter(|_| self.has_branching_types)
            && self.rng.u8(..4) > 0
        {
            self.use_a_name(used, &mut choices, context);
        }
        // A condition on types constrains the other premises, wherever it is written among them.
        for premise in clause
            .written_premises
            .iter()
            .filter(|_| rule.has_conditions)
        {
            self.meet_condition(clause, premise, &mut choices, context)?;
        }
        for premise in &clause.written_premises {
            self.meet_typing(rule, premise, &mut choices, context, size)?;
        }
        let term = self.fill(inputs.subject(), &mut choices, context)?;
        let term = if self.rng.bool() {
            self.without_annotation(term)
        } else {
            term
        };
        // A program cannot write an unknown.
        let blanked = |kid: &Term| {
            if self.language.signature().is_type(kid.kind()) && kid.is_open() {
                Term::blank()
            } else {
                kid.clone()
            }
        };
        Some(if term.is_open() {
            grammar.signature.rebuild(&term, term.parts().map(blanked))
        } else {
            term
        })
    }

    fn meet_typing(
        &mut self,
        rule: TypingRule,
        premise: &Formula,
        choices: &mut Choices,
        context: &Term,
        size: isize,
    ) -> Option<()> {
        let (language, clause) = (self.language, rule.clause);
        let grammar = &language.grammar;
        match premise {
            Formula::Each(inner) => {
                let turn = |generator: &mut Self, choices: &mut Choices| {
                    generator.meet_typing(rule, inner, choices, context, size - 1)
                };
                self.for_each_element(&inner.terms(), choices, turn)
                    .map(drop)
            }
            Formula::Judgment(typing)
                if typing.judgment == clause.judgment
                    && let Some([value, name, body]) = substitution_in(language, premise) =>
            {
                let ty = self.fill(typing.outputs.result(), choices, context)?;
                let scheme = match (choices.has(value.as_meta()?), rule.generalised?.as_meta()) {
                    (true, Some(chosen)) => choices.get(chosen)?.clone(),
                    _ => {
                        let (term, scheme) = self.polymorphic_term()?;
                        choices.insert(value.as_meta()?, term);
                        scheme
                    }
                };
                let mut inner = context.clone();
                inner
                    .set(&self.fill(name, choices, context)?, scheme)
                    .ok()?;
                let term = self.typed(&inner, &ty, size - 1)?;
                choices.insert(body.as_meta()?, term);
                Some(())
            }
            Formula::Judgment(Statement {
                judgment,
                inputs,
                outputs,
                ..
            }) if *judgment == clause.judgment
                && let Some(name) = inputs.subject().as_meta()
                && !choices.has(name) =>
            {
                if rule.generalised == Some(outputs.result())
                    && self.rng.u8(..4) > 0
                    && let Some((term, scheme)) = self.polymorphic_term()
                    && fits(grammar, outputs.result(), &scheme, choices)
                {
                    choices.insert(name, term);
                    return Some(());
                }
                // A type that the context has makes its names and locations usable.
                if let Some(index) = self.rng.choice(0..context.length())
                    && let Some((_, known)) = context.elements().nth(index)
                    && self.rng.bool()
                {
                    let known = self.instance(known, choices)?;
                    fits(grammar, outputs.result(), &known, choices);
                }
                let inner = inputs.get(1).map_or(Some(context.clone()), |written| {
                    self.fill(written, choices, context)
                })?;
                let ty = self.fill(outputs.result(), choices, context)?;
                let share = self.share(size, clause.written_premises.len());
                let term = self.typed(&inner, &ty, share)?;
                language
                    .signature()
                    .is(&term, grammar.sort_of_meta(inputs.subject())?)
                    .then(|| choices.insert(name, term))
            }
            Formula::Related(left, Relation::Equal, right) => {
                let is_instance =
                    |side: &Term| language.builtin_call(side) == Some(Builtin::Instantiate);
                let (found, written) = if is_instance(right) {
                    (right, left)
                } else {
                    (left, right)
                };
                let lookup = if is_instance(found) {
                    found.kids()[1].items().next()?
                } else {
                    found
                };
                if grammar.meta_form(lookup) != Some(MetaForm::Lookup) {
                    return Some(());
                }
                let key = &lookup.kids()[1];
                let sort = grammar.sort_of_meta(key)?;
                let has_scheme = |(_, ty): (Key, &Term)| {
                    ty.is_open() && ty.subterms().any(|part| part.as_generic().is_some())
                };
                let wanted = if is_instance(found) || context.entries().any(has_scheme) {
                    Some(self.fill(written, choices, context)?)
                } else {
                    None
                };
                let mut entries: Vec<_> = context.as_map()?.sorted().collect();
                self.rng.shuffle(&mut entries);
                let mut usable = entries
                    .into_iter()
                    .filter(|(found, _)| language.signature().is(&found.term(), sort));
                let (found, _) = usable.find(|(_, ty)| match &wanted {
                    Some(wanted) => instance_of(ty, wanted),
                    None => fits(grammar, written, ty, choices),
                })?;
                choices.insert(key.as_meta()?, found.term());
                Some(())
            }
            _ => Some(()),
        }
    }

    /// Makes `used` a part of the type of some name, if one fits. The name can then be taken apart for it.
    fn use_a_name(&mut self, used: &Term, choices: &mut Choices, context: &Term) -> Option<()> {
        let grammar = &self.language.grammar;
        let mut parts = Vec::new();
        for (_, known) in context
            .elements()
            .filter(|(key, _)| matches!(key, Some(Key::Name(_))))
        {
            let instance = self.instance(known, choices)?;
            parts.extend(
                instance
                    .subterms()
                    .filter(|part| part.depth() > 0 && grammar.signature.is_type(part.kind()))
                    .cloned(),
            );
        }
        self.rng.shuffle(&mut parts);
        parts
            .iter()
            .any(|part| fits(grammar, used, part, choices))
            .then_some(())
    }

    /// Leaves the annotation out, if the form has a notation for that.
    pub(super) fn without_annotation(&self, term: Term) -> Term {
        let templates = self
            .language
            .grammar
            .forms
            .iter()
            .filter_map(|form| match &form.meaning {
                Meaning::Sugar(sugar) => sugar
                    .template
                    .get()
                    .filter(|template| template.kind() == term.kind()),
                _ => None,
            });
        let blank = templates.into_iter().find_map(|template| {
            template
                .kids()
                .iter()
                .position(|kid| kid.kind() == Kind::BLANK)
        });
        blank.map_or(term.clone(), |kid| {
            self.language
                .signature()
                .replace_at(&term, &[kid], &Term::blank())
        })
    }

    /// Does `turn` once for each element of the sequences among `terms`, or a few times if none is chosen yet.
    /// The metavariables that a turn chooses become sequences.
    fn for_each_element<T>(
        &mut self,
        terms: &[&Term],
        choices: &mut Choices,
        mut turn: impl FnMut(&mut Self, &mut Choices) -> Option<T>,
    ) -> Option<Vec<T>> {
        let grammar = &self.language.grammar;
        let metas = terms.iter().flat_map(|term| term.subterms());
        let names: Vec<_> = metas
            .filter(|meta| {
                grammar
                    .sort_of_meta(meta)
                    .is_some_and(|sort| grammar.element_sort(sort).is_none())
            })
            .filter_map(Term::as_meta)
            .collect();
        let length = names
            .iter()
            .find_map(|name| Some(choices.get(*name)?.as_seq()?.len()));
        let (mut results, mut rows) = (Vec::new(), Vec::new());
        for index in 0..length.unwrap_or_else(|| self.rng.usize(..=LONGEST_SEQUENCE)) {
            let mut row = choices.clone();
            for name in &names {
                if let Some(sequence) = choices.get(*name).and_then(Term::as_seq) {
                    row.insert(*name, sequence.get(index)?.clone());
                }
            }
            results.push(turn(self, &mut row)?);
            rows.push(row);
        }
        for name in names {
            if !choices.has(name)
                && let Some(sequence) = rows.iter().map(|row| row.get(name).cloned()).collect()
            {
                choices.insert(name, Term::seq(sequence));
            }
        }
        Some(results)
    }

    /// A written term, with a choice made for each metavariable that has none.
    pub(super) fn fill(
        &mut self,
        written: &Term,
        choices: &mut Choices,
        context: &Term,
    ) -> Option<Term> {
        let language = self.language;
        let grammar = &language.grammar;
        if let (Some(name), Some(sort)) = (written.as_meta(), grammar.sort_of_meta(written)) {
            if let Some(chosen) = choices.get(name) {
                return Some(chosen.clone());
            }
            let typing = language.semantics.typing?;
            let size = 1 + isize::from(self.rng.u8(..4) == 0);
            let chosen = if sort == typing.subject {
                self.term(typing.types, 1)
                    .and_then(|ty| self.typed(context, &ty, 1))
            } else {
                self.term(sort, size)
            };
            choices.insert(name, chosen.clone()?);
            return chosen;
        }
        let mut parts = Vec::new();
        for part in written.parts() {
            match (grammar.meta_form(part), part.kids()) {
                (Some(MetaForm::Repeat), [element]) => parts.extend(self.for_each_element(
                    &[element],
                    choices,
                    |generator, row| generator.fill(element, row, context),
                )?),
                _ => parts.push(self.fill(part, choices, context)?),
            }
        }
        match (grammar.meta_form(written), &parts[..]) {
            (Some(MetaForm::Extend | MetaForm::Update), [map, key, value]) => {
                let mut map = map.clone();
                map.set(key, value.clone()).ok().map(|_| map)
            }
            (Some(MetaForm::Substitute), [value, name, body]) => {
                Some(grammar.signature.substitute(value, name.as_name()?, body))
            }
            // A type that is chosen is a scheme already.
            (Some(MetaForm::Call), [_, arguments])
                if language.builtin_call(written) == Some(Builtin::Generalise) =>
            {
                arguments.items().last().cloned()
            }
            (Some(MetaForm::Call), [name, arguments]) => {
                let function =
                    JudgmentId::of_function(grammar.function_named(&name.as_name()?.text())?);
                self.solve(function, &arguments.items().cloned().collect::<Vec<_>>())?
                    .pop()
            }
            (Some(_), _) => None,
            (None, _) => Some(
                grammar
                    .signature
                    .rebuild(written, parts)
                    .with_origin(Origin::default()),
            ),
        }
    }
}
