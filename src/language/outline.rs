//! The line structure of a rule file: its header, its sections, and the blocks in each.

use std::rc::Rc;

use crate::base::words::{clipped, did_you_mean, listed};
use crate::base::{Diagnostic, Source, Span};
use crate::grammar::Grouping;
use crate::grammar::declare::{
    Declarations, FormDeclaration, FunctionDeclaration, Placement, SortDeclaration, Word, words,
};

/// A formula, which may run over several lines.
pub type Lines = Vec<Span>;

#[derive(Clone)]
pub struct RuleText {
    /// An equation is named by its left side, once that is parsed.
    pub name: Option<Word>,
    pub premises: Vec<Span>,
    pub conclusion: Lines,
}

pub enum Item {
    Rule(RuleText),
    Remove(Word),
}

/// A line of `semantics`, or one field of a hint: a key, and the text after it.
#[derive(Clone)]
pub struct Field {
    pub key: Word,
    pub value: Span,
    pub quoted: Option<Word>,
}

/// Which of a file's rules its course's handout has.
pub enum Handout {
    Only(Vec<Word>),
    AllBut(Vec<Word>),
}

pub struct Outline {
    pub handout: Option<Handout>,
    pub source: Rc<Source>,
    pub name: Word,
    pub base: Option<Word>,
    pub declarations: Declarations,
    pub semantics: Vec<Field>,
    pub items: Vec<Item>,
    pub hints: Vec<Vec<Field>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Syntax,
    Precedence,
    Semantics,
    Rules,
    Functions,
    Notation,
    Spellings,
    Hints,
}

const SECTIONS: [(&str, Section); 8] = [
    ("syntax", Section::Syntax),
    ("precedence", Section::Precedence),
    ("semantics", Section::Semantics),
    ("rules", Section::Rules),
    ("functions", Section::Functions),
    ("notation", Section::Notation),
    ("spellings", Section::Spellings),
    ("hints", Section::Hints),
];

const HEADER_HELP: &str = "begin with `language NAME`, or `language NAME extends BASE`";

/// The byte offsets and characters of `line` that no quotes enclose.
fn unquoted(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut quoted = false;
    line.char_indices().filter(move |&(_, c)| {
        quoted ^= c == '"';
        !quoted
    })
}

fn without_comment(line: &str) -> &str {
    let comment = line.contains('#').then(|| unquoted(line).find(|&(_, c)| c == '#')).flatten();
    comment.map_or(line, |(at, _)| &line[..at])
}

/// The pieces of a line that are a tab or three spaces apart.
fn columns(line: &str) -> Vec<&str> {
    let mut start = 0;
    let gaps = unquoted(line)
        .filter(|&(at, c)| c == '\t' || (c == ' ' && line[at..].starts_with("   ")))
        .map(|(at, _)| at);
    let pieces = gaps.chain([line.len()]).map(|end| line[std::mem::replace(&mut start, end)..end].trim());
    pieces.filter(|piece| !piece.is_empty()).collect()
}

/// What follows the bar, if the line is one.
fn after_bar(line: &str) -> Option<&str> {
    let hyphens = line.bytes().take_while(|&byte| byte == b'-').count();
    let rest = line[hyphens..].trim_start_matches(['-', '─', '—', '―']);
    (line.len() - rest.len() >= 3 && !rest.starts_with('>')).then(|| rest.trim())
}

fn grouping(word: &Word) -> Result<Grouping, Diagnostic> {
    match word.text.as_str() {
        "left" => Ok(Grouping::Left),
        "right" => Ok(Grouping::Right),
        "none" => Ok(Grouping::None),
        _ => {
            Err(Diagnostic::rules("expected `left`, `right` or `none`")
                .label(word.span, "how do these group?"))
        }
    }
}

impl Outline {
    pub fn read(source: &Rc<Source>) -> Result<Outline, Diagnostic> {
        // A line that is only a comment parts nothing.
        let lines = source.text.lines().filter(|line| !line.trim_start().starts_with('#'));
        let mut lines = lines.map(|line| without_comment(line).trim()).skip_while(|line| line.is_empty());
        let header = lines.next().ok_or_else(|| {
            Diagnostic::rules(format!("`{}` defines no language", source.name)).help(HEADER_HELP)
        })?;
        let mut outline = Outline::from_header(source, header)?;
        let (mut section, mut block) = (None, Vec::<&str>::new());
        for line in lines {
            let heading = line.strip_suffix(':').unwrap_or(line);
            let next = SECTIONS.iter().find(|(name, _)| *name == heading);
            let removal = line
                .strip_prefix("remove ")
                .filter(|_| block.last().is_none_or(|last| after_bar(last).is_none()));
            if line.is_empty() || next.is_some() || removal.is_some() {
                outline.add_block(section, &std::mem::take(&mut block))?;
                section = next.map(|(_, next)| *next).or(section);
                let names = removal.unwrap_or("").split([' ', '\t', ',']).filter(|name| !name.is_empty());
                let removed: Vec<Item> = names.map(|name| Item::Remove(outline.word(name))).collect();
                outline.items.extend(removed);
            } else {
                block.push(line);
            }
        }
        outline.add_block(section, &block)?;
        Ok(outline)
    }

    fn from_header(source: &Rc<Source>, line: &str) -> Result<Outline, Diagnostic> {
        let wrong = || {
            Diagnostic::rules("this is not the first line of a rule file")
                .label(source.span_of(line), "expected `language`")
                .help(HEADER_HELP)
        };
        let rest =
            line.strip_prefix("language").filter(|rest| rest.starts_with([' ', '\t'])).ok_or_else(wrong)?;
        let (name, rest) = rest.trim().split_once([' ', '\t']).unwrap_or((rest.trim(), ""));
        let word = |text: &str| Word {
            text: text.trim_matches('"').to_owned(),
            span: source.span_of(text),
            spaced: true,
            quoted: text.starts_with('"'),
        };
        let base = rest.trim().strip_prefix("extends").map(str::trim).filter(|base| !base.is_empty());
        if base.is_none() && !rest.is_empty() || name.contains(char::is_control) {
            return Err(wrong());
        }
        Ok(Outline {
            handout: None,
            source: source.clone(),
            name: word(name),
            base: base.map(word),
            declarations: Declarations::default(),
            semantics: vec![],
            items: vec![],
            hints: vec![],
        })
    }

    fn word(&self, text: &str) -> Word {
        Word { text: text.to_owned(), span: self.source.span_of(text), spaced: true, quoted: false }
    }

    fn mistake(&self, line: &str, title: &str, help: impl Into<String>) -> Diagnostic {
        Diagnostic::rules(title).label(self.source.span_of(line), "here").help(help)
    }

    fn add_block(&mut self, section: Option<Section>, block: &[&str]) -> Result<(), Diagnostic> {
        if let Some(line) = block.iter().find(|line| line.bytes().all(|byte| byte.is_ascii_alphabetic()))
            && let Some(help) = did_you_mean(line, SECTIONS.map(|(name, _)| name))
        {
            return Err(self.mistake(line, &format!("there is no section `{}`", clipped(line)), help));
        }
        match section {
            _ if block.is_empty() => Ok(()),
            None => block.iter().try_for_each(|line| self.add_header_line(line)),
            Some(Section::Syntax) => self.add_syntax(block),
            Some(Section::Rules) => self.add_rule(block),
            Some(Section::Functions) => block.iter().try_for_each(|line| self.add_function_line(line)),
            Some(Section::Hints) => self.add_hints(block),
            Some(Section::Semantics) => block.iter().try_for_each(|line| {
                self.semantics.push(self.field(line)?);
                Ok(())
            }),
            Some(Section::Notation) => block.iter().try_for_each(|line| self.add_notation(line)),
            Some(Section::Precedence) => block.iter().try_for_each(|line| {
                let mut tokens = words(&self.source, line);
                self.declarations.precedence.push((grouping(&tokens.remove(0))?, tokens));
                Ok(())
            }),
            Some(Section::Spellings) => {
                block.iter().for_each(|line| self.add_spellings(line));
                Ok(())
            }
        }
    }

    fn add_header_line(&mut self, line: &str) -> Result<(), Diagnostic> {
        if let ["handout", rest @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..] {
            let words = |names: &[&str]| names.iter().map(|name| self.word(name)).collect::<Vec<_>>();
            match (rest, &self.handout) {
                (["all"], _) => self.handout = Some(Handout::AllBut(vec![])),
                (["all", "but", names @ ..], _) => self.handout = Some(Handout::AllBut(words(names))),
                (["none"], _) => self.handout = Some(Handout::Only(vec![])),
                (names, Some(Handout::Only(earlier))) => {
                    self.handout = Some(Handout::Only([earlier.clone(), words(names)].concat()))
                }
                (names, _) => self.handout = Some(Handout::Only(words(names))),
            }
            return Ok(());
        }
        if line.starts_with("about ") || line.starts_with("extension ") {
            return Ok(());
        }
        let sections = listed(SECTIONS.map(|(name, _)| format!("`{name}`")), "or");
        Err(self.mistake(
            line,
            "this line is in no section",
            format!("put it under a line that says {sections}"),
        ))
    }

    fn add_spellings(&mut self, line: &str) {
        let spelled = words(&self.source, line);
        match &spelled[..] {
            [any, case] if any.is("any") && case.is("case") => self.declarations.any_case = true,
            [optional, tokens @ ..] if optional.is("optional") => {
                self.declarations.optional.extend_from_slice(tokens)
            }
            _ => self.declarations.spellings.push(spelled),
        }
    }

    fn field(&self, text: &str) -> Result<Field, Diagnostic> {
        let (text, quoted) = match text.find('"') {
            Some(at) if text.len() > at + 1 && text.ends_with('"') => {
                (&text[..at], Some(self.word(&text[at + 1..text.len() - 1])))
            }
            Some(at) => {
                return Err(self.mistake(
                    &text[at..],
                    "this quoted text does not end its line",
                    "close it with `\"`",
                ));
            }
            None => (text, None),
        };
        let key_length =
            if text.starts_with("big step") { 8 } else { text.find([' ', '\t']).unwrap_or(text.len()) };
        let (key, value) = text.split_at(key_length);
        Ok(Field { key: self.word(key), value: self.source.span_of(value.trim()), quoted })
    }

    /// A hint is its fields and then its message, which may have a line of its own.
    fn add_hints(&mut self, block: &[&str]) -> Result<(), Diagnostic> {
        let mut fields = Vec::new();
        for column in block.iter().flat_map(|line| columns(line)) {
            let field = self.field(column)?;
            let complete = field.quoted.is_some();
            fields.push(field);
            if complete {
                self.hints.push(std::mem::take(&mut fields));
            }
        }
        match fields.first() {
            Some(field) => Err(Diagnostic::rules("this hint has no message")
                .label(field.key.span, "end it with a quoted text")),
            None => Ok(()),
        }
    }

    fn add_syntax(&mut self, block: &[&str]) -> Result<(), Diagnostic> {
        for line in block {
            if line.ends_with(" |") {
                let help = "begin the next line with the `|`. A `#` starts a comment, so as a token it is written `\"#\"`";
                return Err(self.mistake(&line[line.len() - 1..], "no form follows this `|`", help));
            }
            let Some((head, body)) = line.split_once("::=") else {
                let more = words(&self.source, line);
                let forms = self.alternatives(&more)?;
                match self.declarations.sorts.last_mut() {
                    Some(sort) if more[0].is("|") => sort.alternatives.extend(forms),
                    _ => {
                        return Err(self.mistake(
                            line,
                            "expected `::=` or `|`",
                            "write `SORT ::= ... | FORM`, and begin each further line with `|`",
                        ));
                    }
                }
                continue;
            };
            let (names, description) = match head.split_once('(') {
                Some((names, description)) => {
                    (names, Some(description.trim().trim_end_matches(')').to_owned()))
                }
                None => (head, None),
            };
            let names: Vec<Word> = names.split(',').map(|name| self.word(name.trim())).collect();
            if let Some(name) =
                names.iter().find(|name| name.text.is_empty() || !name.text.chars().all(char::is_alphabetic))
            {
                return Err(Diagnostic::rules("a sort's name is a word of letters")
                    .label(name.span, "digits and primes are for its metavariables"));
            }
            let mut alternatives = self.alternatives(&words(&self.source, body))?;
            let extends =
                alternatives.first().is_some_and(|first| ["...", "…"].contains(&first.text().as_str()));
            alternatives.drain(..usize::from(extends));
            self.declarations.sorts.push(SortDeclaration { names, description, extends, alternatives });
        }
        Ok(())
    }

    fn alternatives(&self, words: &[Word]) -> Result<Vec<FormDeclaration>, Diagnostic> {
        let is_bar = |at: &usize| {
            words[*at].is("|") && words[*at].spaced && words.get(at + 1).is_none_or(|next| next.spaced)
        };
        let mut start = 0;
        let ends = (0..words.len()).filter(is_bar).chain([words.len()]);
        let forms = ends.map(|end| &words[std::mem::replace(&mut start, end + 1)..end]);
        forms.filter(|form| !form.is_empty()).map(form_declaration).collect()
    }

    fn add_notation(&mut self, line: &str) -> Result<(), Diagnostic> {
        let all = words(&self.source, line);
        let means = all.iter().position(|word| word.is("means")).filter(|&at| at > 0 && at + 1 < all.len());
        let Some(means) = means.filter(|&at| !is_attribute(&all[at + 1])) else {
            return Err(self.mistake(line, "expected `means`", "write `NOTATION    means    TERM`"));
        };
        let end = (means..all.len()).find(|&at| is_attribute(&all[at])).unwrap_or(all.len());
        let form = form_declaration(&[&all[..means], &all[end..]].concat())?;
        self.declarations.notations.push((form, all[means + 1].span.to(all[end - 1].span)));
        Ok(())
    }

    fn add_rule(&mut self, block: &[&str]) -> Result<(), Diagnostic> {
        let mut bars = block.iter().enumerate().filter_map(|(index, line)| Some((index, after_bar(line)?)));
        let Some((bar, name)) = bars.next() else {
            let help =
                "put a line such as `------ NAME` above the conclusion, with no blank line inside the rule";
            return Err(self.mistake(block[0], "this rule has no bar", help));
        };
        if let Some((second, _)) = bars.next() {
            return Err(self.mistake(
                block[second],
                "a rule has one bar",
                "put a blank line between two rules",
            ));
        }
        let name = name.strip_prefix('(').and_then(|name| name.strip_suffix(')')).unwrap_or(name);
        if name.is_empty() || name.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',') {
            let help = "write one word with no comma to the right of the bar; side conditions go above it";
            return Err(self.mistake(block[bar], "this rule needs a name", help));
        }
        if bar + 1 == block.len() {
            return Err(self.mistake(
                block[bar],
                "this rule has no conclusion",
                "write it on the line below the bar",
            ));
        }
        let span = |text: &str| self.source.span_of(text);
        self.items.push(Item::Rule(RuleText {
            name: Some(self.word(name)),
            premises: block[..bar].iter().flat_map(|line| columns(line)).map(span).collect(),
            conclusion: block[bar + 1..].iter().map(|line| span(line)).collect(),
        }));
        Ok(())
    }

    fn add_function_line(&mut self, line: &str) -> Result<(), Diagnostic> {
        let all = words(&self.source, line);
        if let [name, colon, parameters @ .., arrow, result] = &all[..]
            && colon.is(":")
            && (arrow.is("->") || arrow.is("→"))
            && parameters.iter().any(|word| !word.is(","))
        {
            let parameters = parameters.iter().filter(|word| !word.is(",")).cloned().collect();
            self.declarations.functions.push(FunctionDeclaration {
                name: name.clone(),
                parameters,
                result: result.clone(),
            });
            return Ok(());
        }
        let split = all
            .iter()
            .find(|word| word.is("where"))
            .map(|word| (word.span.start - all[0].span.start) as usize);
        let (equation, conditions) =
            split.map_or((line, ""), |at| (line[..at].trim(), &line[at + "where".len()..]));
        let premises: Vec<Span> = columns(conditions).iter().map(|text| self.source.span_of(text)).collect();
        let conclusion = vec![self.source.span_of(equation)];
        match self.items.last_mut() {
            _ if !equation.is_empty() => {
                self.items.push(Item::Rule(RuleText { name: None, premises, conclusion }))
            }
            Some(Item::Rule(last)) if last.name.is_none() => last.premises.extend(premises),
            _ => {
                return Err(self.mistake(
                    line,
                    "`where` follows an equation",
                    "write `f(PATTERN) = RESULT` first",
                ));
            }
        }
        Ok(())
    }
}

fn is_attribute(word: &Word) -> bool {
    ["like", "tighter", "looser", "groups", "binds"].iter().any(|keyword| word.is(keyword))
}

fn form_declaration(all: &[Word]) -> Result<FormDeclaration, Diagnostic> {
    let mut chunks = all.chunk_by(|last, next| !is_attribute(next) || last.is("like") || last.is("than"));
    let words = chunks.next().unwrap_or_default();
    let span = words[0].span.to(words[words.len() - 1].span);
    let mut form = FormDeclaration { words: words.to_vec(), span, ..FormDeclaration::default() };
    for chunk in chunks {
        let inside = chunk.iter().position(|word| word.is("in")).filter(|&at| at > 1 && at + 1 < chunk.len());
        match (chunk[0].text.as_str(), &chunk[1..], inside) {
            ("like", [token], _) => form.placement = Some((Placement::Like, token.clone())),
            ("tighter", [_than, token], _) => form.placement = Some((Placement::Tighter, token.clone())),
            ("looser", [_than, token], _) => form.placement = Some((Placement::Looser, token.clone())),
            ("groups", [side], _) => form.grouping = Some(grouping(side)?),
            ("binds", _, Some(at)) => {
                let operands = |words: &[Word]| {
                    words.iter().filter(|w| !w.is(",") && !w.is("and")).cloned().collect::<Vec<_>>()
                };
                for name in operands(&chunk[1..at]) {
                    form.binds
                        .extend(operands(&chunk[at + 1..]).into_iter().map(|scope| (name.clone(), scope)));
                }
            }
            _ => {
                return Err(Diagnostic::rules(format!("this `{}` is not complete", chunk[0].text))
                    .label(chunk[0].span.to(chunk[chunk.len() - 1].span), "here")
                    .help("write `like TOKEN`, `tighter than TOKEN`, `looser than TOKEN`, `groups right` or `binds x in e2`"));
            }
        }
    }
    Ok(form)
}
