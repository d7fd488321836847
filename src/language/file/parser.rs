//! The grammar of rule files. A line with a mistake is reported and skipped, so one reading finds them all.

use std::rc::Rc;

use chumsky::prelude::*;

use super::words::*;
use super::{
    Entry, Handout, Header, HintField, HintKey, HintText, KEYS, Key, RuleFile, RuleItem, RuleText,
    Value,
};
use crate::base::words::{clipped, did_you_mean, nearest, strings};
use crate::base::{At, Diagnostic, RuleError, Source, Span};
use crate::grammar::Grouping;
use crate::grammar::declare::{
    Declarations, FormDeclaration, FunctionDeclaration, Placement, SortDeclaration, Word,
};
use crate::language::hints::Clue;

const SECTIONS: [&str; 8] = [
    "syntax",
    "precedence",
    "semantics",
    "rules",
    "functions",
    "notation",
    "spellings",
    "hints",
];
const ATTRIBUTES: [&str; 5] = ["like", "tighter", "looser", "groups", "binds"];

const HINT_KEYS: [(&str, HintKey); 13] = [
    ("missing", HintKey::Missing),
    ("stray", HintKey::Stray),
    ("chain", HintKey::Chain),
    ("write", HintKey::Write),
    ("closes", HintKey::Closes),
    ("needs", HintKey::Needs),
    ("stuck", HintKey::Stuck),
    ("unknown", HintKey::Unknown),
    ("term", HintKey::Clue(Clue::Term)),
    ("parent", HintKey::Clue(Clue::Parent)),
    ("inside", HintKey::Clue(Clue::Inside)),
    ("found", HintKey::Clue(Clue::Found)),
    ("wanted", HintKey::Clue(Clue::Wanted)),
];

/// What one line says, or one rule or hint.
#[derive(Clone)]
enum Item {
    About(Span),
    Extension(Span),
    Handout(Handout),
    Sort(SortDeclaration),
    /// A line that begins with `|`.
    MoreForms(Span, Vec<FormDeclaration>),
    Precedence(Grouping, Vec<Word>),
    Entry(Entry),
    Rule(RuleText),
    Remove(Vec<Word>),
    Function(FunctionDeclaration),
    /// A line that begins with `where`.
    MoreConditions(Span, Vec<Span>),
    Notation(FormDeclaration, Span),
    Spellings(Vec<Word>),
    Optional(Vec<Word>),
    AnyCase,
    Hint(HintText),
    /// A blank line, or one whose mistake has been reported.
    Nothing,
}

#[derive(Clone)]
enum Attribute {
    Placement(Placement, Word),
    Grouping(Grouping),
    Binds(Vec<Word>, Vec<Word>),
}

fn first_line<'a>(source: &'a Source) -> impl Reads<'a, Header> {
    let unquoted = |span: Span| {
        let text = source.slice(span);
        Word {
            text: text.trim_matches('"').to_owned(),
            quoted: text.starts_with('"'),
            span,
            spaced: true,
        }
    };
    let name = name(source)
        .then(one_of(',').then(name(source).or_not()).repeated())
        .to_slice();
    let base = spaces()
        .then(just("extends"))
        .ignore_then(rest_of_line(source))
        .map(unquoted);
    let line = keyword(source, "language")
        .then(one_of(" \t"))
        .ignore_then(name)
        .then(base.or_not());
    let header = line.then_ignore(line_end()).map(move |(name, base)| {
        let name = unquoted(source.span_of(name.trim()));
        Header {
            name,
            base,
            about: String::new(),
            extension: None,
            handout: None,
        }
    });
    comment_lines()
        .then(blank_line().repeated())
        .ignore_then(header.or_blame(RuleError::BadHeader))
}

fn header_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let word = move |text| keyword(source, text);
    let handout = choice((
        word("all")
            .then(word("but"))
            .ignore_then(names(source))
            .map(Handout::AllBut),
        word("all").to(Handout::AllBut(vec![])),
        word("none").to(Handout::Only(vec![])),
        names(source).map(Handout::Only),
    ));
    choice((
        word("about")
            .ignore_then(rest_of_line(source))
            .map(Item::About),
        word("extension")
            .ignore_then(rest_of_line(source))
            .map(Item::Extension),
        word("handout").ignore_then(handout).map(Item::Handout),
    ))
    .then_ignore(line_end())
    .or_blame(RuleError::OutsideSections {
        sections: strings(SECTIONS),
    })
}

/// The name of a section on a line of its own. A misspelt one is reported, and then taken as it was meant.
fn heading<'a>() -> impl Reads<'a, &'static str> {
    let line = spaces()
        .ignore_then(letters().spanned())
        .then_ignore(just(':').or_not())
        .then_ignore(line_end());
    let meant = |name: &str| {
        SECTIONS
            .into_iter()
            .find(|section| *section == name)
            .or_else(|| nearest(name, SECTIONS))
    };
    line.filter_map(move |name| Some((meant(name.inner)?, name)))
        .validate(|(section, name), _, mistakes| {
            if section != name.inner {
                mistakes.emit(Mistake::new(
                    name.span,
                    RuleError::NoSuchSection {
                        name: clipped(name.inner),
                        nearest: section.to_owned(),
                    },
                ));
            }
            section
        })
}

fn removal<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    spaces()
        .then(just("remove "))
        .ignore_then(names(source))
        .then_ignore(line_end())
        .map(Item::Remove)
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

fn syntax_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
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
    let description = just('(')
        .ignore_then(text("\n#"))
        .map(|text: &str| text.trim().trim_end_matches(')').to_owned());
    let head = name
        .separated_by(just(','))
        .collect()
        .then(description.or_not())
        .then_ignore(just("::="));
    let sort = head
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
            })
        });
    let more = keyword(source, "|")
        .rewind()
        .then(forms)
        .map(|(bar, forms)| Item::MoreForms(bar.span, forms));
    more.or(keyword(source, "|").not().ignore_then(sort))
        .or_blame(RuleError::BadSortLine)
}

fn precedence_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let tokens = word(source).repeated().collect();
    grouping(source)
        .then(tokens)
        .then_ignore(line_end())
        .map(|(grouping, tokens)| Item::Precedence(grouping, tokens))
}

fn entry_value<'a>(
    source: &'a Source,
    key: Key,
) -> Boxed<'a, 'a, &'a str, Value, extra::Err<Mistake>> {
    let words = move |stops| words_before(source, stops);
    let span = move |stops| words(stops).map(|words| span_of(&words));
    match key {
        Key::Numerals | Key::Booleans | Key::Value | Key::Exception | Key::Excused => {
            let nothing = keyword(source, "nothing")
                .filter(move |_| key == Key::Excused)
                .then(line_end().rewind());
            let terms = rest_before_quote(source).then(message(source).or_not());
            nothing
                .to(Value::Nothing)
                .or(terms.map(|(terms, reason)| Value::Terms(terms, reason)))
                .boxed()
        }
        Key::Typing | Key::BigStep | Key::Judgment => {
            let gives = keyword(source, "gives")
                .ignore_then(words(&[]))
                .or_not()
                .map(Option::unwrap_or_default);
            words(&["gives"])
                .then(gives)
                .map(|(shape, gives)| Value::Shape(shape, gives))
                .boxed()
        }
        Key::Location => {
            let list = keyword(source, "list").then(keyword(source, "of")).or_not();
            let parts = span(&["holds"])
                .then_ignore(keyword(source, "holds"))
                .then(list)
                .then(span(&[]));
            parts
                .map(|((location, list), content)| Value::Location {
                    location,
                    content,
                    is_list: list.is_some(),
                })
                .boxed()
        }
        Key::Compiler => {
            let target = word(source).filter(|path| path.quoted).or(name(source));
            let parts = word(source).then_ignore(keyword(source, "to")).then(target);
            parts
                .map(|(function, target)| Value::Compiler { function, target })
                .boxed()
        }
        Key::Theorems => names(source).map(Value::Words).boxed(),
        _ => words(&[]).map(Value::Words).boxed(),
    }
}

fn semantics_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let entry = |&(key, spelling, _): &(Key, &'static str, &str)| {
        let (name, example) = key.usage();
        let after_key = one_of(" \t").ignored().or(line_end()).rewind();
        let value = entry_value(source, key)
            .then_ignore(line_end().rewind())
            .or_blame(RuleError::BadEntry { key: name, example });
        let entry = just(spelling).then(after_key).ignore_then(value);
        entry
            .map_with(move |value, extra| Entry {
                key,
                value,
                span: source.span(SimpleSpan::into_range(extra.span())),
            })
            .boxed()
    };
    let keys = || KEYS.iter().map(|(_, spelling, _)| *spelling);
    let unknown =
        name(source).filter(move |name| keys().all(|key| key != name.text) && name.text != "big");
    let unknown =
        unknown
            .then_ignore(rest_of_line(source).or_not())
            .validate(move |name, _, mistakes| {
                mistakes.emit(Mistake::new(
                    name.span.range(),
                    RuleError::NoSuchEntry {
                        key: clipped(&name.text),
                        keys: strings(keys()),
                    },
                ));
                Item::Nothing
            });
    let known = choice(KEYS.iter().map(entry).collect::<Vec<_>>()).map(Item::Entry);
    spaces()
        .ignore_then(known.or(unknown))
        .then_ignore(line_end())
}

fn rule<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let dashes = one_of("-─—―")
        .repeated()
        .at_least(1)
        .to_slice()
        .filter(|dashes: &&str| dashes.len() >= 3);
    let bar = spaces().ignore_then(dashes).then_ignore(just('>').not());
    let goes_on = choice((
        heading().ignored(),
        removal(source).ignored(),
        bar.clone().ignored(),
    ))
    .not();
    let line = rest_of_line(source).then_ignore(line_end());

    let columns = column(source)
        .repeated()
        .at_least(1)
        .collect::<Vec<_>>()
        .then_ignore(line_end());
    let premises = goes_on
        .clone()
        .ignore_then(columns)
        .repeated()
        .collect::<Vec<_>>();
    let bar_line = bar
        .clone()
        .then(rest_of_line(source).or_not())
        .then_ignore(line_end());
    let bar_line = bar_line.map(|(dashes, name)| (source.span_of(dashes), name));
    // The line under a bar is its conclusion, even if it begins with `remove`.
    let first = heading()
        .ignored()
        .or(bar.ignored())
        .not()
        .ignore_then(line.clone());
    let conclusion = first
        .or_not()
        .then(goes_on.ignore_then(line).repeated().collect::<Vec<_>>());
    let bars = bar_line.then(conclusion).repeated().collect::<Vec<_>>();

    let block = premises
        .then(bars)
        .filter(|(premises, bars)| !premises.is_empty() || !bars.is_empty());
    block.validate(|(premises, bars), _, mistakes| {
        let mut report = |span: Span, error| {
            mistakes.emit(Mistake::new(span.range(), error));
            Item::Nothing
        };
        let ((dashes, name), (first, more)) = match &bars[..] {
            [] => {
                return report(
                    premises[0][0].to(premises[0][premises[0].len() - 1]),
                    RuleError::NoBar,
                );
            }
            [only] => only,
            [_, ((second, _), _), ..] => return report(*second, RuleError::SecondBar),
        };
        let whole_bar = dashes.to(name.unwrap_or(*dashes));
        let name = name.map_or("", |name| source.slice(name));
        let name = name
            .strip_prefix('(')
            .and_then(|name| name.strip_suffix(')'))
            .unwrap_or(name);
        if name.is_empty()
            || name.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',')
        {
            return report(whole_bar, RuleError::NoRuleName);
        }
        let Some(first) = first else {
            return report(whole_bar, RuleError::NoConclusion);
        };
        let conclusion = std::iter::once(first).chain(more).copied().collect();
        Item::Rule(RuleText {
            name: Some(Word::plain(source, name)),
            premises: premises.concat(),
            conclusion,
        })
    })
}

fn function_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let arrow = keyword(source, "->").or(keyword(source, "→"));
    let signature = word(source)
        .then_ignore(keyword(source, ":"))
        .then(words_before(source, &["->", "→"]));
    let declaration = signature.then_ignore(arrow).then(word(source)).filter_map(
        |((name, mut parameters), result)| {
            parameters.retain(|word| !word.is(","));
            (!parameters.is_empty()).then_some(Item::Function(FunctionDeclaration {
                name,
                parameters,
                result,
            }))
        },
    );
    let conditions = keyword(source, "where").then(column(source).repeated().collect::<Vec<_>>());
    let equation = words_before(source, &["where"])
        .then(conditions.clone().or_not())
        .map(|(words, conditions)| {
            let premises = conditions.map_or(vec![], |(_, premises)| premises);
            Item::Rule(RuleText {
                name: None,
                premises,
                conclusion: vec![span_of(&words)],
            })
        });
    let more = conditions.map(|(keyword, premises)| Item::MoreConditions(keyword.span, premises));
    choice((
        declaration.then_ignore(line_end()),
        equation.or(more).then_ignore(line_end()),
    ))
}

fn notation_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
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

fn spellings_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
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

/// Fields, and then a message. Each may have a line of its own.
fn hint<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let key = heading()
        .not()
        .ignore_then(message(source).not())
        .ignore_then(name(source));
    let field = key
        .then(rest_of_column(source).or_not())
        .then_ignore(line_end().or_not())
        .validate(|(name, value), _, mistakes| {
            let key = HINT_KEYS
                .iter()
                .find(|(spelling, _)| name.is(spelling))
                .map(|(_, key)| *key);
            if key.is_none() {
                mistakes.emit(Mistake::new(
                    name.span.range(),
                    RuleError::BadHintField {
                        key: clipped(&name.text),
                    },
                ));
            }
            let empty = source.span(name.span.end as usize..name.span.end as usize);
            Some(HintField {
                key: key?,
                key_span: name.span,
                value: value.unwrap_or(empty),
            })
        });
    let fields = field
        .and_is(spaces().then(just('"')).not())
        .repeated()
        .collect::<Vec<_>>();
    let ending = message(source)
        .then_ignore(line_end().or_not())
        .map(Some)
        .or(spaces().then(just('"')).not().to(None));
    let hint = fields
        .then(ending)
        .filter(|(fields, message)| !fields.is_empty() || message.is_some());
    hint.validate(|(fields, message), _, mistakes| {
        match (fields.into_iter().collect::<Option<Vec<_>>>(), message) {
            (Some(fields), Some(message)) => Item::Hint(HintText {
                fields,
                message: message.span,
            }),
            (Some(fields), None) => {
                mistakes.emit(Mistake::new(
                    fields[0].key_span.range(),
                    RuleError::NoHintMessage,
                ));
                Item::Nothing
            }
            (None, _) => Item::Nothing,
        }
    })
}

/// The items of one section, up to the next heading.
fn items<'a>(source: &'a Source, item: impl Reads<'a, Item>) -> impl Reads<'a, Vec<Item>> {
    let skipped = none_of('\n')
        .repeated()
        .at_least(1)
        .then(line_end())
        .to(Item::Nothing);
    let item = item.boxed().recover_with(via_parser(skipped));
    choice((
        blank_line().to(Item::Nothing),
        removal(source),
        heading().ignored().or(line_end()).not().ignore_then(item),
    ))
    .repeated()
    .collect()
    .then_ignore(spaces().then(end()).or_not())
}

fn header<'a>(source: &'a Source) -> impl Reads<'a, (Header, Vec<Item>)> {
    first_line(source).then(items(source, header_line(source)))
}

fn sections<'a>(source: &'a Source) -> impl Reads<'a, Vec<Vec<Item>>> {
    let section = |name: &'static str, item: Boxed<'a, 'a, _, Item, _>| {
        heading()
            .filter(move |section| *section == name)
            .ignore_then(items(source, item))
            .boxed()
    };
    let sections = choice([
        section("syntax", syntax_line(source).boxed()),
        section("precedence", precedence_line(source).boxed()),
        section("semantics", semantics_line(source).boxed()),
        section("rules", rule(source).boxed()),
        section("functions", function_line(source).boxed()),
        section("notation", notation_line(source).boxed()),
        section("spellings", spellings_line(source).boxed()),
        section("hints", hint(source).boxed()),
    ]);
    sections.repeated().collect()
}

impl RuleFile {
    fn new(source: &Rc<Source>, header: Header) -> RuleFile {
        let declarations = Declarations::default();
        RuleFile {
            source: source.clone(),
            header,
            declarations,
            semantics: vec![],
            rules: vec![],
            hints: vec![],
        }
    }

    fn add(&mut self, item: Item) -> Result<(), Diagnostic> {
        let declarations = &mut self.declarations;
        match item {
            Item::About(text) => self.header.about = text.text().trim_matches('"').to_owned(),
            Item::Extension(text) => self.header.extension = Some(text.text()),
            Item::Handout(more) => match (&mut self.header.handout, more) {
                (Some(Handout::Only(names)), Handout::Only(more)) => names.extend(more),
                (handout, more) => *handout = Some(more),
            },
            Item::Sort(sort) => declarations.sorts.push(sort),
            Item::MoreForms(bar, forms) => {
                declarations
                    .sorts
                    .last_mut()
                    .ok_or_else(|| RuleError::BadSortLine.at(bar))?
                    .alternatives
                    .extend(forms);
            }
            Item::Precedence(grouping, tokens) => declarations.precedence.push((grouping, tokens)),
            Item::Entry(entry) => self.semantics.push(entry),
            Item::Rule(rule) => self.rules.push(RuleItem::Rule(rule)),
            Item::Remove(names) => self.rules.extend(names.into_iter().map(RuleItem::Remove)),
            Item::Function(function) => declarations.functions.push(function),
            Item::MoreConditions(keyword, conditions) => match self.rules.last_mut() {
                Some(RuleItem::Rule(equation)) if equation.name.is_none() => {
                    equation.premises.extend(conditions)
                }
                _ => return Err(RuleError::LoneWhere.at(keyword)),
            },
            Item::Notation(form, meaning) => declarations.notations.push((form, meaning)),
            Item::Spellings(spellings) => declarations.spellings.push(spellings),
            Item::Optional(keywords) => declarations.optional.extend(keywords),
            Item::AnyCase => declarations.any_case = true,
            Item::Hint(hint) => self.hints.push(hint),
            Item::Nothing => {}
        }
        Ok(())
    }
}

/// Points at the word where the parser stopped, or at the whole line if the mistake is what that lacks.
fn diagnose(source: &Source, Mistake { span, error }: Mistake) -> Diagnostic {
    let error = error.map_or(RuleError::UnreadableLine, |error| *error);
    let text = &source.text;
    let line_start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..]
        .lines()
        .next()
        .unwrap_or(&text[line_start..]);
    let (before, after) = line.split_at((span.start - line_start).min(line.len()));
    let word_start = if after.starts_with(char::is_alphabetic) {
        before.trim_end_matches(char::is_alphabetic).len()
    } else {
        before.len()
    };
    let word = line[word_start..].split_whitespace().next();
    let place = match (&error, word) {
        (RuleError::BadHeader | RuleError::OutsideSections { .. } | RuleError::BadSortLine, _) => {
            line.trim()
        }
        _ if text[span.into_range()].chars().count() > 1 && span.end <= line_start + line.len() => {
            text[span.into_range()].trim()
        }
        (_, Some(word)) => word,
        (_, None) => line.trim(),
    };
    let nearest_key = match &error {
        RuleError::NoSuchEntry { key, keys } => did_you_mean(key, keys),
        _ => None,
    };
    error.at(source.span_of(place)).maybe_help(nearest_key)
}

/// The tree of all that can be read, with what cannot added to `mistakes`. The error is for a file that does
/// not begin as a rule file does.
pub fn parse(source: &Rc<Source>, mistakes: &mut Vec<Diagnostic>) -> Result<RuleFile, Diagnostic> {
    if source
        .text
        .lines()
        .all(|line| line.trim().is_empty() || line.trim_start().starts_with('#'))
    {
        return Err(RuleError::NoLanguage {
            file: source.name.clone(),
        }
        .into());
    }
    let (parsed, found) = header(source)
        .then(sections(source))
        .parse(&source.text)
        .into_output_errors();
    let mut found: Vec<Diagnostic> = found
        .into_iter()
        .map(|mistake| diagnose(source, mistake))
        .collect();
    let Some(((header, items), sections)) = parsed else {
        return Err(found
            .pop()
            .unwrap_or_else(|| RuleError::UnreadableLine.into()));
    };
    mistakes.append(&mut found);
    let mut file = RuleFile::new(source, header);
    for item in items.into_iter().chain(sections.into_iter().flatten()) {
        mistakes.extend(file.add(item).err());
    }
    Ok(file)
}

/// Only the lines before the first section.
pub fn parse_header(source: &Rc<Source>) -> Option<Header> {
    let (header, items) = header(source).lazy().parse(&source.text).into_output()?;
    let mut file = RuleFile::new(source, header);
    for item in items {
        file.add(item).ok()?;
    }
    Some(file.header)
}
