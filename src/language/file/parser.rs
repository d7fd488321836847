//! The grammar of rule files. A line with a mistake is reported and skipped, so one reading finds them all.

use std::rc::Rc;

use chumsky::prelude::*;

use super::rules::{function_line, hint, rule};
use super::semantics::semantics_line;
use super::syntax::{notation_line, precedence_line, spellings_line, syntax_line};
use super::words::*;
use super::{Entry, Handout, Header, HintText, RuleFile, RuleItem, RuleText};
use crate::base::words::{clipped, did_you_mean, nearest, strings};
use crate::base::{At, Diagnostic, Localized, RuleError, Source, Span};
use crate::grammar::Grouping;
use crate::grammar::declare::{
    Declarations, FormDeclaration, FunctionDeclaration, SortDeclaration, Word,
};

pub const SECTIONS: [&str; 9] = [
    "syntax",
    "precedence",
    "semantics",
    "rules",
    "functions",
    "notation",
    "spellings",
    "hints",
    "claims",
];
/// The sections whose Portuguese names are not near enough to pass for slips.
const IN_PORTUGUESE: [(&str, &str); 5] = [
    ("afirmações", "claims"),
    ("regras", "rules"),
    ("funções", "functions"),
    ("notação", "notation"),
    ("dicas", "hints"),
];

/// What one line says, or one rule or hint.
#[derive(Clone)]
pub enum Item {
    About(Localized<Span>),
    Extension(Span),
    Handout(Handout),
    Sort(SortDeclaration),
    /// A line that begins with `|`.
    MoreForms(Span, Vec<FormDeclaration>),
    Precedence(Grouping, Vec<Word>),
    Entry(Entry),
    Rule(RuleText),
    Claim(RuleText),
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
    let name = spaces()
        .then(none_of(" \t\n#").repeated().at_least(1))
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
            about: Localized::default(),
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
            .ignore_then(
                localized_message(source)
                    .then_ignore(line_end().rewind())
                    .or(rest_of_line(source).map(Localized::only)),
            )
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
pub fn heading<'a>() -> impl Reads<'a, &'static str> {
    let line = spaces()
        .ignore_then(letters().spanned())
        .then_ignore(just(':').or_not())
        .then_ignore(line_end());
    let meant = |name: &str| {
        SECTIONS
            .into_iter()
            .find(|section| *section == name)
            // Version 1 files may have a word such as `class` on a line of its own.
            .or_else(|| nearest(name, SECTIONS).filter(|near| *near != "claims"))
            .or_else(|| ["claim", "Claims"].contains(&name).then_some("claims"))
            .or_else(|| {
                IN_PORTUGUESE
                    .iter()
                    .find(|(word, _)| *word == name)
                    .map(|(_, section)| *section)
            })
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

pub fn removal<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    spaces()
        .then(just("remove "))
        .ignore_then(names(source))
        .then_ignore(line_end())
        .map(Item::Remove)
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
    let rules = rule(source).boxed();
    let as_claim = |item| match item {
        Item::Rule(text) => Item::Claim(text),
        other => other,
    };
    let sections = choice([
        section("syntax", syntax_line(source).boxed()),
        section("precedence", precedence_line(source).boxed()),
        section("semantics", semantics_line(source).boxed()),
        section("rules", rules.clone()),
        section("functions", function_line(source).boxed()),
        section("notation", notation_line(source).boxed()),
        section("spellings", spellings_line(source).boxed()),
        section("hints", hint(source).boxed()),
        section("claims", rules.map(as_claim).boxed()),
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
            claims: vec![],
            hints: vec![],
        }
    }

    fn add(&mut self, item: Item) -> Result<(), Diagnostic> {
        let declarations = &mut self.declarations;
        match item {
            Item::About(text) => {
                self.header.about = text.map(|text| text.text().trim_matches('"').to_owned())
            }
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
            Item::Claim(claim) => self.claims.push(claim),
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
