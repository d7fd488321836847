//! The sections that declare a grammar: `syntax`, `precedence`, `notation` and `spellings`.

use chumsky::prelude::*;

use super::parser::Item;
use super::words::*;
use crate::base::{Localized, RuleError, Source};
use crate::grammar::Grouping;
use crate::grammar::declare::{FormDeclaration, Placement, Shape, SortDeclaration, Word};

const ATTRIBUTES: [&str; 5] = ["like", "tighter", "looser", "groups", "binds"];

#[derive(Clone)]
enum Attribute {
    Placement(Placement, Word),
    Grouping(Grouping),
    Binds(Vec<Word>, Vec<Word>),
}

fn grouping<'a>(source: &'a Source) -> impl Reads<'a, Grouping> {
    let side = |text, grouping: Grouping| keyword(source, text).to(grouping);
    choice((
        side("left", Grouping::Left),
        side("right", Grouping::Right),
        side("none", Grouping::None),
    ))
    .or_blame(RuleError::BadGrouping)
}

/// A `|` with a space on each side. Any other is a token.
fn bar<'a>(source: &'a Source) -> impl Reads<'a, Word> {
    let after = one_of(" \t\n#").ignored().or(end());
    keyword(source, "|")
        .filter(|bar| bar.spaced)
        .then_ignore(after.rewind())
}

fn attributes<'a>(source: &'a Source) -> impl Reads<'a, Vec<Attribute>> {
    let token = word(source).and_is(bar(source).not());
    let is_operand =
        |word: &Word| !word.is("in") && !ATTRIBUTES.iter().any(|keyword| word.is(keyword));
    let operands = token
        .clone()
        .filter(is_operand)
        .repeated()
        .at_least(1)
        .collect::<Vec<_>>();
    let next = word(source).filter(|word| ATTRIBUTES.iter().any(|keyword| word.is(keyword)));
    let ends = choice((next.ignored(), bar(source).ignored(), line_end())).rewind();
    let attribute = |name: &'static str, rest: Boxed<'a, 'a, _, Attribute, _>| {
        let error = RuleError::BadAttribute {
            keyword: name.to_owned(),
        };
        keyword(source, name)
            .ignore_then(rest.then_ignore(ends.clone()).or_blame(error))
            .boxed()
    };
    let placed = |placement| {
        token
            .clone()
            .map(move |token| Attribute::Placement(placement, token))
    };
    let binds = operands
        .clone()
        .then_ignore(keyword(source, "in"))
        .then(operands);
    choice([
        attribute("like", placed(Placement::Like).boxed()),
        attribute(
            "tighter",
            token
                .clone()
                .ignore_then(placed(Placement::Tighter))
                .boxed(),
        ),
        attribute(
            "looser",
            token.clone().ignore_then(placed(Placement::Looser)).boxed(),
        ),
        attribute("groups", grouping(source).map(Attribute::Grouping).boxed()),
        attribute(
            "binds",
            binds
                .map(|(names, scopes)| Attribute::Binds(names, scopes))
                .boxed(),
        ),
    ])
    .repeated()
    .collect()
}

fn declaration(words: Vec<Word>, attributes: Vec<Attribute>) -> FormDeclaration {
    let mut form = FormDeclaration {
        span: span_of(&words),
        words,
        ..FormDeclaration::default()
    };
    for attribute in attributes {
        match attribute {
            Attribute::Placement(placement, token) => form.placement = Some((placement, token)),
            Attribute::Grouping(grouping) => form.grouping = Some(grouping),
            Attribute::Binds(names, scopes) => {
                let is_operand = |word: &&Word| !word.is(",") && !word.is("and");
                for name in names.iter().filter(is_operand) {
                    form.binds.extend(
                        scopes
                            .iter()
                            .filter(is_operand)
                            .map(|scope| (name.clone(), scope.clone())),
                    );
                }
            }
        }
    }
    form
}

pub fn syntax_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let token = word(source).and_is(bar(source).not());
    let further = token
        .clone()
        .filter(|word| !ATTRIBUTES.iter().any(|keyword| word.is(keyword)));
    let words = token
        .map(|first| vec![first])
        .foldl(further.repeated(), |mut words, word| {
            words.push(word);
            words
        });
    let form = words
        .then(attributes(source))
        .map(|(words, attributes)| declaration(words, attributes));
    let bars = bar(source)
        .then_ignore(line_end().not().or_blame(RuleError::NoFormAfterBar))
        .repeated();
    let forms = form
        .separated_by(bars.at_least(1))
        .allow_leading()
        .collect::<Vec<_>>()
        .then_ignore(line_end())
        .boxed();

    let text = |stops: &'static str| {
        just("::=")
            .not()
            .ignore_then(none_of(stops))
            .repeated()
            .to_slice()
    };
    let name = text(",(\n#")
        .map(|name: &str| Word::plain(source, name.trim()))
        .validate(|name, _, mistakes| {
            if name.text.is_empty() || !name.text.chars().all(char::is_alphabetic) {
                mistakes.emit(Mistake::new(name.span.range(), RuleError::BadSortName));
            }
            name
        });
    let description = just('(').ignore_then(text("\n#")).map(|text: &str| {
        let text = text.trim().trim_end_matches(')');
        match text.split_once("; pt:") {
            Some((written, portuguese)) => Localized {
                written: written.trim().to_owned(),
                portuguese: Some(portuguese.trim().to_owned()),
            },
            None => Localized::only(text.to_owned()),
        }
    });
    let head = name
        .separated_by(just(','))
        .collect()
        .then(description.or_not())
        .then_ignore(just("::="));
    // The first bar may touch the `::=`.
    let first_bar = just('|').then(one_of(" \t")).rewind().then(any());
    let sort = head
        .then_ignore(first_bar.or_not())
        .then(forms.clone())
        .map(|((names, description), mut alternatives)| {
            let extends = alternatives
                .first()
                .is_some_and(|first| ["...", "…"].contains(&first.text().as_str()));
            alternatives.drain(..usize::from(extends));
            Item::Sort(SortDeclaration {
                names,
                description,
                extends,
                alternatives,
                owner: None,
                shape: Shape::Forms,
            })
        });
    let more = keyword(source, "|")
        .rewind()
        .then(forms)
        .map(|(bar, forms)| Item::MoreForms(bar.span, forms));
    let lone_bar = keyword(source, "|").then(line_end()).to(Item::Nothing);
    lone_bar
        .or(more)
        .or(keyword(source, "|").not().ignore_then(sort))
        .or_blame(RuleError::BadSortLine)
}

pub fn precedence_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let tokens = word(source).repeated().collect();
    grouping(source)
        .then(tokens)
        .then_ignore(line_end())
        .map(|(grouping, tokens)| Item::Precedence(grouping, tokens))
}

pub fn notation_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let sides = words_before(source, &["means"])
        .then_ignore(keyword(source, "means"))
        .then(words_before(source, &ATTRIBUTES));
    let line = sides
        .then(attributes(source))
        .then_ignore(line_end())
        .or_blame(RuleError::BadNotation);
    line.map(|((words, meaning), attributes)| {
        Item::Notation(declaration(words, attributes), span_of(&meaning))
    })
}

pub fn spellings_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let any_case = keyword(source, "any")
        .then(keyword(source, "case"))
        .then(line_end())
        .to(Item::AnyCase);
    let optional = keyword(source, "optional")
        .ignore_then(word(source).repeated().collect())
        .map(Item::Optional);
    any_case.or(optional
        .or(words_before(source, &[]).map(Item::Spellings))
        .then_ignore(line_end()))
}
