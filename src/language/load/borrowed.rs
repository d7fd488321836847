//! Notations that books have and rule files do not. The parser blames some later token, so the line is searched.

use crate::base::{At, Diagnostic, Label, RuleError};
use crate::grammar::vocabulary::continues_word;
use crate::language::SECTIONS;

const STEP_ARROWS: [&str; 5] = ["|->", "↦", "⇒", "⟹", "=>"];
const JUDGMENT_SYMBOLS: [&str; 7] = ["⟶", "-->", "→", "⊢", "|- ", "⇓", "==>"];

/// The real mistake, if the formula that `blamed` points into has such a notation.
pub fn notation_at(blamed: &Label) -> Option<Diagnostic> {
    let (source, text) = (&blamed.source, &blamed.source.text);
    let (before, after) = text.split_at(blamed.range.start);
    let section = before
        .lines()
        .rev()
        .map(str::trim)
        .find(|line| SECTIONS.contains(line))?;
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let is_configuration = before[line_start..]
        .trim_start()
        .starts_with("configuration");
    if text.get(blamed.range.clone()) == Some("|") && (section == "rules" || is_configuration) {
        return Some(RuleError::BarBetweenParts.at(source.span(blamed.range.clone())));
    }
    if section != "rules" {
        return None;
    }
    let start = before.rfind("   ").map_or(0, |at| at + 3).max(line_start);
    let length = [after.find("   "), after.find(['\n', '#'])]
        .into_iter()
        .flatten()
        .min();
    let formula = &text[start..blamed.range.start + length.unwrap_or(after.len())];
    let (found, error) = other_arrow(formula).or_else(|| prefix_brackets(formula))?;
    Some(error.at(source.span_of(found)))
}

/// `e ↦ e'`, where nothing else makes a judgment of the formula.
fn other_arrow(formula: &str) -> Option<(&str, RuleError)> {
    if JUDGMENT_SYMBOLS
        .iter()
        .any(|symbol| formula.contains(symbol))
    {
        return None;
    }
    let is_outside_brackets = |at: usize| {
        let count = |brackets: [char; 4]| formula[..at].matches(brackets).count();
        count(['(', '[', '{', '⟨']) == count([')', ']', '}', '⟩'])
    };
    let (at, arrow) = STEP_ARROWS.iter().find_map(|arrow| {
        formula
            .match_indices(arrow)
            .find(|(at, _)| is_outside_brackets(*at))
    })?;
    // `v = fn x => e` is an equation.
    let is_equation = formula[..at].split_whitespace().nth(1) == Some("=");
    let error = RuleError::OtherStepArrow {
        arrow: arrow.to_owned(),
    };
    (!is_equation).then_some((arrow, error))
}

/// `[v/x] e` for a substitution, or `[l ↦ v] σ` for an update after a comma.
fn prefix_brackets(formula: &str) -> Option<(&str, RuleError)> {
    formula.match_indices('[').find_map(|(open, _)| {
        let before = formula[..open].trim_end();
        let (inside, after) = formula[open + 1..].split_once(']')?;
        let operand = after.trim_start().split(|c| !continues_word(c)).next()?;
        let is_prefix = !formula[..open].ends_with(|c| continues_word(c) || c == ')' || c == ']');
        let brackets = &formula[open..open + inside.len() + 2];
        let (value, name) = inside.rsplit_once('/').unwrap_or(("", ""));
        let is_name = !name.trim().is_empty() && name.trim().chars().all(continues_word);
        let is_update =
            (inside.contains('↦') || inside.contains("|->")) && before.ends_with([',', '|']);
        let error = match operand {
            _ if !is_prefix => return None,
            _ if is_name && (!operand.is_empty() || after.trim_start().starts_with('(')) => {
                RuleError::SubstitutionInBrackets {
                    meant: format!("{{{value}/{name}}} {operand}"),
                }
            }
            store if is_update && !store.is_empty() => RuleError::UpdateBeforeStore {
                meant: format!("{store}{brackets}"),
            },
            _ => return None,
        };
        Some((brackets, error))
    })
}
