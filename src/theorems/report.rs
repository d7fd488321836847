//! What a test has found, and the lines that tell it.

use crate::base::words::strings;
use crate::base::{Checking, Explanation, Message};
use crate::grammar::{Doc, Role, Style};
use crate::language::{Configuration, Language};

/// A configuration on which a built-in theorem fails.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub configuration: Configuration,
    /// How it fails, a sentence to a line.
    pub story: Vec<String>,
}

impl Counterexample {
    pub fn headline(&self, language: &Language) -> Explanation {
        let program = language.program_text(&language.printer(Style::WHOLE), &self.configuration);
        Explanation::FailsOn { program }
    }
}

/// What a test has failed on.
#[derive(Clone, Debug)]
pub enum Culprit {
    Program(Configuration),
    /// Something that cannot be run here, such as an equation.
    Text(String),
}

/// Why a theorem or a claim is false.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub culprit: Culprit,
    /// A sentence to a line.
    pub story: Vec<String>,
    /// For a claim: each metavariable with the text of its value.
    pub witness: Option<Vec<(String, String)>>,
    /// Two runs that should have ended alike, row by row.
    pub runs: Vec<[String; 2]>,
}

impl From<Counterexample> for Refutation {
    fn from(found: Counterexample) -> Refutation {
        Refutation {
            culprit: Culprit::Program(found.configuration),
            story: found.story,
            witness: None,
            runs: vec![],
        }
    }
}

impl Refutation {
    pub fn start(&self) -> Option<&Configuration> {
        match &self.culprit {
            Culprit::Program(start) => Some(start),
            Culprit::Text(_) => None,
        }
    }

    pub fn text(&self, language: &Language, style: Style) -> String {
        match &self.culprit {
            Culprit::Program(start) => language.program_text(&language.printer(style), start),
            Culprit::Text(text) => text.clone(),
        }
    }

    pub fn headline(&self, language: &Language) -> Explanation {
        let program = self.text(language, Style::WHOLE);
        Explanation::FailsOn { program }
    }
}

#[derive(Clone, Debug)]
pub enum TestVerdict {
    Holds,
    Fails(Refutation),
    /// The cases have shown too little for either.
    Untested,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub name: String,
    pub verdict: TestVerdict,
    pub cases: usize,
    /// The cases that met the hypothesis, and what that says of a case.
    pub met: usize,
    pub hypothesis: String,
    pub unused_rules: Vec<String>,
    pub notes: Vec<Message>,
}

impl TestVerdict {
    /// What JSON calls it.
    pub fn code(&self) -> &'static str {
        match self {
            TestVerdict::Holds => "holds",
            TestVerdict::Fails(_) => "fails",
            TestVerdict::Untested => "untested",
        }
    }
}

impl Report {
    pub fn refutation(&self) -> Option<&Refutation> {
        match &self.verdict {
            TestVerdict::Fails(found) => Some(found),
            _ => None,
        }
    }

    /// The name and the verdict.
    pub fn heading(&self, language: &Language) -> Doc {
        let Report { cases, met, .. } = *self;
        let verdict = match &self.verdict {
            TestVerdict::Fails(found) => {
                Doc::verdict(Role::Bad, &found.headline(language).to_string())
            }
            TestVerdict::Untested => Doc::new(Role::Bad, &Explanation::Untested.to_string()),
            TestVerdict::Holds => {
                let hypothesis = self.hypothesis.clone();
                let how_many = match met {
                    0 => Checking::NoneMet { hypothesis }.to_string(),
                    _ => Explanation::HypothesisMet { met, hypothesis }.to_string(),
                };
                Doc::new(
                    Role::Good,
                    &Explanation::NoCounterexample { cases }.to_string(),
                )
                .with(Role::Plain, &format!("; {how_many}"))
            }
        };
        Doc::new(Role::Rule, &self.name)
            .with(Role::Plain, ": ")
            .then(&verdict)
    }

    /// What is said under the heading, a sentence to a line.
    pub fn details(&self) -> Vec<String> {
        let mut details = Vec::new();
        match &self.verdict {
            TestVerdict::Fails(found) => {
                let values = found.witness.iter().flatten();
                details.extend(values.map(|(name, value)| format!("{name} = {value}")));
                details.extend(found.story.iter().cloned());
            }
            TestVerdict::Untested if self.met == 0 && self.cases > 0 => {
                let (cases, hypothesis) = (self.cases, self.hypothesis.clone());
                details.push(Explanation::HypothesisNeverMet { cases, hypothesis }.to_string());
            }
            _ => {}
        }
        details.extend(strings(&self.notes));
        if !self.unused_rules.is_empty() {
            let rules = self.unused_rules.clone();
            details.push(Explanation::NeverUsed { rules }.to_string());
        }
        details
    }
}
