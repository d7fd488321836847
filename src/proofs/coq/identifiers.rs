//! Coq's names for forms, rules and variables. A user's text reaches the file only through here.

use crate::grammar::Family;
use crate::grammar::vocabulary::starts_word;
use crate::language::{JudgmentId, JudgmentRole, Language};
use crate::proofs::logic::Predicate;
use crate::proofs::theory::Theory;
use crate::term::Kind;

const SYMBOLS: &str = "+ plus - minus * times / slash % percent < less > greater = equal ! bang : colon ; semicolon \
    . dot ≤ at_most ≥ at_least ≠ unequal ¬ neg ∧ wedge ∨ vee → arrow | bar & ampersand λ lambda [ bracket { brace";

/// Coq's own words, and the names that the fixed parts of the file use in statements and proofs.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return \
    then using where with Prop Set SProp Type Axiom Definition Fixpoint Hypothesis Parameter Theorem Variable \
    CoFixpoint H I O S Z nat string term Int Name Loc Blank Nil Cons Empty Entry True False conj proj1 proj2 update length \
    replace join snoc copies substitute equals maps absent drops same alike unalike substituted step typing excused \
    holds included closed weakening substitution determinism progress preservation invert use evident contradictory \
    assumption exfalso left right refine intros induction revert assert exact red";

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || (c != 'λ' && matches!(c, 'α'..='ω' | 'Α'..='Ρ' | 'Σ'..='Ω'))
}

/// Any text as the middle of an identifier: `OP<=` gives `OP_less_equal`.
pub fn spelled(text: &str) -> String {
    let mut spelled = String::new();
    let mut last = ' ';
    for c in text.chars() {
        let mut words = SYMBOLS.split_whitespace();
        let is_hyphen = c == '-' && last.is_alphabetic() && !text.ends_with('-');
        match words
            .find(|word| word.chars().eq([c]))
            .and_then(|_| words.next())
        {
            _ if is_letter(c) => spelled.push(c),
            Some(word) if !is_hyphen => spelled += &format!("_{word}_"),
            _ => spelled.push('_'),
        }
        last = c;
    }
    let words: Vec<&str> = spelled.split('_').filter(|word| !word.is_empty()).collect();
    words.join("_")
}

/// A variable's name. No global name is so short, and two variables with different names get different ones.
pub fn variable(name: &str) -> String {
    let spell = |c: char| match c {
        '\'' => c.to_string(),
        _ if is_letter(c) && c != '_' => c.to_string(),
        _ => format!("u{:x}'", u32::from(c)),
    };
    let spelled: String = name.chars().map(spell).collect();
    let is_taken = RESERVED.split_whitespace().any(|word| word == spelled)
        || spelled.starts_with(['H', '\''])
        || spelled.starts_with("IH");
    if is_taken || spelled.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{spelled}")
    } else {
        spelled
    }
}

/// Text that cannot end a comment, or begin a comment or a string inside one.
pub fn comment(text: &str) -> String {
    let text = text
        .replace("(*", "( *")
        .replace("*)", "* )")
        .replace('"', "''");
    format!("(* {} *)", text.replace(char::is_control, " "))
}

pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The names that are declared at the top of the file. Each has an underscore inside, or is reserved.
#[derive(Default)]
pub struct Globals {
    taken: Vec<String>,
    forms: Vec<(Kind, String)>,
    predicates: Vec<(Predicate, String)>,
    rules: Vec<String>,
}

impl Globals {
    /// `wanted`, with a number if it is taken.
    pub fn unique(&mut self, wanted: &str) -> String {
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
        let name = names
            .find(|name| !self.taken.contains(name))
            .unwrap_or_default();
        self.taken.push(name.clone());
        name
    }

    fn name_predicate(&mut self, language: &Language, predicate: Predicate) -> String {
        let wanted = match predicate {
            Predicate::Judgment(JudgmentId::STEP) => "step".to_owned(),
            Predicate::Judgment(judgment) => match language.judgment(judgment) {
                declared if declared.role == JudgmentRole::Typing => "typing".to_owned(),
                declared => {
                    let name = declared
                        .function_name()
                        .map_or(declared.shape_text(&language.grammar), str::to_owned);
                    format!("judgment_{}", spelled(&name))
                }
            },
            Predicate::Sort(sort) => format!("is_{}", spelled(language.grammar.sort_name(sort))),
            Predicate::Excused => "excused".to_owned(),
            _ => "holds".to_owned(),
        };
        let name = self.unique(&wanted);
        self.predicates.push((predicate, name.clone()));
        name
    }

    pub fn of(language: &Language, theory: &Theory) -> Globals {
        let grammar = &language.grammar;
        let mut globals = Globals::default();
        for kind in grammar.object_forms() {
            let mut tokens: Vec<&str> = grammar
                .form(kind)
                .tokens()
                .map(|token| grammar.vocabulary.text(token))
                .collect();
            // A form that has keywords is known well enough by those.
            if tokens.iter().any(|token| token.starts_with(starts_word)) {
                tokens.retain(|token| token.starts_with(starts_word));
            }
            let words = match spelled(&tokens.join(" ")) {
                words if words.is_empty() && tokens.is_empty() => "apply".to_owned(),
                words if words.is_empty() => "brackets".to_owned(),
                words => words,
            };
            let is_type = grammar.form(kind).family == Family::Types;
            let name = globals.unique(&format!("{}_{words}", if is_type { "T" } else { "E" }));
            globals.forms.push((kind, name));
        }
        for rule in &theory.rules {
            let predicate = rule.conclusion().predicate;
            let of = globals.predicate(predicate).map(str::to_owned);
            let of = of.unwrap_or_else(|| globals.name_predicate(language, predicate));
            let name = match predicate {
                Predicate::Judgment(_) => globals.unique(&format!("rule_{}", spelled(&rule.name))),
                Predicate::Excused => globals.unique(&format!("{of}_{}", spelled(&rule.name))),
                _ => globals.unique(&format!("{of}_case")),
            };
            globals.rules.push(name);
        }
        globals
    }

    pub fn form(&self, kind: Kind) -> &str {
        self.forms
            .iter()
            .find(|(known, _)| *known == kind)
            .map_or("Nil", |(_, name)| name)
    }

    pub fn predicate(&self, predicate: Predicate) -> Option<&str> {
        self.predicates
            .iter()
            .find(|(known, _)| *known == predicate)
            .map(|(_, name)| &**name)
    }

    pub fn rule(&self, index: usize) -> &str {
        &self.rules[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        assert_eq!(
            ["OP<=TRUE", "OP-", "E-LET2", "x. Qed"].map(spelled),
            ["OP_less_equal_TRUE", "OP_minus", "E_LET2", "x_dot_Qed"]
        );
        assert_eq!(
            ["σ'", "in", "H0", "ç"].map(variable),
            ["σ'", "_in", "_H0", "ue7'"]
        );
        assert_eq!(comment("e *) Axiom \"a (*)"), "(* e * ) Axiom ''a ( * ) *)");
    }
}
