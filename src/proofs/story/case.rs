//! Tells the proof of one case, step by step. It goes through the checker's own states, so it says what was checked.

use super::Paragraph;
use super::phrases::Phrases;
use crate::base::Proving;
use crate::language::JudgmentId;
use crate::proofs::checker::{
    Application, Branch, Checker, Derivation, Proof, Sequent, Source, Split,
};
use crate::proofs::logic::{Atom, Predicate, Schema, Substitution};
use crate::proofs::names::Names;
use crate::proofs::search::lemmas::{Development, Title};
use crate::proofs::theory::Fact;
use crate::theorems::Theorem;

const STEP: Predicate = Predicate::Judgment(JudgmentId::STEP);

/// Where the telling has got to.
#[derive(Clone)]
pub struct Place {
    pub names: Names,
    pub depth: usize,
    /// What the subcases on the way here have supposed.
    pub supposed: Vec<String>,
}

pub struct Teller<'a> {
    pub development: &'a Development<'a>,
    pub checker: Checker<'a>,
    pub title: Title,
    pub paragraphs: Vec<Paragraph>,
    /// The rules that have been named, in order.
    pub rules: Vec<String>,
    /// What is missing at each open end.
    pub gaps: Vec<String>,
}

fn size(proof: &Proof) -> usize {
    match proof {
        Proof::Cases { branches, .. } => 1 + branches.iter().map(size).sum::<usize>(),
        _ => 1,
    }
}

/// Whether it shows that its case cannot happen.
fn is_refutation(proof: &Proof) -> bool {
    match proof {
        Proof::Cases { branches, .. } => branches.iter().all(is_refutation),
        _ => matches!(proof, Proof::Absurd),
    }
}

/// Where a step cannot happen, what it would have given is of no interest.
fn without_results(branch: &Branch, step: &Atom) -> Branch {
    let results = &step.arguments[step.arguments.len() / 2..];
    let mut branch = branch.clone();
    let equations = &mut branch.equations.0;
    equations.retain(|(variable, _)| !results.contains(&(*variable).into()));
    branch
}

fn is_trivial(atom: &Atom) -> bool {
    matches!(atom.predicate, Predicate::Equal | Predicate::Included)
        && atom.arguments[0] == atom.arguments[1]
}

impl<'a> Teller<'a> {
    pub fn phrases<'p>(&self, place: &'p Place) -> Phrases<'p>
    where
        'a: 'p,
    {
        Phrases {
            language: self.development.language,
            names: &place.names,
        }
    }

    pub fn begin(&mut self, place: &Place, lead: String) {
        self.paragraphs.push(Paragraph {
            depth: place.depth,
            lead,
            text: String::new(),
        });
    }

    pub fn say(&mut self, sentence: Proving) {
        if let Some(Paragraph { text, .. }) = self.paragraphs.last_mut() {
            *text = format!("{text} {sentence}").trim_start().to_owned();
        }
    }

    fn has_just_said(&self, fact: &str) -> bool {
        let last = self.paragraphs.last();
        last.is_some_and(|paragraph| paragraph.text.ends_with(&format!("{fact}.")))
    }

    fn rule_name(&mut self, index: usize) -> String {
        let name = self.development.theory.rules[index].name.to_string();
        self.rules.push(name.clone());
        name
    }

    /// What a reader would cite for a statement. Bookkeeping about sorts and equality needs no citing.
    fn citation(&mut self, used: &Application, place: &Place) -> Option<String> {
        let theory = &self.development.theory;
        let cited = match used.source {
            Source::Rule(index) => {
                let is_judgment = matches!(
                    theory.rules[index].conclusion().predicate,
                    Predicate::Judgment(_)
                );
                return is_judgment.then(|| self.rule_name(index));
            }
            Source::Lemma(lemma) => {
                return self
                    .development
                    .title_of(lemma)
                    .citation(self.development.language);
            }
            Source::InductionHypothesis => Proving::TheHypothesis {
                term: self.phrases(place).term(&used.instance[0]),
            },
            Source::Fact(index) => match theory.facts[index].0 {
                Fact::Clause(predicate) => definition_of(predicate),
                Fact::Unique(_) | Fact::Exclusive(_) => Proving::HavingOneValue,
                Fact::FreshIsAbsent => Proving::TheChoiceOfLocation,
                Fact::AfterUpdate | Fact::BeforeUpdate => Proving::TheMeaningOfUpdate,
                Fact::IndexInRange | Fact::ElementOf(_) => Proving::TheMeaningOfLists,
                Fact::Substitution(_) => Proving::TheMeaningOfSubstitution,
                Fact::Decided(_)
                | Fact::ElementSort(_)
                | Fact::ListSort(..)
                | Fact::SubstitutionExists => return None,
            },
        };
        Some(cited.to_string())
    }

    /// Adds what a derivation rests on, its last step first.
    fn cite(&mut self, derivation: &Derivation, place: &Place, reasons: &mut Vec<String>) {
        let Derivation::Applied(used) = derivation else {
            return;
        };
        let reason = match used.source {
            Source::InductionHypothesis => Some(Proving::TheInduction.to_string()),
            _ => self.citation(used, place),
        };
        reasons.extend(reason.filter(|reason| !reasons.contains(reason)));
        for premise in &used.premises {
            self.cite(premise, place, reasons);
        }
    }

    /// What is new in a branch. In a proof of progress, all that matters of a step is that there is one.
    fn news(&self, branch: &Branch, place: &Place) -> Vec<String> {
        let phrases = self.phrases(place);
        let equations = branch.equations.0.iter();
        let equations =
            equations.map(|(variable, term)| Predicate::Equal.of(&[&(*variable).into(), term]));
        let mut news = phrases.atoms(&equations.collect::<Vec<_>>());
        for atom in &branch.added {
            if atom.predicate == STEP && self.title == Title::Theorem(Theorem::Progress) {
                news.push(
                    Proving::TakesStep {
                        term: phrases.term(atom.subject()),
                    }
                    .to_string(),
                );
            } else {
                news.extend(phrases.atoms([atom]));
            }
        }
        if news.is_empty() {
            news.extend(branch.added.iter().map(|atom| phrases.atom(atom)));
        }
        news
    }

    fn subcases(&mut self, split: &Split, branches: &[Branch], proofs: &[Proof], place: &Place) {
        // The long subcase comes last, so that the short ones stay near the sentence that announces them.
        let mut subcases: Vec<(&Branch, &Proof)> = branches.iter().zip(proofs).collect();
        subcases.sort_by_key(|(_, proof)| size(proof) > 1);
        for (branch, proof) in subcases {
            let mut inner = Place {
                names: place.names.after(branch),
                depth: place.depth + 1,
                supposed: place.supposed.clone(),
            };
            let facts = match split {
                Split::Inversion(atom) if atom.predicate == STEP && is_refutation(proof) => {
                    self.news(&without_results(branch, atom), &inner)
                }
                _ => self.news(branch, &inner),
            };
            if matches!(split, Split::Inversion(atom) if matches!(atom.predicate, Predicate::Judgment(_)))
            {
                let rule = self.rule_name(branch.origin);
                inner
                    .supposed
                    .push(Proving::RuleIsUsed { rule: rule.clone() }.to_string());
                self.begin(&inner, Proving::SubcaseOfRule { rule }.to_string());
                if !facts.is_empty() {
                    self.say(Proving::Then { facts });
                }
            } else {
                inner.supposed.extend(facts.clone());
                self.begin(&inner, Proving::Subcase { facts }.to_string());
            }
            self.tell(&branch.sequent, proof, &inner);
        }
    }

    /// The sentence for a step, given the news of its branches if it has exactly one.
    fn announce(
        &mut self,
        split: &Split,
        branches: &[Branch],
        news: Vec<String>,
        place: &Place,
    ) -> Proving {
        let facts = news;
        match split {
            Split::Inversion(atom) => {
                let fact = self.phrases(place).atom(atom);
                match (atom.predicate, branches) {
                    (Predicate::Judgment(_), []) => Proving::NoRuleDerives { fact },
                    (Predicate::Judgment(_), [only]) if facts.is_empty() => {
                        Proving::OnlyRuleDerives {
                            rule: self.rule_name(only.origin),
                            fact,
                        }
                    }
                    (Predicate::Judgment(_), [only]) => Proving::OnlyRuleGives {
                        rule: self.rule_name(only.origin),
                        fact,
                        facts,
                    },
                    (Predicate::Judgment(_), _) => Proving::SomeRuleDerives { fact },
                    (_, []) => Proving::CannotBe { facts: vec![fact] },
                    (_, [_]) => Proving::Since { fact, facts },
                    _ => Proving::SinceSubcases { fact },
                }
            }
            Split::Use(used) => match (self.citation(used, place), branches) {
                (reason, []) => {
                    let statement = self.checker.statement_of(used.source);
                    let given = statement.map(|statement| {
                        Substitution::pairing(&statement.variables, &used.instance)
                            .atoms(&statement.premises)
                    });
                    let facts = given
                        .iter()
                        .flatten()
                        .map(|atom| self.phrases(place).atom(atom))
                        .collect();
                    match reason {
                        Some(source) => Proving::Contradicts { facts, source },
                        None => Proving::CannotBe { facts },
                    }
                }
                (Some(source), [_]) => Proving::Gives { source, facts },
                (Some(source), _) => Proving::GivesSubcases { source },
                (None, [_]) => Proving::Say { facts },
                (None, _) => Proving::Subcases,
            },
        }
    }

    pub fn tell(&mut self, sequent: &Sequent, proof: &Proof, place: &Place) {
        match proof {
            Proof::Open => self.tell_gap(self.lack(sequent, place), place),
            Proof::Abandoned => self.tell_gap(Proving::GaveUp, place),
            Proof::Absurd => {
                let is_test = |atom: &&Atom| {
                    atom.negation().is_some() || atom.predicate == Predicate::Computes
                };
                let facts = self
                    .phrases(place)
                    .atoms(sequent.hypotheses.iter().filter(is_test));
                self.say(Proving::CannotBe { facts });
            }
            Proof::Done {
                alternative,
                witnesses,
                derivations,
            } => {
                let goal = &sequent.goal[*alternative];
                let atoms = Substitution::pairing(&goal.witnesses, witnesses).atoms(&goal.atoms);
                self.tell_end(sequent, &atoms, derivations, place);
            }
            Proof::Cases {
                split,
                fresh,
                branches: proofs,
            } => {
                let branches = self
                    .checker
                    .split(sequent, split, *fresh)
                    .unwrap_or_default();
                let ([only], [rest]) = (&branches[..], &proofs[..]) else {
                    let sentence = self.announce(split, &branches, vec![], place);
                    self.say(sentence);
                    return self.subcases(split, &branches, proofs, place);
                };
                if let (Split::Inversion(_), Some(names)) =
                    (split, place.names.after_unwrapping(only))
                {
                    return self.tell(
                        &only.sequent,
                        rest,
                        &Place {
                            names,
                            ..place.clone()
                        },
                    );
                }
                let next = Place {
                    names: place.names.after(only),
                    ..place.clone()
                };
                let sentence = self.announce(split, &branches, self.news(only, &next), place);
                self.say(sentence);
                self.tell(&only.sequent, rest, &next);
            }
        }
    }

    fn tell_definition(
        &mut self,
        sequent: &Sequent,
        atom: &Atom,
        fresh: u32,
        proofs: &[Proof],
        place: &Place,
    ) {
        self.say(Proving::ByDefinition {
            fact: self.phrases(place).atom(atom),
        });
        let clauses = sequent
            .unfold(&self.development.theory, atom, fresh)
            .unwrap_or_default();
        for (clause, proof) in clauses.iter().zip(proofs) {
            let inner = Place {
                names: place.names.after(clause),
                depth: place.depth + 1,
                supposed: vec![],
            };
            let facts = self.news(clause, &inner);
            let lead = if facts.is_empty() {
                Proving::Lastly
            } else {
                Proving::Suppose { facts }
            };
            self.begin(&inner, lead.to_string());
            self.tell(&clause.sequent, proof, &inner);
        }
    }

    fn tell_end(
        &mut self,
        sequent: &Sequent,
        atoms: &[Atom],
        derivations: &[Derivation],
        place: &Place,
    ) {
        let phrases = self.phrases(place);
        if atoms.iter().all(is_trivial) && !matches!(derivations, [Derivation::Defined { .. }]) {
            let results: Vec<Schema> = atoms.iter().map(|atom| atom.subject().clone()).collect();
            return self.say(match self.title {
                Title::Theorem(Theorem::Determinism) => Proving::BothGive {
                    result: phrases.configuration(&results),
                },
                Title::Theorem(Theorem::Progress) => Proving::EndsTheRun {
                    term: phrases.term(&sequent.values[0]),
                },
                _ => Proving::AsClaimed,
            });
        }
        let mut known = Vec::new();
        for (atom, derivation) in atoms.iter().zip(derivations) {
            let mut reasons = Vec::new();
            match derivation {
                Derivation::Defined { fresh, proofs } if atoms.len() == 1 => {
                    return self.tell_definition(sequent, atom, *fresh, proofs, place);
                }
                Derivation::Applied(Application {
                    source: Source::Rule(rule),
                    ..
                }) if atom.predicate == Predicate::Excused => {
                    let source = self.rule_name(*rule);
                    return self.say(Proving::IsExcusedBy {
                        term: phrases.term(atom.subject()),
                        source,
                    });
                }
                _ if is_trivial(atom) => continue,
                Derivation::Evident => reasons.push(Proving::Arithmetic.to_string()),
                Derivation::Defined { .. } => {
                    reasons.push(definition_of(atom.predicate).to_string())
                }
                _ => self.cite(derivation, place, &mut reasons),
            }
            if reasons.is_empty() {
                known.push(phrases.atom(atom));
            } else if atom.predicate == STEP {
                let (before, after) = atom.arguments.split_at(atom.arguments.len() / 2);
                self.say(Proving::StepsBy {
                    reasons,
                    term: phrases.term(&before[0]),
                    result: phrases.term(&after[0]),
                });
            } else {
                self.say(Proving::HoldsBy {
                    reasons,
                    fact: phrases.atom(atom),
                });
            }
        }
        match known.len() {
            0 => {}
            // To say again what the last sentence has said would only puzzle.
            1 if atoms.len() == 1 && self.has_just_said(&known[0]) => self.say(Proving::AsClaimed),
            all if all == atoms.len() => self.say(Proving::So { facts: known }),
            _ => self.say(Proving::AndWeHave { facts: known }),
        }
    }

    /// What would close an open end.
    fn lack(&self, sequent: &Sequent, place: &Place) -> Proving {
        let phrases = self.phrases(place);
        let goal = sequent
            .goal
            .first()
            .map_or(&[][..], |alternative| &alternative.atoms);
        let typing = goal
            .iter()
            .find(|atom| matches!(atom.predicate, Predicate::Judgment(_)));
        let store = goal
            .iter()
            .find(|atom| atom.predicate == Predicate::StoreTyped);
        match (self.title, typing) {
            (Title::Theorem(Theorem::Progress), _) => Proving::NoRuleFor {
                term: phrases.term(&sequent.values[0]),
            },
            (Title::Theorem(Theorem::Determinism), _) => {
                let side = |side: usize| {
                    let parts: Vec<Schema> = goal
                        .iter()
                        .map(|atom| atom.arguments[side].clone())
                        .collect();
                    phrases.configuration(&parts)
                };
                let term = phrases.term(&sequent.values[0]);
                Proving::MayDiffer {
                    term,
                    one: side(1),
                    other: side(0),
                }
            }
            (Title::Theorem(_), Some(typing)) => {
                let term = phrases.term(typing.subject());
                let ty = phrases.term(&typing.arguments[typing.arguments.len() - 1]);
                // The store is no suspect if it is the one that was last shown to have its types.
                let typed = (sequent.hypotheses.iter())
                    .rfind(|atom| atom.predicate == Predicate::StoreTyped)
                    .map(|atom| &atom.arguments[1]);
                match store
                    .map(|atom| &atom.arguments[1])
                    .filter(|&store| Some(store) != typed)
                {
                    Some(store) => Proving::NoTypeWithStore {
                        term,
                        ty,
                        store: phrases.term(store),
                    },
                    None => Proving::NoType { term, ty },
                }
            }
            _ => Proving::DoesNotFollow {
                facts: phrases.atoms(goal),
            },
        }
    }

    fn tell_gap(&mut self, lack: Proving, place: &Place) {
        let mut facts = place.supposed.clone();
        facts.dedup();
        let lack = lack.to_string();
        let gap = if facts.is_empty() {
            lack
        } else {
            Proving::SupposedAnd { facts, lack }.to_string()
        };
        self.say(Proving::IsOpen { gap: gap.clone() });
        self.gaps.push(gap);
    }
}

fn definition_of(predicate: Predicate) -> Proving {
    match predicate {
        Predicate::Included => Proving::TheMeaningOfInclusion,
        Predicate::Closed => Proving::TheLackOfNames,
        _ => Proving::TheTypingOfTheStore,
    }
}
