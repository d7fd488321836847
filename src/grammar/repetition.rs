//! `X, ...` in a form: none or more of `X`.
//!
//! The repetition becomes one operand, whose sort is a list. If `X` has several words, as `f = t` does,
//! each element of the list is a form of its own.

use super::declare::{Declarations, FormDeclaration, Shape, SortDeclaration, Word};
use super::vocabulary::{OPEN, starts_word};
use super::{Family, Grammar, Part};
use crate::base::{At, Diagnostic, RuleError};
use crate::term::Kind;

fn is_ellipsis(word: &Word) -> bool {
    word.is("...") || word.is("…")
}

impl Grammar {
    /// Whether this element of a repetition is like `(x : T)`, in which the name may stand alone.
    pub(super) fn is_annotated_name(&self, element: Kind) -> bool {
        let sorts = &self.signature.shape(element).kids;
        self.form(element).pieces[0].part == Part::Token(OPEN)
            && matches!(sorts[..], [_, ty] if self.sort(ty).family == Family::Types)
    }
}

pub(super) fn fold(declarations: &mut Declarations, mistakes: &mut Vec<Diagnostic>) {
    for sort in 0..declarations.sorts.len() {
        let owner = declarations.sorts[sort].names[0].clone();
        if declarations.is_context(&owner) {
            continue;
        }
        let mut alternatives = std::mem::take(&mut declarations.sorts[sort].alternatives);
        alternatives.retain_mut(|form| {
            let folded = fold_form(declarations, form, Some(&owner), Parting::Commas);
            folded.map_err(|mistake| mistakes.push(mistake)).is_ok()
        });
        declarations.sorts[sort].alternatives = alternatives;
    }
    let mut notations = std::mem::take(&mut declarations.notations);
    notations.retain_mut(|(form, meaning)| {
        // Elsewhere a `...` with no comma is a token, as in `1 ... 9`.
        let parting = if meaning.text().contains(['…']) || meaning.text().contains("...") {
            Parting::CommasOrSpaces
        } else {
            Parting::Commas
        };
        fold_form(declarations, form, None, parting)
            .map_err(|mistake| mistakes.push(mistake))
            .is_ok()
    });
    declarations.notations = notations;
}

/// What may stand between the elements of a repetition.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parting {
    Commas,
    CommasOrSpaces,
}

fn fold_form(
    declarations: &mut Declarations,
    form: &mut FormDeclaration,
    owner: Option<&Word>,
    parting: Parting,
) -> Result<(), Diagnostic> {
    let repeats = |words: &[Word], at: usize| {
        is_ellipsis(&words[at]) && (parting == Parting::CommasOrSpaces || words[at - 1].is(","))
    };
    while let Some(at) = (1..form.words.len()).find(|&at| repeats(&form.words, at)) {
        let has_commas = form.words[at - 1].is(",");
        let end = at - usize::from(has_commas);
        let start = element_start(declarations, &form.words[..end], has_commas);
        let element = FormDeclaration {
            words: form.words[start..end].to_vec(),
            span: form.span,
            ..FormDeclaration::default()
        };
        let is_enclosed = start > 0
            && form
                .words
                .get(at + 1)
                .is_some_and(|next| !declarations.is_sort(next));
        let Some(operand) = element
            .words
            .iter()
            .find(|word| is_enclosed && declarations.is_sort(word))
            .cloned()
        else {
            return Err(RuleError::BadRepetition.at(form.words[at].span));
        };
        let is_repeated = |word: &&Word| element.words.iter().any(|inner| inner.text == word.text);
        if let Some(word) = form
            .binds
            .iter()
            .flat_map(|(name, scope)| [name, scope])
            .find(is_repeated)
        {
            return Err(RuleError::BindsInRepetition.at(word.span));
        }
        let owner = owner.unwrap_or(&operand);
        let named = |text: String| Word {
            text,
            quoted: false,
            ..form.words[start].clone()
        };
        let list = named(format!(
            "{}{} ...",
            element.text(),
            if has_commas { "," } else { "" }
        ));
        let mut item = operand.clone();
        if element.words.len() > 1 {
            item = named(format!("‹{}›", element.text()));
            declarations.add_inner_sort(SortDeclaration {
                shape: Shape::Element,
                ..SortDeclaration::inner(item.clone(), owner, element.clone())
            });
        }
        let shape = Shape::Repetition { item, has_commas };
        declarations.add_inner_sort(SortDeclaration {
            shape,
            ..SortDeclaration::inner(list.clone(), owner, element.clone())
        });
        form.repeated = element.words;
        form.words.splice(start..=at, [list]);
    }
    Ok(())
}

/// Where the element that ends `words` begins: after the bracket or the comma before it, or else after the
/// last keyword. With no commas, it is one word or one pair of brackets.
fn element_start(declarations: &Declarations, words: &[Word], has_commas: bool) -> usize {
    let mut depth = 0;
    for (at, word) in words.iter().enumerate().rev() {
        match word.text.as_str() {
            ")" | "]" | "}" | "⟩" => depth += 1,
            "(" | "[" | "{" | "⟨" if depth > 0 => depth -= 1,
            "(" | "[" | "{" | "⟨" | "," if depth == 0 => return at + 1,
            _ => {}
        }
        if depth == 0 && !has_commas {
            return at;
        }
    }
    let is_keyword =
        |word: &Word| word.text.starts_with(starts_word) && !declarations.is_sort(word);
    words
        .iter()
        .rposition(is_keyword)
        .map_or(words.len().min(1), |keyword| keyword + 1)
}
