//! A proof in words: the statement, what the induction is on, and a case for each rule.

mod case;
mod phrases;

use case::{Place, Teller};
use phrases::Phrases;

use super::checker::{Branch, Method, Proof, Sequent, Status};
use super::logic::{Predicate, Substitution};
use super::names::Names;
use super::search::lemmas::{Attempt, Development, Title};
use super::theory::Reading;
use crate::base::{Explanation, Proving};
use crate::language::Language;
use crate::term::{Origin, SortId, Symbol, Term};

/// In bytes: the most that is said after the opening of a case that counts as short.
const SHORT_PROOF: usize = 60;

/// In all texts here, code stands between backticks.
#[derive(Clone, Debug)]
pub struct Paragraph {
    /// How many subcases it lies in.
    pub depth: usize,
    /// Its opening words, which stand out. They may be empty.
    pub lead: String,
    pub text: String,
}

/// The part of a proof that is about one rule.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    /// What is missing, at each place where the case does not close.
    pub gaps: Vec<String>,
    pub paragraphs: Vec<Paragraph>,
    /// The same in one paragraph, if an earlier case has been proved in just this way.
    pub abridged: Option<Paragraph>,
    /// The rules that it names.
    pub rules: Vec<String>,
}

/// A lemma or a theorem with its proof.
#[derive(Clone, Debug)]
pub struct Section {
    pub heading: String,
    pub statement: String,
    /// What the induction is on.
    pub method: Option<String>,
    pub cases: Vec<Case>,
}

impl Title {
    fn name(self, language: &Language) -> Proving {
        let grammar = &language.grammar;
        let meta = |(index, &sort): (usize, &SortId)| {
            Term::meta(Symbol::new(
                &(grammar.sort_name(sort).to_owned() + &"'".repeat(index)),
            ))
        };
        match self {
            Title::Theorem(theorem) => Proving::TheoremName {
                name: theorem.name().to_owned(),
            },
            Title::NoStep(sort) => Proving::NoStepLemma {
                sort: phrases::describe(language, sort),
            },
            Title::OneResult(judgment) => {
                let declared = language.judgment(judgment);
                let judgment = declared
                    .function_name()
                    .map_or(declared.shape_text(grammar), str::to_owned);
                Proving::OneResultLemma { judgment }
            }
            Title::CanonicalForms(kind) => {
                let kids = grammar
                    .signature
                    .shape(kind)
                    .kids
                    .iter()
                    .enumerate()
                    .map(meta)
                    .collect();
                Proving::CanonicalLemma {
                    ty: language.brief(&grammar.signature.build(kind, kids, Origin::default())),
                }
            }
            Title::Reflexivity => Proving::ReflexivityLemma,
            Title::Weakening => Proving::WeakeningLemma,
            Title::SubstitutionInGeneral => Proving::GeneralSubstitutionLemma,
            Title::Substitution => Proving::SubstitutionLemma,
            Title::CellWeakening => Proving::CellWeakeningLemma,
            Title::NewLocation => Proving::NewLocationLemma,
            Title::StoreUpdate => Proving::StoreUpdateLemma,
            Title::StoreExtension => Proving::StoreExtensionLemma,
        }
    }

    pub fn heading(self, language: &Language) -> String {
        let name = self.name(language).to_string();
        match self {
            Title::Theorem(_) => Proving::TheoremHeading { name }.to_string(),
            _ => Proving::LemmaHeading { name }.to_string(),
        }
    }

    /// `None` for a lemma too plain to mention.
    fn citation(self, language: &Language) -> Option<String> {
        let name = self.name(language).to_string();
        (self != Title::Reflexivity).then(|| Proving::TheLemma { name }.to_string())
    }
}

/// The proof of a case with its code and its rules left out. Two cases with the same outline are alike.
fn outline(case: &Case) -> Vec<(usize, String)> {
    let mut rules: Vec<&String> = case.rules.iter().chain([&case.name]).collect();
    rules.sort_by_key(|rule| std::cmp::Reverse(rule.len()));
    let bare = |paragraph: &Paragraph| {
        let whole = format!("{} {}", paragraph.lead, paragraph.text);
        let prose: String = whole.split('`').step_by(2).collect();
        (
            paragraph.depth,
            rules
                .iter()
                .fold(prose, |prose, rule| prose.replace(*rule, "")),
        )
    };
    case.paragraphs.iter().map(bare).collect()
}

/// What one statement of a rule comes to.
struct Told {
    case: Case,
    /// The first sentence, and the term that it is about.
    opening: String,
    subject: String,
}

fn abridge(told: &Told, earlier: &Case) -> Paragraph {
    let mut changes: Vec<String> = Vec::new();
    for (new, old) in told
        .case
        .rules
        .iter()
        .zip(&earlier.rules)
        .filter(|(new, old)| new != old)
    {
        let change = Proving::RuleForRule {
            new: new.clone(),
            old: old.clone(),
        }
        .to_string();
        if !changes.contains(&change) {
            changes.push(change);
        }
    }
    let rule = earlier.name.clone();
    // That each case uses its own rule goes without saying.
    let own = Proving::RuleForRule {
        new: told.case.name.clone(),
        old: rule.clone(),
    }
    .to_string();
    changes.retain(|change| *change != own);
    let likeness = if changes.is_empty() {
        Proving::LikeCase { rule }
    } else {
        Proving::LikeCaseWith { rule, changes }
    };
    Paragraph {
        text: format!("{} {likeness}", told.opening),
        ..told.case.paragraphs[0].clone()
    }
}

impl Development<'_> {
    pub fn title_of(&self, lemma: usize) -> Title {
        let attempt = self
            .attempts
            .iter()
            .find(|attempt| attempt.lemma == Some(lemma));
        attempt.map_or(Title::Reflexivity, |attempt| attempt.title)
    }

    fn teller<'s>(&'s self, attempt: &'s Attempt) -> Teller<'s> {
        Teller {
            development: self,
            checker: self.checker(&attempt.statement),
            title: attempt.title,
            paragraphs: vec![],
            rules: vec![],
            gaps: vec![],
        }
    }

    fn tell_rule(&self, attempt: &Attempt, branch: &Branch, proof: &Proof) -> Told {
        let rule = &self.theory.rules[branch.origin];
        let mut teller = self.teller(attempt);
        let place = Place {
            names: Names::of_case(branch),
            depth: 0,
            supposed: vec![],
        };
        let phrases = teller.phrases(&place);
        let concluded = Substitution::pairing(&attempt.statement.variables, &branch.sequent.values)
            .atom(&attempt.statement.premises[0]);
        let subject = phrases.term(concluded.subject());
        let (fact, facts) = (phrases.atom(&concluded), phrases.atoms(&branch.added));

        // The cases of a sort go by their forms, since its rules have no names.
        let is_of_sort = matches!(concluded.predicate, Predicate::Sort(_));
        let name = if is_of_sort {
            format!("`{subject}`")
        } else {
            rule.name.to_string()
        };
        teller.begin(&place, Proving::CaseOf { name: name.clone() }.to_string());
        match &rule.reading {
            Reading::Unread(reason) => teller.say(Proving::IsUnread {
                reason: Box::new(reason.clone().into()),
            }),
            _ if is_of_sort => {}
            _ if facts.is_empty() => teller.say(Proving::HereIs { fact }),
            _ => teller.say(Proving::HereFrom { fact, facts }),
        }
        let opening = teller.paragraphs[0].text.clone();
        teller.tell(&branch.sequent, proof, &place);
        let Teller {
            paragraphs,
            rules,
            gaps,
            ..
        } = teller;
        Told {
            case: Case {
                name,
                gaps,
                paragraphs,
                abridged: None,
                rules,
            },
            opening,
            subject,
        }
    }

    /// A rule about any operator has a statement for each. Those whose proofs are alike are told once.
    fn merge(all: &[Told]) -> Case {
        let mut kinds: Vec<(&Told, Vec<String>)> = Vec::new();
        for told in all {
            match kinds
                .iter_mut()
                .find(|(first, _)| outline(&first.case) == outline(&told.case))
            {
                Some((first, _)) if first.subject == told.subject && !told.case.gaps.is_empty() => {
                }
                Some((first, others)) if first.subject != told.subject => {
                    others.push(told.subject.clone())
                }
                _ => kinds.push((told, vec![])),
            }
        }
        let mut case = Case {
            paragraphs: vec![],
            gaps: vec![],
            ..all[0].case.clone()
        };
        for (told, terms) in kinds {
            case.paragraphs.extend(told.case.paragraphs.iter().cloned());
            case.gaps.extend(told.case.gaps.iter().cloned());
            if !terms.is_empty() {
                let text = Proving::Likewise { terms }.to_string();
                case.paragraphs.push(Paragraph {
                    depth: 1,
                    lead: String::new(),
                    text,
                });
            }
        }
        case
    }

    fn cases_of_induction(&self, attempt: &Attempt, proofs: &[Proof]) -> Vec<Case> {
        let branches =
            Sequent::cases_of_induction(&self.theory, &attempt.statement).unwrap_or_default();
        let told = branches
            .iter()
            .zip(proofs)
            .map(|(branch, proof)| self.tell_rule(attempt, branch, proof));
        let told: Vec<Told> = told.collect();
        let mut cases: Vec<Case> = Vec::new();
        let mut outlines = Vec::new();
        for of_rule in told.chunk_by(|one, next| one.case.name == next.case.name) {
            let mut case = Development::merge(of_rule);
            let own = outline(&case);
            // A case of one short paragraph is quicker to read than a reference to another.
            let is_long = case.paragraphs.len() > 1
                || case.paragraphs[0].text.len() > of_rule[0].opening.len() + SHORT_PROOF;
            if is_long && case.gaps.is_empty() {
                let earlier = outlines.iter().position(|earlier| *earlier == own);
                case.abridged = earlier.map(|earlier| abridge(&of_rule[0], &cases[earlier]));
            }
            outlines.push(own);
            cases.push(case);
        }
        cases
    }

    pub fn section(&self, attempt: &Attempt) -> Section {
        let place = Place {
            names: Names::of(&attempt.statement.variables),
            depth: 0,
            supposed: vec![],
        };
        let phrases = Phrases {
            language: self.language,
            names: &place.names,
        };
        let (method, cases) = match &attempt.method {
            Method::Induction(proofs) => {
                let first = &attempt.statement.premises[0];
                let term = phrases.term(first.subject());
                let method = match (first.predicate, attempt.title) {
                    (Predicate::Sort(_), Title::CanonicalForms(_)) => Proving::OnTheForms { term },
                    (Predicate::Sort(_), _) => Proving::OnTheStructure { term },
                    _ => Proving::OnTheDerivation {
                        fact: phrases.atom(first),
                    },
                };
                (
                    Some(method.to_string()),
                    self.cases_of_induction(attempt, proofs),
                )
            }
            Method::Direct(proof) => {
                let mut teller = self.teller(attempt);
                teller.begin(&place, Proving::ProofLead.to_string());
                teller.tell(&Sequent::of(&attempt.statement), proof, &place);
                let Teller {
                    paragraphs,
                    rules,
                    gaps,
                    ..
                } = teller;
                (
                    None,
                    vec![Case {
                        name: String::new(),
                        gaps,
                        paragraphs,
                        abridged: None,
                        rules,
                    }],
                )
            }
        };
        debug_assert_eq!(
            cases.iter().all(|case| case.gaps.is_empty()),
            !attempt.cases.contains(&Status::Open)
        );
        Section {
            heading: attempt.title.heading(self.language),
            statement: phrases.statement(&attempt.statement).to_string(),
            method,
            cases,
        }
    }

    /// What the notations in a statement mean, for those that are not the language's own.
    pub fn notations(&self, attempt: &Attempt) -> Vec<String> {
        let statement = &attempt.statement;
        let alternatives = statement.conclusion.iter();
        let atoms = statement
            .premises
            .iter()
            .chain(alternatives.flat_map(|alternative| &alternative.atoms));
        let names = Names::default();
        let phrases = Phrases {
            language: self.language,
            names: &names,
        };
        let mut explained = Vec::new();
        let mut notations = Vec::new();
        for atom in atoms {
            let term = |place: usize| phrases.term(&atom.arguments[place]);
            let notation = match atom.predicate {
                predicate if explained.contains(&predicate) => continue,
                Predicate::StoreTyped => Proving::MeansStoreTyped {
                    context: term(0),
                    store: term(1),
                },
                Predicate::Included => Proving::MeansIncluded {
                    context: term(0),
                    larger: term(1),
                },
                Predicate::Excused => {
                    let semantics = &self.language.semantics;
                    let waiting = semantics
                        .input
                        .map(|_| Explanation::WaitingForInput.to_string());
                    let declared = semantics
                        .excused
                        .iter()
                        .map(|(_, reason)| reason.get().to_string());
                    let mut excuses: Vec<String> = waiting.into_iter().chain(declared).collect();
                    excuses.dedup();
                    Proving::MeansExcused { excuses }
                }
                _ => continue,
            };
            explained.push(atom.predicate);
            notations.push(notation.to_string());
        }
        notations
    }
}
