//! Works out from the rules which lemmas a theorem may need, and proves them before the theorem.

use super::{Prover, Usage};
use crate::grammar::Family;
use crate::language::{JudgmentId, JudgmentRole, Language};
use crate::proofs::checker::{Checker, Library, Method, Proof, Sequent, Split, Status};
use crate::proofs::logic::{
    Atom, Class, Function, Head, Predicate, Schema, Statement, Variables, variables_of,
};
use crate::proofs::theory::{self, Theory, Types};
use crate::term::{Kind, SortId};
use crate::theorems::Theorem;

/// What a statement is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Title {
    Theorem(Theorem),
    /// The members of a sort take no step.
    NoStep(SortId),
    /// A judgment has one result.
    OneResult(JudgmentId),
    /// The values whose type has this form.
    CanonicalForms(Kind),
    Reflexivity,
    Weakening,
    SubstitutionInGeneral,
    Substitution,
    CellWeakening,
    NewLocation,
    StoreUpdate,
    StoreExtension,
}

/// A statement, with a proof that the checker has accepted as far as it goes.
pub struct Attempt {
    pub title: Title,
    pub statement: Statement,
    pub method: Method,
    pub cases: Vec<Status>,
    /// Its place in the library, if it is proved.
    pub lemma: Option<usize>,
}

/// All that has been tried for one language.
pub struct Development<'a> {
    pub language: &'a Language,
    pub theory: Theory,
    pub library: Library,
    pub attempts: Vec<Attempt>,
}

type Tools = Vec<(usize, Usage)>;

/// How to prove a statement, and for an induction how to use its hypothesis.
#[derive(Clone, Copy)]
enum Plan {
    Direct,
    Induction(Usage),
}

const BACKWARD: Usage = Usage::Backward { assumed: 0 };
const FROM_HYPOTHESIS: Usage = Usage::Backward { assumed: 1 };
const STEP: Predicate = Predicate::Judgment(JudgmentId::STEP);

impl<'a> Development<'a> {
    pub fn new(language: &'a Language) -> Self {
        Development {
            language,
            theory: Theory::of(language),
            library: Library::default(),
            attempts: vec![],
        }
    }

    pub fn checker<'s>(&'s self, statement: &'s Statement) -> Checker<'s> {
        Checker {
            theory: &self.theory,
            library: &self.library,
            statement,
        }
    }

    fn attempt(
        &mut self,
        title: Title,
        statement: Statement,
        plan: Plan,
        tools: &Tools,
    ) -> Option<usize> {
        let checker = self.checker(&statement);
        let mut method = match plan {
            Plan::Direct => Prover::new(checker, tools, Usage::Never).directly(),
            Plan::Induction(hypothesis) => Prover::new(checker, tools, hypothesis).by_induction(),
        };
        // The search should make no invalid proof. If it does, nothing of that proof is shown or believed.
        let checked = self.library.submit(&self.theory, &statement, &method).ok();
        debug_assert!(
            checked.is_some(),
            "the checker refuses the proof of {title:?}"
        );
        let (cases, lemma) = match (checked, &mut method) {
            (Some(checked), _) => (checked.cases, checked.lemma),
            (None, Method::Direct(proof)) => {
                *proof = Proof::Abandoned;
                (vec![Status::Open], None)
            }
            (None, Method::Induction(proofs)) => {
                proofs.fill(Proof::Abandoned);
                (vec![Status::Open; proofs.len()], None)
            }
        };
        self.attempts.push(Attempt {
            title,
            statement,
            method,
            cases,
            lemma,
        });
        lemma
    }

    /// Tries a lemma, and adds it to the tools if it is proved.
    fn add(
        &mut self,
        tools: &mut Tools,
        title: Title,
        statement: Statement,
        plan: Plan,
        usage: Usage,
    ) {
        let lemma = self.attempt(title, statement, plan, tools);
        tools.extend(lemma.map(|lemma| (lemma, usage)));
    }

    /// The predicates that the rules of `start` depend on, those that others need coming first.
    fn dependencies(&self, start: Predicate) -> Vec<Predicate> {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&predicate) = reached.get(next) {
            for premise in self
                .theory
                .rules_of(predicate)
                .flat_map(|(_, rule)| &rule.statement.premises)
            {
                if !reached.contains(&premise.predicate) {
                    reached.push(premise.predicate);
                }
            }
            next += 1;
        }
        reached.into_iter().skip(1).rev().collect()
    }

    fn for_determinism(&mut self) -> Tools {
        let language = self.language;
        let mut tools = Tools::new();
        let terms = language.semantics.term_sort();
        // Only some of the terms can be those that take no step.
        let is_part_of_terms = |sort| sort != terms && language.grammar.is_subsort(sort, terms);
        let mut pending = self.dependencies(STEP);
        // One lemma may need another that comes later, so those that fail get a second turn.
        let first = self.attempts.len();
        for _ in 0..2 {
            let tried = self.attempts.split_off(first);
            self.attempts
                .extend(tried.into_iter().filter(|attempt| attempt.lemma.is_some()));
            for predicate in std::mem::take(&mut pending) {
                let known = tools.len();
                let induction = Plan::Induction(Usage::Forward);
                match predicate {
                    Predicate::Sort(sort) if is_part_of_terms(sort) => {
                        let (steps, before, _) = theory::step(language, &mut Variables::default());
                        let never =
                            Statement::new(vec![predicate.of(&[&before[0]]), steps], vec![], &[]);
                        self.add(
                            &mut tools,
                            Title::NoStep(sort),
                            never,
                            induction,
                            Usage::Contradiction,
                        );
                    }
                    Predicate::Judgment(judgment)
                        if language.judgment(judgment).role != JudgmentRole::Typing =>
                    {
                        let statement = theory::functional(language, judgment);
                        self.add(
                            &mut tools,
                            Title::OneResult(judgment),
                            statement,
                            induction,
                            Usage::Forward,
                        );
                    }
                    _ => continue,
                }
                if tools.len() == known {
                    pending.push(predicate);
                }
            }
        }
        tools
    }

    /// The forms that a value can have under the premises, found by inverting all that can be inverted.
    fn possible_forms(&self, premises: &[Atom]) -> Vec<(Schema, Vec<Atom>)> {
        let never = Statement::new(premises.to_vec(), vec![], &[]);
        let (checker, start) = (self.checker(&never), Sequent::of(&never));
        let prover = Prover::new(checker, &[], Usage::Never);
        let members = checker.split(&start, &Split::Inversion(premises[0].clone()), start.next);
        let mut forms = Vec::new();
        for member in members.into_iter().flatten() {
            if checker.proof(&member.sequent, &prover.case(&member.sequent)) != Ok(Status::Closed) {
                forms.push((member.sequent.values[0].clone(), member.added));
            }
        }
        forms
    }

    fn canonical_forms(&self, types: Types, values: SortId, kind: Kind) -> Statement {
        let language = self.language;
        let variables = &mut Variables::default();
        let mut any = |&sort: &SortId| {
            variables.named(language.grammar.sort_name(sort), Class::Term, Some(sort))
        };
        let value = any(&values);
        let ty = Schema::Node(
            Head::Form(kind),
            language
                .signature()
                .shape(kind)
                .kids
                .iter()
                .map(any)
                .collect(),
        );
        let [context, ..] = types.variables(language, variables, "");
        let mut premises = vec![
            Predicate::Sort(values).of(&[&value]),
            types.has_type(&context, &value, &ty),
        ];
        let store = types
            .store
            .map(|store| Types::store_variables(language, store, variables));
        premises.extend(types.fits(&context, store.as_ref().map(|[cells, ..]| cells)));

        let alternative = |(form, sorts): (Schema, Vec<Atom>)| {
            [vec![Predicate::Equal.of(&[&value, &form])], sorts].concat()
        };
        let conclusion: Vec<Vec<Atom>> = self
            .possible_forms(&premises)
            .into_iter()
            .map(alternative)
            .collect();
        let universal = variables_of(&premises);
        let all = variables_of(conclusion.iter().flatten()).into_iter();
        let witnesses: Vec<Schema> = all
            .filter(|variable| !universal.contains(variable))
            .map(Schema::from)
            .collect();
        Statement::new(premises, conclusion, &witnesses.iter().collect::<Vec<_>>())
    }

    fn for_progress(&mut self, types: Types, progress: &Statement) -> Tools {
        let grammar = &self.language.grammar;
        let mut tools = Tools::new();
        for alternative in &progress.conclusion {
            let [
                Atom {
                    predicate: Predicate::Sort(values),
                    ..
                },
            ] = alternative.atoms[..]
            else {
                continue;
            };
            let forms = grammar.kinds_of(types.typing.types);
            for kind in
                forms.filter(|&kind| kind.is_form() && grammar.form(kind).family == Family::Types)
            {
                let statement = self.canonical_forms(types, values, kind);
                // The proof has a case for each form of value, and needs no induction hypothesis.
                let plan = Plan::Induction(Usage::Never);
                let lemma = self.attempt(Title::CanonicalForms(kind), statement, plan, &vec![]);
                tools.extend(lemma.map(|lemma| (lemma, Usage::Forward)));
            }
        }
        tools
    }

    pub fn uses_substitution(&self) -> bool {
        fn has_substitution(term: &Schema) -> bool {
            matches!(term, Schema::Node(Head::Function(Function::Substitute), _))
                || term.kids().iter().any(has_substitution)
        }
        let steps = self.theory.rules_of(STEP);
        let mut atoms =
            steps.flat_map(|(_, rule)| rule.statement.premises.iter().chain([rule.conclusion()]));
        atoms.any(|atom| atom.arguments.iter().any(has_substitution))
    }

    fn add_substitution(&mut self, tools: &mut Tools, types: Types) {
        use Predicate::{Closed, Included, Substituted};
        let variables = &mut Variables::default();
        let [inner, term, ty] = types.variables(self.language, variables, "");
        let [closed, _, value_type] = types.variables(self.language, variables, "0");
        let [context, result, _] = types.variables(self.language, variables, "'");
        let value = variables.named("v", Class::Term, Some(types.typing.subject));
        let name = variables.named("y", Class::Name, None);
        let extended = Function::Update.of(&[&context, &name.as_term(), &value_type]);
        let of_value = [
            Closed.of(&[&closed]),
            types.has_type(&closed, &value, &value_type),
            Included.of(&[&closed, &context]),
        ];

        // The induction goes under binders, where the name is no longer the last in its context.
        let of_term = [
            types.has_type(&inner, &term, &ty),
            Substituted.of(&[&value, &name, &term, &result]),
        ];
        let premises = [
            &of_term[..],
            &of_value,
            &[Included.of(&[&inner, &extended])],
        ]
        .concat();
        let general = Statement::rule(premises, types.has_type(&context, &result, &ty));
        let plan = Plan::Induction(Usage::Backward { assumed: 4 });
        let Some(general) = self.attempt(Title::SubstitutionInGeneral, general, plan, tools) else {
            return;
        };
        let substituted = Function::Substitute.of(&[&value, &name, &term]);
        let premises = [&of_value[..], &[types.has_type(&extended, &term, &ty)]].concat();
        let usual = Statement::rule(premises, types.has_type(&context, &substituted, &ty));
        let with_general = [&tools[..], &[(general, FROM_HYPOTHESIS)]].concat();
        let lemma = self.attempt(Title::Substitution, usual, Plan::Direct, &with_general);
        tools.extend(lemma.map(|lemma| (lemma, BACKWARD)));
    }

    fn add_store_typing(&mut self, tools: &mut Tools, types: Types) {
        use Predicate::{Absent, Holds, Included, Maps, StoreTyped};
        let Some(store) = types.store else {
            return;
        };
        let variables = &mut Variables::default();
        let [context, _, ty] = types.variables(self.language, variables, "");
        let [larger, ..] = types.variables(self.language, variables, "'");
        let [cells, key, held] = Types::store_variables(self.language, store, variables);
        let (typed, holds) = (
            StoreTyped.of(&[&context, &cells]),
            Holds.of(&[&held, &context, &ty]),
        );
        let absent = Absent.of(&[&cells, &key]);
        let extended = Function::Update.of(&[&context, &key, &ty]);
        let updated = Function::Update.of(&[&cells, &key, &held]);

        let premises = vec![holds.clone(), Included.of(&[&context, &larger])];
        let weakening = Statement::rule(premises, Holds.of(&[&held, &larger, &ty]));
        let new_location = Statement::rule(
            vec![typed.clone(), absent.clone()],
            Included.of(&[&context, &extended]),
        );
        let premises = vec![
            typed.clone(),
            Maps.of(&[&context, &key, &ty]),
            holds.clone(),
        ];
        let update = Statement::rule(premises, StoreTyped.of(&[&context, &updated]));
        let extension = Statement::rule(
            vec![typed, absent, holds],
            StoreTyped.of(&[&extended, &updated]),
        );
        self.add(
            tools,
            Title::CellWeakening,
            weakening,
            Plan::Direct,
            FROM_HYPOTHESIS,
        );
        self.add(
            tools,
            Title::NewLocation,
            new_location,
            Plan::Direct,
            FROM_HYPOTHESIS,
        );
        self.add(tools, Title::StoreUpdate, update, Plan::Direct, BACKWARD);
        self.add(
            tools,
            Title::StoreExtension,
            extension,
            Plan::Direct,
            BACKWARD,
        );
    }

    fn for_preservation(&mut self, types: Types) -> Tools {
        let mut tools = Tools::new();
        if types.typing.context.is_none() {
            return tools;
        }
        let variables = &mut Variables::default();
        let [context, term, ty] = types.variables(self.language, variables, "");
        let [larger, ..] = types.variables(self.language, variables, "'");
        let reflexivity = Statement::rule(vec![], Predicate::Included.of(&[&context, &context]));
        self.add(
            &mut tools,
            Title::Reflexivity,
            reflexivity,
            Plan::Direct,
            BACKWARD,
        );
        let premises = vec![
            types.has_type(&context, &term, &ty),
            Predicate::Included.of(&[&context, &larger]),
        ];
        let weakening = Statement::rule(premises, types.has_type(&larger, &term, &ty));
        self.add(
            &mut tools,
            Title::Weakening,
            weakening,
            Plan::Induction(FROM_HYPOTHESIS),
            FROM_HYPOTHESIS,
        );
        if self.uses_substitution() && self.theory.substitution_obstacle.is_none() {
            self.add_substitution(&mut tools, types);
        }
        self.add_store_typing(&mut tools, types);
        tools
    }

    /// Adds an attempt at each lemma, and last at the theorem.
    pub fn prove(&mut self, theorem: Theorem, statement: Statement) {
        let tools = match (theorem, self.theory.types.clone()) {
            (Theorem::Progress, Ok(types)) => self.for_progress(types, &statement),
            (Theorem::Preservation, Ok(types)) => self.for_preservation(types),
            _ => self.for_determinism(),
        };
        self.attempt(
            Title::Theorem(theorem),
            statement,
            Plan::Induction(Usage::Forward),
            &tools,
        );
    }
}
