//! The rules, facts and lemmas that a proof rests on.

use super::checker::{Derivation, Method, Proof, Source, Split};
use super::search::lemmas::{Attempt, Development};

fn sources_of_derivation(derivation: &Derivation, sources: &mut Vec<Source>) {
    match derivation {
        Derivation::Hypothesis | Derivation::Evident => {}
        Derivation::Defined { proofs, .. } => proofs
            .iter()
            .for_each(|proof| sources_of_proof(proof, sources)),
        Derivation::Applied(used) => {
            sources.push(used.source);
            used.premises
                .iter()
                .for_each(|premise| sources_of_derivation(premise, sources));
        }
    }
}

fn sources_of_proof(proof: &Proof, sources: &mut Vec<Source>) {
    match proof {
        Proof::Open | Proof::Abandoned | Proof::Absurd => {}
        Proof::Done { derivations, .. } => derivations
            .iter()
            .for_each(|derivation| sources_of_derivation(derivation, sources)),
        Proof::Cases {
            split, branches, ..
        } => {
            if let Split::Use(used) = split {
                sources_of_derivation(&Derivation::Applied(used.clone()), sources);
            }
            branches
                .iter()
                .for_each(|branch| sources_of_proof(branch, sources));
        }
    }
}

impl Development<'_> {
    /// All that these attempts use, by themselves or through lemmas.
    pub(super) fn sources(&self, attempts: &[&Attempt]) -> Vec<Source> {
        let mut sources = Vec::new();
        // A lemma comes before what uses it, so one pass from the end finds them all.
        for attempt in self.attempts.iter().rev() {
            let is_asked = attempts.iter().any(|asked| std::ptr::eq(*asked, attempt));
            if is_asked
                || attempt
                    .lemma
                    .is_some_and(|lemma| sources.contains(&Source::Lemma(lemma)))
            {
                match &attempt.method {
                    Method::Direct(proof) => sources_of_proof(proof, &mut sources),
                    Method::Induction(proofs) => proofs
                        .iter()
                        .for_each(|proof| sources_of_proof(proof, &mut sources)),
                }
            }
        }
        sources
    }
}
