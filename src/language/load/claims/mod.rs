//! Reads claims: `fields` cuts the text, `parts` reads each piece, and `plan` orders them for testing.

mod fields;
mod parts;
mod plan;

use std::rc::Rc;

use super::formulas::FormulaReader;
use super::mistakes::Mistakes;
use crate::base::{At, Checking, Diagnostic, Source, Span};
use crate::language::Language;
use crate::language::claim::{Claim, Separation, WrittenClaim};
use crate::language::file::{RuleFile, RuleText};
use crate::term::Term;

/// What a claim that is given on one line is called.
const UNNAMED: &str = "claim";
/// In bytes. No claim that a person writes is so long.
const LONGEST_LINE: usize = 20_000;

/// The claims of a chain of files. One of a known name takes the place of its base's.
pub fn read(
    formulas: &FormulaReader,
    chain: &[RuleFile],
    mistakes: &mut Mistakes,
) -> Vec<Rc<Claim>> {
    let mut claims: Vec<Rc<Claim>> = Vec::new();
    for text in chain.iter().flat_map(|file| &file.claims) {
        let Some(claim) = mistakes.keep(of_file(formulas, text)) else {
            continue;
        };
        let namesake = |old: &Rc<Claim>| old.name.eq_ignore_ascii_case(&claim.name);
        match claims.iter().position(namesake) {
            Some(at) if claims[at].span.shares_source(claim.span) => {
                let twice = Checking::ClaimNamedTwice { name: claim.name };
                mistakes.add(twice.at(claim.span).also_at(claims[at].span));
            }
            Some(at) => claims[at] = Rc::new(claim),
            None => claims.push(Rc::new(claim)),
        }
    }
    claims
}

fn of_file(formulas: &FormulaReader, text: &RuleText) -> Result<Claim, Diagnostic> {
    let name = text.name.as_ref().expect("a bar has a name");
    let (written, separation) = fields::around_bar(formulas, &text.premises, &text.conclusion)?;
    Ok(Claim {
        plans: plan::plans(formulas.sorter(), &written, &[], name.span)?,
        name: name.text.clone(),
        span: name.span,
        written,
        separation,
        _source: None,
    })
}

impl Language {
    /// A claim on one line, such as `⊢ e : T   implies   e ∈ v   or   e ⟶ e'`.
    pub fn parse_claim(&self, source: &Rc<Source>) -> Result<Claim, Diagnostic> {
        if source.text.len() > LONGEST_LINE {
            return Err(Checking::ClaimTooLarge.into());
        }
        let formulas = self.formulas();
        let (written, separation) = fields::on_one_line(&formulas, source.whole())?;
        Ok(Claim {
            plans: plan::plans(formulas.sorter(), &written, &[], source.whole())?,
            name: UNNAMED.to_owned(),
            span: source.whole(),
            written,
            separation,
            _source: Some(source.clone()),
        })
    }

    /// A claim that no text gives. Its tester chooses the `given` metavariables, in that order.
    pub fn claim_of(&self, written: WrittenClaim, given: &[Term]) -> Result<Claim, Diagnostic> {
        Ok(Claim {
            plans: plan::plans(self.formulas().sorter(), &written, given, Span::default())?,
            name: UNNAMED.to_owned(),
            span: Span::default(),
            written,
            separation: Separation::ByGaps,
            _source: None,
        })
    }
}
