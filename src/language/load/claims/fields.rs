//! Cuts the text of a claim into its premises and the parts of its alternatives.
//!
//! Fields stand three spaces apart. A field that is no single part is segmented by dynamic programming, as a text with
//! no spaces is cut into words: from each word, the ways to read the rest are one part and then a way to read what
//! follows that. So `e ⟶ e1 e ⟶ e2` is two steps, since no other cut gives parts that can all be read.

use super::parts;
use crate::base::{At, Checking, Diagnostic, Span};
use crate::language::claim::{ClaimPart, Separation, WrittenClaim};
use crate::language::load::formulas::FormulaReader;

const IMPLIES: [&str; 2] = ["implies", "implica"];
/// These mean `implies` only in a field of their own, since a language may have them in its terms.
const IMPLYING_ARROWS: [&str; 3] = ["=>", "⇒", "⟹"];
const OR: [&str; 3] = ["or", "ou", "∨"];
const AND: [&str; 3] = ["and", "∧", ","];
const QUANTIFIERS: [&str; 6] = ["∀", "∃", "forall", "exists", "for all", "para todo"];
/// Segmenting reads each run of words, so a field of more words than this is not segmented.
const MOST_SEGMENTED: usize = 80;

/// Text between spaces.
#[derive(Clone)]
struct SpacedWord {
    text: String,
    span: Span,
    begins_field: bool,
}

impl SpacedWord {
    fn is_among(&self, words: &[&str]) -> bool {
        words.contains(&self.text.as_str())
    }
}

#[derive(Clone)]
enum ClaimPiece {
    Part(ClaimPart),
    Or(Span),
}

fn words_of(lines: &[Span]) -> Vec<SpacedWord> {
    let mut words = Vec::new();
    for line in lines {
        let source = line.source().expect("a claim keeps its text");
        let mut last_end = None;
        for text in source.slice(*line).split_whitespace() {
            let span = source.span_of(text);
            let gap = last_end.map(|end| &source.text[end..span.start as usize]);
            words.push(SpacedWord {
                text: text.to_owned(),
                span,
                begins_field: gap.is_none_or(|gap| gap != " " && gap != "  "),
            });
            last_end = Some(span.end as usize);
        }
    }
    words
}

fn extent(words: &[SpacedWord]) -> Span {
    words[0].span.to(words[words.len() - 1].span)
}

pub fn on_one_line(
    formulas: &FormulaReader,
    line: Span,
) -> Result<(WrittenClaim, Separation), Diagnostic> {
    let words = words_of(&[line]);
    let is_implication = |&at: &usize| {
        let ends_field = words.get(at + 1).is_none_or(|next| next.begins_field);
        let is_alone = words[at].begins_field && ends_field;
        let is_token = formulas
            .grammar()
            .vocabulary
            .find(&words[at].text)
            .is_some();
        (words[at].is_among(&IMPLIES) && (is_alone || !is_token))
            || (words[at].is_among(&IMPLYING_ARROWS) && is_alone)
    };
    let bars: Vec<usize> = (0..words.len()).filter(is_implication).collect();
    match bars[..] {
        [] if words.is_empty() => Err(Checking::EmptyClaim.into()),
        [] => claim(formulas, &[], &words),
        [at] if at + 1 == words.len() => Err(Checking::NothingConcluded.at(words[at].span)),
        [at] => claim(formulas, &words[..at], &words[at + 1..]),
        [_, second, ..] => Err(Checking::SecondImplication.at(words[second].span)),
    }
}

pub fn around_bar(
    formulas: &FormulaReader,
    premises: &[Span],
    conclusion: &[Span],
) -> Result<(WrittenClaim, Separation), Diagnostic> {
    let (premises, conclusion) = (words_of(premises), words_of(conclusion));
    let is_implication = |word: &&SpacedWord| {
        word.is_among(&IMPLIES) && formulas.grammar().vocabulary.find(&word.text).is_none()
    };
    match premises.iter().chain(&conclusion).find(is_implication) {
        Some(word) => Err(Checking::SecondImplication.at(word.span)),
        None => claim(formulas, &premises, &conclusion),
    }
}

fn claim(
    formulas: &FormulaReader,
    above: &[SpacedWord],
    below: &[SpacedWord],
) -> Result<(WrittenClaim, Separation), Diagnostic> {
    let mut separation = Separation::ByGaps;
    let mut premises = Vec::new();
    for piece in pieces(formulas, above, &mut separation)? {
        match piece {
            ClaimPiece::Part(part) => premises.push(part),
            ClaimPiece::Or(span) => return Err(Checking::AlternativePremises.at(span)),
        }
    }
    let mut alternatives = Vec::new();
    let mut parts = Vec::new();
    for piece in pieces(formulas, below, &mut separation)? {
        match piece {
            ClaimPiece::Part(part) => parts.push(part),
            ClaimPiece::Or(span) if parts.is_empty() => {
                return Err(Checking::EmptyAlternative.at(span));
            }
            ClaimPiece::Or(_) => alternatives.push(std::mem::take(&mut parts)),
        }
    }
    if parts.is_empty() {
        return Err(Checking::EmptyAlternative.at(below[below.len() - 1].span));
    }
    alternatives.push(parts);
    let written = WrittenClaim {
        premises,
        alternatives,
    };
    Ok((written, separation))
}

/// What a word that joins two parts adds between them, if it is such a word.
fn joint(word: &SpacedWord) -> Option<Vec<ClaimPiece>> {
    if word.is_among(&OR) {
        return Some(vec![ClaimPiece::Or(word.span)]);
    }
    word.is_among(&AND).then(Vec::new)
}

fn pieces(
    formulas: &FormulaReader,
    words: &[SpacedWord],
    separation: &mut Separation,
) -> Result<Vec<ClaimPiece>, Diagnostic> {
    let mut pieces = Vec::new();
    for mut field in words.chunk_by(|_, next| !next.begins_field) {
        if let Some(before) = joint(&field[0]) {
            pieces.extend(before);
            field = &field[1..];
        }
        let after = field.last().and_then(joint);
        field = &field[..field.len() - usize::from(after.is_some())];
        if !field.is_empty() {
            match part(formulas, field) {
                Ok(part) => pieces.push(ClaimPiece::Part(part)),
                Err(mistake) => {
                    pieces.extend(segmented(formulas, field, mistake)?);
                    *separation = Separation::ByTrial;
                }
            }
        }
        pieces.extend(after.into_iter().flatten());
    }
    Ok(pieces)
}

/// One part, which may have a comma after it.
fn part(formulas: &FormulaReader, words: &[SpacedWord]) -> Result<ClaimPart, Diagnostic> {
    let mut span = extent(words);
    span.end -= u32::from(words[words.len() - 1].text.ends_with(','));
    parts::read(formulas, span)
}

/// The only way to read the field as several parts. `mistake` is what is wrong with it as one.
fn segmented(
    formulas: &FormulaReader,
    field: &[SpacedWord],
    mistake: Diagnostic,
) -> Result<Vec<ClaimPiece>, Diagnostic> {
    if field.len() > MOST_SEGMENTED {
        return Err(mistake);
    }
    // By word: the ways to read the field from there on. Two are enough to tell that it is ambiguous.
    let mut ways: Vec<Vec<Vec<ClaimPiece>>> = vec![vec![]; field.len()];
    ways.push(vec![vec![]]);
    for start in (0..field.len()).rev() {
        let firsts = match joint(&field[start]) {
            Some(joint) => vec![(joint, start + 1)],
            None => (start + 1..=field.len())
                .filter(|&end| !ways[end].is_empty())
                .filter_map(|end| Some((part(formulas, &field[start..end]).ok()?, end)))
                .map(|(part, end)| (vec![ClaimPiece::Part(part)], end))
                .collect(),
        };
        let whole_ways = firsts
            .iter()
            .flat_map(|(first, end)| ways[*end].iter().map(|rest| [&first[..], rest].concat()));
        ways[start] = whole_ways.take(2).collect();
    }
    match &ways[0][..] {
        [] => Err(likely_cause(formulas, field).unwrap_or(mistake)),
        [only] => Ok(only.clone()),
        _ => Err(Checking::AmbiguousParts.at(extent(field))),
    }
}

/// A habit of logic on paper, which the notation does without.
fn likely_cause(formulas: &FormulaReader, field: &[SpacedWord]) -> Option<Diagnostic> {
    let text = extent(field).text();
    if QUANTIFIERS.iter().any(|word| text.starts_with(word)) {
        return Some(Checking::QuantifierIsWritten.at(field[0].span));
    }
    let is_whole = |words: &[SpacedWord]| !words.is_empty() && part(formulas, words).is_ok();
    let is_implication = |&at: &usize| {
        let is_word = field[at].is_among(&["then", "então", "iff", "<=>", "⇔"]);
        (is_word || field[at].is_among(&IMPLYING_ARROWS)) && is_whole(&field[at + 1..])
    };
    let at = (0..field.len()).find(is_implication)?;
    let word = field[at].text.clone();
    Some(Checking::OtherImplication { word }.at(field[at].span))
}
