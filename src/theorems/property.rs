//! What `check` can be asked to test, and which of those a request names.

use std::rc::Rc;

use super::{SAME_MEANING, Theorem};
use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{At, Checking, Diagnostic, Refusal, UsageError};
use crate::engine::Engine;
use crate::language::Language;
use crate::language::claim::Claim;

#[derive(Clone)]
pub enum Property {
    Theorem(Theorem),
    Claim(Rc<Claim>),
    /// Each program of this other language means the same here.
    SameMeaning(Rc<Engine>),
}

impl Property {
    /// The names of the built-in theorems, and of the language's claims.
    pub fn names(language: &Language) -> Vec<String> {
        let claims = language.claims.iter().map(|claim| claim.name.as_str());
        strings(Theorem::names().map(|name| -> &str { name }).chain(claims))
    }

    pub fn named(language: &Language, name: &str) -> Result<Property, Diagnostic> {
        let mut claims = language.claims.iter();
        let claim = claims.find(|claim| claim.name.eq_ignore_ascii_case(name));
        match (claim, Theorem::named(name)) {
            (Some(claim), _) => Property::of_claim(claim),
            (None, Some(theorem)) => Ok(Property::Theorem(theorem)),
            (None, None) if name == SAME_MEANING => {
                Err(Diagnostic::new(Checking::NeedsAgainst).refused_as(Refusal::Usage))
            }
            (None, None) => {
                let names = Property::names(language);
                let is_claim = name.contains(char::is_whitespace);
                let unknown = Diagnostic::new(UsageError::NoSuchTheorem {
                    name: clipped(name),
                    theorems: names.clone(),
                });
                Err(unknown
                    .maybe_help(did_you_mean(name, &names))
                    .maybe_help(is_claim.then_some(Checking::ClaimNeedsFlag)))
            }
        }
    }

    /// Two reports of one name could not be told apart.
    fn of_claim(claim: &Rc<Claim>) -> Result<Property, Diagnostic> {
        if Theorem::named(&claim.name).is_some() || claim.name == SAME_MEANING {
            let name = claim.name.clone();
            return Err(Checking::ClaimHasTheoremsName { name }.at(claim.span));
        }
        Ok(Property::Claim(claim.clone()))
    }

    /// The theorems that should hold of the language, and then its file's own claims.
    pub fn expected(language: &Language) -> Result<Vec<Property>, Diagnostic> {
        let mut claims: Vec<Rc<Claim>> = Vec::new();
        for word in &language.semantics.theorems {
            let declared = Property::named(language, &word.text)
                .map_err(|error| error.at(word.span).refused_as(Refusal::Rules))?;
            if let Property::Claim(claim) = declared
                && language.own_claims().all(|own| !Rc::ptr_eq(own, &claim))
            {
                claims.push(claim);
            }
        }
        let theorems = Theorem::expected(language).into_iter();
        let mut properties: Vec<Property> = theorems.map(Property::Theorem).collect();
        for claim in claims.iter().chain(language.own_claims()) {
            properties.push(Property::of_claim(claim)?);
        }
        // With nothing to test, the report on one theorem at least says why.
        if properties.is_empty() {
            properties.push(Property::Theorem(Theorem::Determinism));
        }
        Ok(properties)
    }
}
