//! Names that a student gives to stores, contexts and locations, and the substitutions that they leave to be done.
//! Each is replaced in the text by what it stands for.

use std::cell::RefCell;
use std::ops::Range;

use super::{Written, between_commas, trimmed, with_depth};
use crate::base::Source;
use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::vocabulary::{self as tokens, continues_word};
use crate::grammar::{Domain, Marks, Style};
use crate::language::Configuration;
use crate::term::{Kind, SortId, Term};

const WHERE: [&str; 4] = ["where", "onde", "sendo", "com"];
/// A name may be defined by so many others in turn.
const DEEPEST: usize = 300;
/// Locations with no number in their names are numbered from here.
const FIRST_UNNUMBERED: usize = 1000;

pub struct Definition {
    name: String,
    text: String,
}

/// What the names of one answer stand for.
#[derive(Default)]
pub struct Scope {
    definitions: Vec<Definition>,
    /// The names that are keys of a store whose keys are locations.
    locations: Vec<String>,
    /// The state in which the answer starts. The first name of each sort that nothing defines stands for its part.
    start: RefCell<Option<Configuration>>,
    /// What a `Γ` that nothing defines stands for, if not for the empty context.
    context: RefCell<Option<Term>>,
    values: RefCell<Vec<(String, SortId, Term)>>,
    undefined: RefCell<Vec<SortId>>,
}

impl Scope {
    pub(super) fn definition(&self, name: &str) -> Option<&str> {
        self.definitions
            .iter()
            .find(|definition| definition.name == name)
            .map(|definition| definition.text.as_str())
    }

    /// Whether a name of this sort has been met that nothing defines.
    pub fn leaves_undefined(&self, sort: SortId) -> bool {
        self.undefined.borrow().contains(&sort)
    }

    pub(super) fn has_locations(&self) -> bool {
        !self.locations.is_empty()
    }

    pub(super) fn root_context(&self) -> Term {
        self.context
            .borrow()
            .clone()
            .unwrap_or_else(|| Term::map(Default::default()))
    }

    /// Forgets what the names have stood for, since that depends on the start.
    pub fn start_in(&self, state: &Configuration, context: Option<Term>) {
        self.context.replace(context);
        self.start.replace(Some(state.clone()));
        self.values.take();
        self.undefined.take();
    }
}

pub fn opens_with_where(text: &str) -> bool {
    text.split_whitespace()
        .next()
        .is_some_and(|word| WHERE.contains(&word.trim_end_matches(':').to_lowercase().as_str()))
}

/// The name and the rest of `NAME = rest`.
fn defining(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_once('=')?;
    let name = name.trim();
    (name.starts_with(char::is_alphabetic)
        && name.chars().all(continues_word)
        && !rest.starts_with(['>', '=']))
    .then(|| (name, rest.trim()))
}

/// The pieces of `σ0 = {…} and σ1 = {…}`.
fn between_conjunctions(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, ..) in with_depth(text).filter(|&(_, c, depth)| c == ' ' && depth == 0) {
        let rest = [" and ", " e "]
            .iter()
            .find_map(|word| text[at..].strip_prefix(word));
        if let Some(rest) = rest.filter(|rest| at >= start && defining(rest).is_some()) {
            pieces.push(&text[start..at]);
            start = text.len() - rest.len();
        }
    }
    pieces.push(&text[start..]);
    pieces
}

/// The index of the bracket that closes the one at `open`.
fn closer(scanned: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..scanned.len()).find(|&index| {
        depth += scanned[index].tok.nesting();
        depth <= 0
    })
}

/// The index of the last token of `[x ↦ 0, …]`, if that begins at `open`.
fn store_in_square_brackets(scanned: &[Token], open: usize) -> Option<usize> {
    let is_store =
        scanned[open].is(tokens::OPEN_SQUARE) && scanned.get(open + 2)?.is(tokens::MAPS_TO);
    closer(scanned, open).filter(|_| is_store)
}

impl Written<'_> {
    fn scanned(&self, text: &str) -> Vec<Token> {
        self.language
            .grammar
            .scan(text, 0..text.len(), Mode::Question)
    }

    /// The sort of maps, lists or contexts that the word is a metavariable of.
    fn sort_named(&self, word: &str) -> Option<SortId> {
        let grammar = &self.language.grammar;
        let (sort, _) = grammar.metavariable(word)?;
        (grammar.element_sort(sort).is_some() || grammar.is_context(sort)).then_some(sort)
    }

    /// The line without its `where σ1 = {…}`, and the definitions in that.
    pub(super) fn split_definitions(&self, line: Range<usize>) -> (Range<usize>, Vec<Definition>) {
        let text = self.text(&line);
        let is_definition = |text: &str| {
            defining(text).is_some_and(|(name, _)| {
                self.sort_named(name).is_some() && !name.is_ascii()
                    || name.starts_with("sigma")
                    || name.starts_with("Gamma")
            })
        };
        let word_starts = with_depth(text).filter(|&(at, c, depth)| {
            depth == 0 && c.is_alphabetic() && !text[..at].ends_with(continues_word)
        });
        let introduced = word_starts.map(|(at, ..)| at).find_map(|at| {
            let (word, rest) = text[at..].split_once(' ')?;
            (word.len() < 8 && opens_with_where(word) && defining(rest).is_some())
                .then_some((at, rest))
        });
        let is_legend = defining(text).is_some_and(|(name, rest)| {
            self.sort_named(name).is_some() && rest.starts_with(['{', '['])
        });
        let Some((at, all)) =
            introduced.or((is_definition(text) || is_legend).then_some((0, text)))
        else {
            return (line, vec![]);
        };
        let mut definitions: Vec<Definition> = Vec::new();
        for piece in between_commas(all)
            .into_iter()
            .flat_map(between_conjunctions)
        {
            let piece = piece.trim_end_matches([' ', '.', ';']);
            match (defining(piece), definitions.last_mut()) {
                (Some((name, text)), _) => definitions.push(Definition {
                    name: name.to_owned(),
                    text: text.to_owned(),
                }),
                (None, Some(last)) if !piece.is_empty() => last.text += &format!(",{piece}"),
                (None, _) => {}
            }
        }
        let kept = text[..at].trim_end_matches([' ', ',']).len();
        (line.start..line.start + kept, definitions)
    }

    pub(super) fn scope(&self, lines: &[Range<usize>], definitions: Vec<Definition>) -> Scope {
        let language = self.language;
        let mut locations: Vec<String> = Vec::new();
        if language.semantics.store.is_some() && !language.has_named_cells() {
            let texts = lines
                .iter()
                .map(|line| self.text(&trimmed(&self.bare, line.clone())));
            for text in texts.chain(
                definitions
                    .iter()
                    .map(|definition| definition.text.as_str()),
            ) {
                for three in self.scanned(text).windows(3) {
                    let opens_cell = three[0].is(tokens::OPEN_BRACE)
                        || three[0].is(tokens::OPEN_SQUARE)
                        || three[0].is(tokens::COMMA);
                    let name = &text[three[1].range()];
                    let is_location =
                        language
                            .grammar
                            .metavariable(name)
                            .is_some_and(|(sort, _)| {
                                language.grammar.kinds_of(sort).eq([Kind::LOCATION])
                            });
                    let has_arrow = three[2].is(tokens::MAPS_TO)
                        || three[2].is(tokens::ARROW)
                        || (three[2].is(tokens::EQUAL) && is_location);
                    if opens_cell
                        && has_arrow
                        && matches!(three[1].tok, Tok::Name(_))
                        && !locations.iter().any(|known| known == name)
                    {
                        locations.push(name.to_owned());
                    }
                }
            }
        }
        Scope {
            definitions,
            locations,
            ..Scope::default()
        }
    }

    /// A step's tree leaves out a store that it only reads, and gives it as `where σ = …`.
    pub fn state_in_legend(&self, state: &Configuration, scope: &Scope) -> Configuration {
        let mut state = state.clone();
        for (part, &sort) in self.language.semantics.parts.iter().enumerate().skip(1) {
            let name = self
                .language
                .printer(Style::WHOLE)
                .letters(self.language.grammar.sort_name(sort));
            let spelled = self
                .language
                .printer(Style {
                    ascii: true,
                    ..Style::WHOLE
                })
                .letters(&name);
            let defined = [name, spelled]
                .into_iter()
                .find(|name| scope.definition(name).is_some());
            if let Some(value) = defined.and_then(|name| self.value_of_name(&name, sort, scope, 0))
            {
                state.0[part] = value;
            }
        }
        state
    }

    /// The text in the language's own notation, or `None` if it is so already.
    pub(super) fn expanded(&self, text: &str, scope: &Scope) -> Option<String> {
        let named = self.with_names_replaced(text, scope, 0);
        let done = self.with_substitutions_done(named.as_deref().unwrap_or(text));
        done.or(named)
    }

    fn with_names_replaced(&self, text: &str, scope: &Scope, depth: usize) -> Option<String> {
        let scanned = self.scanned(text);
        let mut result = String::new();
        let (mut copied, mut index) = (0, 0);
        while let Some(&token) = scanned.get(index) {
            let name = &text[token.range()];
            let follows_comma = index > 0 && scanned[index - 1].is(tokens::COMMA);
            let mut last = index;
            let replacement = match scope.locations.iter().position(|known| known == name) {
                Some(at) => Some(format!(
                    "@{}",
                    name.trim_start_matches(|c: char| !c.is_ascii_digit())
                        .parse()
                        .unwrap_or(FIRST_UNNUMBERED + at)
                )),
                None if follows_comma
                    && let Some(close) = store_in_square_brackets(&scanned, index) =>
                {
                    last = close;
                    Some(format!(
                        "{{{}}}",
                        &text[token.end as usize..scanned[close].start as usize]
                    ))
                }
                None if name == "ε" && follows_comma => Some("[]".to_owned()),
                None if let Some(sort) = self.sort_of_name(name, follows_comma, scope) => {
                    let mut suffixes = Vec::new();
                    while scanned
                        .get(last + 1)
                        .is_some_and(|open| open.is(tokens::OPEN_SQUARE))
                        && let Some(close) = closer(&scanned, last + 1)
                    {
                        suffixes.push(
                            &text[scanned[last + 1].end as usize..scanned[close].start as usize],
                        );
                        last = close;
                    }
                    self.named_text(name, sort, &suffixes, scope, depth)
                }
                None => None,
            };
            if let Some(replacement) = replacement {
                result += &text[copied..token.start as usize];
                result += &replacement;
                copied = scanned[last].end as usize;
                index = last;
            }
            index += 1;
        }
        (copied > 0).then(|| result + &text[copied..])
    }

    /// A word of plain letters may be a variable, unless it is defined or stands where the state does.
    fn sort_of_name(&self, name: &str, follows_comma: bool, scope: &Scope) -> Option<SortId> {
        if !name.starts_with(char::is_alphabetic) {
            return None;
        }
        let semantics = &self.language.semantics;
        let store = semantics.store.map(|part| semantics.parts[part]);
        let is_defined = scope.definition(name).is_some();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        match self.sort_named(name) {
            Some(sort)
                if is_defined
                    || !name.is_ascii()
                    || (follows_comma && semantics.parts.contains(&sort)) =>
            {
                Some(sort)
            }
            None if follows_comma
                && (is_defined || ["s", "m", "S", "M", "mem"].contains(&stem)) =>
            {
                store
            }
            _ => None,
        }
    }

    /// What `name[suffix][suffix]` stands for.
    fn named_text(
        &self,
        name: &str,
        sort: SortId,
        suffixes: &[&str],
        scope: &Scope,
        depth: usize,
    ) -> Option<String> {
        let grammar = &self.language.grammar;
        if grammar.is_context(sort) {
            let context = scope.definition(name)?;
            return Some(format!(
                "({})",
                context.replacen(
                    if context.contains('□') { "□" } else { "[]" },
                    &format!("({})", suffixes.first()?),
                    1
                )
            ));
        }
        let mut value = self.value_of_name(name, sort, scope, depth)?;
        for suffix in suffixes
            .iter()
            .filter(|_| matches!(grammar.sort(sort).domain, Domain::Map { .. }))
        {
            // Winskel writes `σ[x ↦ 2]` as `σ[2/x]`.
            let cell = suffix
                .rsplit_once('/')
                .map(|(held, key)| format!("{key} ↦ {held}"));
            let read = |cells: &str| self.collection(&format!("{{{cells}}}"), sort, scope, depth);
            let cells = read(suffix).or_else(|| read(&cell?))?;
            for (key, held) in cells.entries() {
                value.set(&key.term(), held.clone()).ok()?;
            }
        }
        Some(
            self.language
                .printer(Style::WHOLE)
                .marked(&value, Some(sort), Marks::default())
                .into_string(),
        )
    }

    fn collection(&self, text: &str, sort: SortId, scope: &Scope, depth: usize) -> Option<Term> {
        let replaced =
            (depth < DEEPEST).then(|| self.with_names_replaced(text, scope, depth + 1))?;
        let source = Source::new("", replaced.as_deref().unwrap_or(text));
        self.language
            .parse_term(&source, self.language.grammar.want(sort))
            .ok()
    }

    pub(super) fn value_of_name(
        &self,
        name: &str,
        sort: SortId,
        scope: &Scope,
        depth: usize,
    ) -> Option<Term> {
        if let Some((.., value)) = scope
            .values
            .borrow()
            .iter()
            .find(|(known, own, _)| known == name && *own == sort)
        {
            return value.is_set().then(|| value.clone());
        }
        // While it is being found it has no value, so a name that is defined by itself is an error and no loop.
        let at = scope.values.borrow().len();
        scope
            .values
            .borrow_mut()
            .push((name.to_owned(), sort, Term::default()));
        let value = match scope.definition(name) {
            // The comma lets a name at the start of the definition be taken for a store.
            Some(text) => {
                let replaced = (depth < DEEPEST)
                    .then(|| self.with_names_replaced(&format!(",{text}"), scope, depth + 1))?;
                self.collection(
                    replaced.as_ref().map_or(text, |replaced| &replaced[1..]),
                    sort,
                    scope,
                    depth,
                )?
            }
            None => self.starting_value(sort, scope)?,
        };
        scope.values.borrow_mut()[at].2 = value.clone();
        Some(value)
    }

    fn starting_value(&self, sort: SortId, scope: &Scope) -> Option<Term> {
        let parts = &self.language.semantics.parts;
        if scope.undefined.borrow().contains(&sort) {
            return None;
        }
        scope.undefined.borrow_mut().push(sort);
        let start = scope
            .start
            .borrow()
            .clone()
            .unwrap_or_else(|| self.language.empty_configuration());
        match parts.iter().position(|&part| part == sort) {
            Some(part) => Some(start.0[part].clone()),
            None => self
                .language
                .signature()
                .may_be(Kind::MAP, sort)
                .then(|| Term::map(Default::default())),
        }
    }

    /// Carries out each `{v/x} e`, `[v/x] e` and `[x ↦ v] e`, the last first.
    fn with_substitutions_done(&self, text: &str) -> Option<String> {
        let language = self.language;
        let parse = |text: &str| {
            language
                .parse_term(
                    &Source::new("", text),
                    language.grammar.want(language.semantics.term_sort()),
                )
                .ok()
        };
        let mut current = text.to_owned();
        for _ in 0..DEEPEST {
            let scanned = self.scanned(&current);
            let Some((open, name, value, body)) = (0..scanned.len())
                .rev()
                .find_map(|open| self.substitution_at(&scanned, open))
            else {
                break;
            };
            let Tok::Name(name) = name else { break };
            let term = language.signature().substitute(
                &parse(&current[value])?,
                name,
                &parse(&current[body.clone()])?,
            );
            current.replace_range(
                open..body.end,
                &format!("({})", language.printer(Style::WHOLE).text(&term)),
            );
        }
        (current != text).then_some(current)
    }

    /// Its offset, its name, its value and its body. The body is a bracket, or else all that follows in the term.
    fn substitution_at(
        &self,
        scanned: &[Token],
        open: usize,
    ) -> Option<(usize, Tok, Range<usize>, Range<usize>)> {
        let grammar = &self.language.grammar;
        let follows_operand = open > 0 && grammar.ends_operand(scanned[open - 1].tok);
        if !(scanned[open].is(tokens::OPEN_BRACE)
            || (scanned[open].is(tokens::OPEN_SQUARE) && !follows_operand))
        {
            return None;
        }
        let close = closer(scanned, open)?;
        let span =
            |tokens: &[Token]| Some(tokens.first()?.start as usize..tokens.last()?.end as usize);
        let (name, value) = match &scanned[open + 1..close] {
            [value @ .., slash, name] if slash.is(tokens::DIVIDE) => (name.tok, span(value)?),
            [name, arrow, value @ ..]
                if arrow.is(tokens::MAPS_TO) && scanned[open].is(tokens::OPEN_SQUARE) =>
            {
                (name.tok, span(value)?)
            }
            _ => return None,
        };
        let rest = &scanned[close + 1..];
        rest.first().filter(|first| {
            first.tok.word().is_none_or(|word| {
                grammar.may_begin(word) && word != tokens::LESS && word != tokens::MINUS
            })
        })?;
        let mut depth = 0;
        let ends = |token: &Token| {
            depth += token.tok.nesting();
            depth < 0 || (depth == 0 && token.is(tokens::COMMA))
        };
        let length = match closer(rest, 0) {
            Some(last) if rest[0].is(tokens::OPEN) => last + 1,
            _ => rest.iter().position(ends).unwrap_or(rest.len()),
        };
        matches!(name, Tok::Name(_)).then_some((
            scanned[open].start as usize,
            name,
            value,
            span(&rest[..length])?,
        ))
    }
}
