//! A proof object as a Coq script, one tactic for each of its steps.

use super::formulas::{Formulas, joined};
use super::identifiers::{Globals, comment};
use crate::proofs::checker::{
    Application, Branch, Checker, Derivation, Method, Proof, Sequent, Source, Split,
};
use crate::proofs::logic::{Alternative, Atom, Predicate, Substitution};
use crate::proofs::names::Names;

pub struct Script<'a> {
    pub globals: &'a Globals,
    pub checker: Checker<'a>,
    /// The names of the facts and the lemmas that the file has so far.
    pub sources: &'a [(Source, String)],
    pub lines: Vec<String>,
    pub depth: usize,
}

/// Splits a conjunction of so many parts, and no part of one.
fn conjunction(parts: usize) -> String {
    let holes = (1..parts).fold("_".to_owned(), |rest, _| format!("(conj _ {rest})"));
    format!("refine {holes}.")
}

/// Takes a branch's formula apart: its variables, its equations, and then its atoms.
fn pattern(branch: &Branch, formulas: Formulas) -> String {
    let mut parts = formulas.variables(&branch.introduced);
    parts.extend(branch.equations.0.iter().map(|_| "->".to_owned()));
    parts.extend(branch.added.iter().map(|_| "?".to_owned()));
    if branch.equations.0.is_empty() && branch.added.is_empty() {
        parts.push("_".to_owned());
    }
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        format!("({})", parts.join(" & "))
    }
}

fn formula(branch: &Branch, formulas: Formulas) -> String {
    let equations = branch.equations.0.iter();
    let equations =
        equations.map(|(variable, term)| Predicate::Equal.of(&[&(*variable).into(), term]));
    formulas.alternative(&Alternative {
        witnesses: branch.introduced.clone(),
        atoms: equations.chain(branch.added.iter().cloned()).collect(),
    })
}

impl<'a> Script<'a> {
    fn formulas<'n>(&self, names: &'n Names) -> Formulas<'n>
    where
        'a: 'n,
    {
        Formulas {
            globals: self.globals,
            names,
        }
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.lines
            .push(format!("{}{}", "  ".repeat(self.depth), text.as_ref()));
    }

    /// The lines for one goal, in braces.
    fn block(&mut self, write: impl FnOnce(&mut Self)) {
        let first = self.lines.len();
        self.depth += 1;
        write(self);
        self.depth -= 1;
        self.lines[first].replace_range(2 * self.depth..2 * self.depth + 1, "{");
        if let Some(last) = self.lines.last_mut() {
            last.push_str(" }");
        }
    }

    /// The statement with its terms, and the premises that are left for it with their derivations.
    fn application<'u>(
        &self,
        sequent: &Sequent,
        used: &'u Application,
        names: &Names,
    ) -> (String, Vec<(Atom, &'u Derivation)>) {
        let premises = self.checker.statement_of(used.source).map(|statement| {
            Substitution::pairing(&statement.variables, &used.instance).atoms(&statement.premises)
        });
        let mut premises: Vec<(Atom, &Derivation)> =
            premises.into_iter().flatten().zip(&used.premises).collect();
        let (name, terms) = match used.source {
            Source::Rule(index) => (self.globals.rule(index).to_owned(), &used.instance[..]),
            // Coq has a hypothesis for each smaller derivation, with that derivation's terms already in it.
            Source::InductionHypothesis => {
                let (first, _) = premises.remove(0);
                let number = sequent
                    .smaller
                    .iter()
                    .position(|atom| *atom == first)
                    .unwrap_or(0)
                    + 1;
                (
                    format!("IH{number}"),
                    &used.instance[first.arguments.len()..],
                )
            }
            source => {
                let known = self.sources.iter().find(|(known, _)| *known == source);
                (
                    known.map(|(_, name)| name.clone()).unwrap_or_default(),
                    &used.instance[..],
                )
            }
        };
        (self.formulas(names).applied(&name, terms), premises)
    }

    /// Proves the goals that the last line has left.
    fn derivations(&mut self, sequent: &Sequent, goals: &[(Atom, &Derivation)], names: &Names) {
        match goals {
            [(atom, only)] => self.derivation(sequent, atom, only, names),
            _ => {
                for (atom, derivation) in goals {
                    self.block(|script| script.derivation(sequent, atom, derivation, names));
                }
            }
        }
    }

    fn derivation(
        &mut self,
        sequent: &Sequent,
        atom: &Atom,
        derivation: &Derivation,
        names: &Names,
    ) {
        match derivation {
            Derivation::Hypothesis => self.line("assumption."),
            Derivation::Evident => self.line("evident."),
            Derivation::Applied(used) => {
                let (applied, premises) = self.application(sequent, used, names);
                let tactic = format!("refine ({applied}{})", " _".repeat(premises.len()));
                if premises
                    .iter()
                    .all(|(_, premise)| matches!(premise, Derivation::Hypothesis))
                {
                    return self.line(
                        tactic
                            + if premises.is_empty() {
                                "."
                            } else {
                                "; assumption."
                            },
                    );
                }
                self.line(tactic + ".");
                self.derivations(sequent, &premises, names);
            }
            Derivation::Defined { fresh, proofs } => {
                let clauses = sequent
                    .unfold(self.checker.theory, atom, *fresh)
                    .unwrap_or_default();
                self.line(format!("red. {}", conjunction(clauses.len())));
                for (clause, proof) in clauses.iter().zip(proofs) {
                    let names = names.after(clause);
                    self.block(|script| {
                        script.introduce(
                            script.formulas(&names).variables(&clause.introduced),
                            clause.added.len(),
                        );
                        script.proof(&clause.sequent, proof, &names);
                    });
                }
            }
        }
    }

    fn introduce(&mut self, variables: Vec<String>, premises: usize) {
        let all = [variables, vec!["?".to_owned(); premises]].concat();
        if !all.is_empty() {
            self.line(format!("intros {}.", all.join(" ")));
        }
    }

    fn cases(
        &mut self,
        sequent: &Sequent,
        split: &Split,
        branches: &[Branch],
        proofs: &[Proof],
        names: &Names,
    ) {
        let reason = match split {
            Split::Inversion(atom) => format!("invert ({})", self.formulas(names).atom(atom)),
            Split::Use(used) => format!("use ({})", self.application(sequent, used, names).0),
        };
        let named: Vec<Names> = branches.iter().map(|branch| names.after(branch)).collect();
        let each = |write: fn(&Branch, Formulas) -> String| -> Vec<String> {
            branches
                .iter()
                .zip(&named)
                .map(|(branch, names)| write(branch, self.formulas(names)))
                .collect()
        };
        let Some(patterns) = each(pattern)
            .into_iter()
            .rev()
            .reduce(|rest, first| format!("[{first} | {rest}]"))
        else {
            return self.line(format!("exfalso. {reason}."));
        };
        let or = format!(" \\/\n{}        ", "  ".repeat(self.depth));
        self.line(format!("assert ({})", joined(&each(formula), &or, "False")));
        self.line(format!("  as {patterns} by ({reason})."));
        for ((branch, proof), names) in branches.iter().zip(proofs).zip(&named) {
            match branches.len() {
                1 => self.proof(&branch.sequent, proof, names),
                _ => self.block(|script| script.proof(&branch.sequent, proof, names)),
            }
        }
    }

    fn proof(&mut self, sequent: &Sequent, proof: &Proof, names: &Names) {
        match proof {
            // Only proofs that are closed are exported.
            Proof::Open | Proof::Abandoned => self.line("fail."),
            Proof::Absurd => self.line("contradictory."),
            Proof::Cases {
                split,
                fresh,
                branches,
            } => {
                let cases = self
                    .checker
                    .split(sequent, split, *fresh)
                    .unwrap_or_default();
                self.cases(sequent, split, &cases, branches, names);
            }
            Proof::Done {
                alternative,
                witnesses,
                derivations,
            } => {
                let goal = &sequent.goal[*alternative];
                let mut tactics = vec!["right.".to_owned(); *alternative];
                tactics.extend((alternative + 1 < sequent.goal.len()).then(|| "left.".to_owned()));
                tactics.extend(
                    witnesses
                        .iter()
                        .map(|term| format!("exists {}.", self.formulas(names).term(term))),
                );
                match derivations.len() {
                    0 => tactics.push("exact I.".to_owned()),
                    1 => {}
                    parts => tactics.push(conjunction(parts)),
                }
                if !tactics.is_empty() {
                    self.line(tactics.join(" "));
                }
                let atoms = Substitution::pairing(&goal.witnesses, witnesses).atoms(&goal.atoms);
                self.derivations(
                    sequent,
                    &atoms.into_iter().zip(derivations).collect::<Vec<_>>(),
                    names,
                );
            }
        }
    }

    /// The names that a case gives to the variables and premises of its rule, and to its induction hypotheses.
    fn pattern_of_case(&self, case: &Branch) -> String {
        let mut parts = self
            .formulas(&Names::of_case(case))
            .variables(&case.introduced);
        let mut hypotheses = 1..;
        for premise in &case.added {
            parts.push("?".to_owned());
            if case.sequent.smaller.contains(premise) {
                parts.extend(hypotheses.next().map(|number| format!("IH{number}")));
            }
        }
        parts.join(" ")
    }

    pub fn method(&mut self, method: &Method) {
        let statement = self.checker.statement;
        let names = Names::of(&statement.variables);
        let variables = self.formulas(&names).variables(&statement.variables);
        let proofs = match method {
            Method::Induction(proofs) => proofs,
            Method::Direct(proof) => {
                self.introduce(variables, statement.premises.len());
                return self.proof(&Sequent::of(statement), proof, &names);
            }
        };
        let indices = statement.premises[0].arguments.len();
        self.line(format!("intros {} H.", variables.join(" ")));
        if variables.len() > indices {
            self.line(format!("revert {}.", variables[indices..].join(" ")));
        }
        let cases = Sequent::cases_of_induction(self.checker.theory, statement).unwrap_or_default();
        let patterns: Vec<String> = cases
            .iter()
            .map(|case| self.pattern_of_case(case))
            .collect();
        self.line(format!(
            "induction H as\n    [ {} ].",
            patterns.join("\n    | ")
        ));
        for (case, proof) in cases.iter().zip(proofs) {
            let names = Names::of_case(case);
            self.line(comment(&self.checker.theory.rules[case.origin].name));
            self.block(|script| {
                let others = script
                    .formulas(&names)
                    .variables(&statement.variables[indices..]);
                script.introduce(others, statement.premises.len() - 1);
                script.proof(&case.sequent, proof, &names);
            });
        }
    }
}
