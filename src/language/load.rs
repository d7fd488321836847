//! Finds a rule file and those that it extends, and joins them into one language.

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use super::clause::{Clause, Judgment, Pattern};
use super::compile::Compiler;
use super::formula::FormulaReader;
use super::hints::Hints;
use super::lints::Replacement;
use super::outline::{Field, Handout, Item, Outline, RuleText};
use super::semantics::words_of;
use super::{Formula, Language, Provenance, Rule, RuleId, Semantics, folded};
use crate::base::words::{clipped, did_you_mean, listed};
use crate::base::{Diagnostic, Refusal, Source, Span};
use crate::grammar::declare::{Declarations, Word};
use crate::grammar::lexer::Mode;
use crate::grammar::{Grammar, Meaning, Phrase, Printer, Reader, Style, Want};
use crate::term::Kind;

pub const DEFAULT: &str = "l2";
pub const BUILTIN: [(&str, &str); 7] = [
    ("l2", include_str!("builtin/l2.rules")),
    ("l2-core", include_str!("builtin/l2-core.rules")),
    ("l1", include_str!("builtin/l1.rules")),
    ("imp", include_str!("builtin/imp.rules")),
    ("l0", include_str!("builtin/l0.rules")),
    ("ssm", include_str!("builtin/ssm.rules")),
    ("ssm2", include_str!("builtin/ssm2.rules")),
];

const BUILT_IN: &str = ".rules (built in)";
const MOST_RULES: usize = 5000;
const MOST_FILES: usize = 64;

/// The way to text on disk, which this layer does not touch itself.
pub trait Files {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic>;

    /// A path that names the same file from any folder.
    fn absolute(&self, path: &str) -> String {
        path.to_owned()
    }
}

pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        Err(Diagnostic::usage(format!("cannot read `{}`: there are no files here", path.display())))
    }
}

fn header_entry(text: &'static str, key: &str) -> Option<&'static str> {
    text.lines()
        .take_while(|line| *line != "syntax")
        .find_map(|line| Some(line.strip_prefix(key)?.trim().trim_matches('"')))
}

/// The name and the one-line description of each built-in language.
pub fn builtin_summaries() -> impl Iterator<Item = (&'static str, &'static str)> {
    BUILTIN.into_iter().map(|(name, text)| (name, header_entry(text, "about").unwrap_or("")))
}

/// The built-in language at the root of a built-in language's `extends`.
pub fn builtin_family(name: &str) -> &str {
    let text = BUILTIN.iter().find(|(own, _)| *own == name).map(|(_, text)| text);
    text.and_then(|text| text.lines().next()?.split_once(" extends "))
        .map_or(name, |(_, base)| builtin_family(base))
}

pub fn for_extension(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    BUILTIN
        .into_iter()
        .find(|(_, text)| header_entry(text, "extension") == Some(&extension))
        .map(|(name, _)| name)
}

fn builtin(name: &str) -> Result<Rc<Source>, Diagnostic> {
    let found = BUILTIN.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    found.map(|(name, text)| Source::from_tidy(&format!("{name}{BUILT_IN}"), (*text).to_owned())).ok_or_else(
        || {
            let names = BUILTIN.map(|(name, _)| name);
            Diagnostic::usage(format!("there is no language `{}`", clipped(name)))
                .help(format!("the built-in languages are {}", listed(names, "and")))
                .maybe_help(did_you_mean(name, names))
        },
    )
}

/// Lexes the text of a rule that stands on `lines`, and hands it to `read`.
pub(super) fn with_phrase<T>(
    grammar: &Grammar,
    lines: &[Span],
    read: impl FnOnce(Phrase) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let source = lines[0].source().ok_or_else(|| Diagnostic::rules("the text of the rule file is gone"))?;
    let tokens = match lines {
        [line] => grammar.lex(&source.text, line.range(), Mode::Rule),
        _ => {
            // Blanking what lies between the lines drops their comments and keeps every offset.
            let mut text = " ".repeat(lines[lines.len() - 1].end as usize);
            lines.iter().for_each(|line| text.replace_range(line.range(), source.slice(*line)));
            grammar.lex(&text, lines[0].start as usize..text.len(), Mode::Rule)
        }
    };
    read(Phrase::new(&source, &tokens, Mode::Rule, lines[0].start as usize))
}

impl Language {
    /// `locator` is a built-in name, or else a path.
    pub fn load(locator: &str, files: &dyn Files) -> Result<Language, Diagnostic> {
        let source = builtin(locator).or_else(|unknown| {
            let is_path = locator.contains(['.', '/', '\\']);
            files.read(Path::new(locator)).map_err(|unreadable| if is_path { unreadable } else { unknown })
        })?;
        Language::from_source(source, locator, files)
    }

    pub fn from_source(source: Rc<Source>, locator: &str, files: &dyn Files) -> Result<Language, Diagnostic> {
        let locator = BUILTIN
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(locator))
            .map_or_else(|| files.absolute(locator), |(own, _)| (*own).to_owned());
        Loader { files, open: vec![] }
            .language(source, locator)
            .map_err(|error| error.with_kind(Refusal::Rules))
    }
}

struct Loader<'a> {
    files: &'a dyn Files,
    /// The files being read, each waiting for the next.
    open: Vec<Rc<Source>>,
}

impl Loader<'_> {
    /// The file that `word` names in the file `from`.
    fn find(&self, word: &Word, from: &Source) -> Result<Rc<Source>, Diagnostic> {
        let found = match word.quoted {
            true => {
                let path =
                    from.written()[from.written_range(word.span.range())].trim_matches(['"', '“', '”']);
                self.files.read(&Path::new(&from.name).with_file_name("").join(path))
            }
            false => builtin(&word.text).map_err(|error| {
                error.note("a rule file of your own is named by its path, in double quotes")
            }),
        };
        let source = found.map_err(|error| error.label(word.span, "named here"))?;
        // Two paths may lead to one file, so files are compared by their text.
        let again = self.open.iter().position(|open| {
            word.quoted && open.text == source.text && open.name.ends_with(file_name(&source))
        });
        match again.or((self.open.len() > MOST_FILES).then_some(0)) {
            None => Ok(source),
            Some(first) => {
                let names: Vec<&str> =
                    self.open[first..].iter().chain([&source]).map(|own| file_name(own)).collect();
                Err(Diagnostic::rules(format!(
                    "these files extend each other in a cycle: {}",
                    names.join(" → ")
                ))
                .label(word.span, "this leads back")
                .help("make one of them extend a built-in language, or none"))
            }
        }
    }

    /// The file after all that it extends.
    fn outlines(&mut self, source: Rc<Source>) -> Result<Vec<Outline>, Diagnostic> {
        let outline = Outline::read(&source)?;
        self.open.push(source);
        let base = outline.base.as_ref().map(|base| self.find(base, &outline.source)).transpose()?;
        let mut outlines = base.map_or(Ok(vec![]), |base| self.outlines(base))?;
        outlines.push(outline);
        Ok(outlines)
    }

    fn language(&mut self, source: Rc<Source>, locator: String) -> Result<Language, Diagnostic> {
        let mut outlines = self.outlines(source)?;
        let name = outlines[outlines.len() - 1].name.clone();
        let fields = merged_semantics(&outlines);
        let mut declarations = merged_declarations(&mut outlines, &fields);
        let target = self.target(&fields, &mut declarations)?;
        let reader = Reader::new(Grammar::build(&declarations)?)?;
        let semantics = Semantics::read(&reader, &fields, &name)?;
        let formulas = FormulaReader { reader: &reader, semantics: &semantics };
        read_notations(&formulas)?;
        let (rules, replacements) = read_rules(&formulas, &outlines)?;
        let trusted = outlines.iter().all(|outline| outline.source.name.ends_with(BUILT_IN));
        let compiler = Compiler { sorter: formulas.sorter(), semantics: &semantics, trusted };
        let mut clauses = Vec::with_capacity(2 * rules.len());
        for (index, rule) in rules.iter().enumerate() {
            let in_rule = |error: Diagnostic| error.note(format!("in rule {}", rule.name));
            clauses.extend(compiler.clauses(RuleId(index as u16), rule).map_err(in_rule)?);
        }
        let hint_fields: Vec<Vec<Field>> =
            outlines.iter_mut().rev().flat_map(|outline| std::mem::take(&mut outline.hints)).collect();
        let hints = if trusted { OnceCell::new() } else { Hints::read(&formulas, &hint_fields)?.into() };
        Ok(Language {
            name: name.text,
            locator,
            family: outlines[0].name.text.clone(),
            grammar: reader.grammar.clone(),
            part_names: semantics.part_names(&reader.grammar),
            candidates: index_clauses(&reader.grammar, &clauses),
            sources: outlines.into_iter().map(|outline| outline.source).collect(),
            reader,
            semantics,
            rules,
            clauses,
            hints,
            hint_fields,
            replacements,
            target,
        })
    }

    /// Loads the language that the compiler targets, and takes in its syntax so that `𝒞` can write it.
    fn target(
        &mut self,
        fields: &[Field],
        declarations: &mut Declarations,
    ) -> Result<Option<Rc<Language>>, Diagnostic> {
        let Some(field) = fields.iter().find(|field| field.key.text == "compiler") else { return Ok(None) };
        let Some(from) = field.value.source() else { return Ok(None) };
        let named = from.slice(field.value).split_once(" to").map_or("", |(_, target)| target.trim());
        let word = match &field.quoted {
            Some(path) => Word { quoted: true, ..path.clone() },
            None => Word { text: named.to_owned(), span: field.value, spaced: true, quoted: false },
        };
        let source = self.find(&word, &from)?;
        let locator = if word.quoted { self.files.absolute(&source.name) } else { word.text };
        let target = self.language(source, locator)?;
        for source in &target.sources {
            declarations.sorts.extend(Outline::read(source)?.declarations.sorts);
        }
        Ok(Some(Rc::new(target)))
    }
}

fn file_name(source: &Source) -> &str {
    source.name.rsplit(['/', '\\']).next().unwrap_or("")
}

/// An entry replaces the base's entry of that key, but for the three that add up.
fn merged_semantics(outlines: &[Outline]) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    for outline in outlines {
        let adds_up = |field: &Field| ["excused", "location", "theorems"].contains(&field.key.text.as_str());
        fields.retain(|old| adds_up(old) || outline.semantics.iter().all(|new| new.key.text != old.key.text));
        fields.extend_from_slice(&outline.semantics);
    }
    fields
}

fn merged_declarations(outlines: &mut [Outline], fields: &[Field]) -> Declarations {
    let mut all = Declarations {
        files: outlines.iter().map(|outline| outline.source.whole()).collect(),
        ..Declarations::default()
    };
    for own in outlines.iter_mut().map(|outline| std::mem::take(&mut outline.declarations)) {
        all.sorts.extend(own.sorts);
        all.notations.extend(own.notations);
        all.spellings.extend(own.spellings);
        all.optional.extend(own.optional);
        all.functions.extend(own.functions);
        all.any_case |= own.any_case;
        if !own.precedence.is_empty() {
            all.precedence = own.precedence;
        }
    }
    for field in fields {
        match field.key.text.as_str() {
            "typing" => all.type_sort = words_of(field.value).pop(),
            "input" | "output" => all.buffers.extend(words_of(field.value)),
            _ => {}
        }
    }
    all
}

fn read_notations(formulas: &FormulaReader) -> Result<(), Diagnostic> {
    let grammar = &formulas.reader.grammar;
    for form in &grammar.forms {
        let Meaning::Sugar(sugar) = &form.meaning else { continue };
        let template =
            with_phrase(grammar, &[sugar.meaning], |phrase| formulas.term(phrase, Want::any(form.family)))?;
        let stranger = template.subterms().find(|part| {
            let is_shorthand =
                matches!(grammar.form(part.kind()).meaning, Meaning::Sugar(_) | Meaning::Meta(_));
            is_shorthand || part.as_meta().is_some_and(|name| !sugar.parameters.contains(&name))
        });
        if let Some(stranger) = stranger {
            return Err(Diagnostic::rules("a notation means a term made of its own operands")
                .label(stranger.span(), "this is no operand, and no form declared before"));
        }
        formulas.sorter().has_some_sort(&template)?;
        let _ = sugar.template.set(template);
    }
    Ok(())
}

fn provenance(outline: &Outline, rule: &str) -> Provenance {
    let is_among = |names: &[Word]| names.iter().any(|name| name.text == rule);
    match &outline.handout {
        None => Provenance::File(outline.name.text.clone()),
        Some(Handout::Only(names)) if is_among(names) => Provenance::Handout,
        Some(Handout::AllBut(names)) if !is_among(names) => Provenance::Handout,
        Some(_) => Provenance::Added,
    }
}

/// A misspelt name in a `handout` line would put a rule under the wrong heading.
fn check_handout(outline: &Outline) -> Result<(), Diagnostic> {
    let Some(Handout::Only(names) | Handout::AllBut(names)) = &outline.handout else { return Ok(()) };
    let rules = || {
        outline
            .items
            .iter()
            .filter_map(|item| if let Item::Rule(rule) = item { rule.name.as_ref() } else { None })
    };
    match names.iter().find(|name| rules().all(|rule| rule.text != name.text)) {
        Some(name) => Err(Diagnostic::rules(format!("this file has no rule `{}`", clipped(&name.text)))
            .label(name.span, "named here")
            .maybe_help(did_you_mean(&name.text, rules().map(|rule| &rule.text)))),
        None => Ok(()),
    }
}

fn read_rule(
    formulas: &FormulaReader,
    outline: &Outline,
    text: &RuleText,
) -> Result<(Rule, Span), Diagnostic> {
    let grammar = &formulas.reader.grammar;
    let span = text.conclusion[0];
    let conclusion = with_phrase(grammar, &text.conclusion, |phrase| match text.name {
        Some(_) => formulas.formula(phrase),
        None => formulas.equation(phrase),
    })?;
    let Formula::Judgment { judgment, ref inputs, .. } = conclusion else {
        return Err(Diagnostic::rules("a conclusion is a judgment")
            .label(span, "this is a side condition")
            .help("write a step with `-->`, a big step with `==>`, or a typing with `|-`"));
    };
    let name = match (&text.name, judgment) {
        (None, Judgment::Function(function)) => {
            let arguments: Vec<String> =
                inputs.iter().map(|term| Printer::new(grammar, Style::WHOLE).text(term)).collect();
            format!("{}({})", grammar.functions[function].name, arguments.join(", "))
        }
        (name, _) => name.as_ref().map_or_else(String::new, |name| name.text.clone()),
    };
    let premises = text.premises.iter().map(|&premise| {
        let crowded = premise.source().is_some_and(|source| source.slice(premise).contains("  "));
        let advice = crowded
            .then(|| "premises on one line must be three spaces apart, and here there are two".to_owned());
        with_phrase(grammar, &[premise], |phrase| formulas.formula(phrase))
            .map_err(|error| error.maybe_help(advice))
    });
    let rule = Rule {
        provenance: provenance(outline, &name),
        name: name.into(),
        judgment,
        premises: premises.collect::<Result<_, _>>()?,
        conclusion,
    };
    Ok((rule, text.name.as_ref().map_or(span, |name| name.span)))
}

/// A rule of a known name takes the place of the old one.
fn read_rules(
    formulas: &FormulaReader,
    outlines: &[Outline],
) -> Result<(Vec<Rule>, Vec<Replacement>), Diagnostic> {
    struct Known {
        key: String,
        rule: Rule,
        file: usize,
        span: Span,
    }
    let mut known: Vec<Known> = Vec::new();
    let mut replacements = Vec::new();
    outlines.iter().try_for_each(check_handout)?;
    for (file, item) in outlines
        .iter()
        .enumerate()
        .flat_map(|(file, outline)| outline.items.iter().map(move |item| (file, item)))
    {
        match item {
            Item::Remove(name) => {
                let Some(at) = known.iter().position(|own| own.key == folded(&name.text)) else {
                    return Err(Diagnostic::rules(format!(
                        "there is no rule `{}` to remove",
                        clipped(&name.text)
                    ))
                    .label(name.span, "unknown")
                    .maybe_help(did_you_mean(&name.text, known.iter().map(|own| &*own.rule.name))));
                };
                known.remove(at);
            }
            Item::Rule(text) => {
                let (rule, span) = read_rule(formulas, &outlines[file], text)?;
                let new = Known { key: folded(&rule.name), rule, file, span };
                match known.iter().position(|own| own.key == new.key) {
                    Some(at) if known[at].file == file => {
                        return Err(Diagnostic::rules(format!("two rules are named {}", new.rule.name))
                            .label(span, "the second")
                            .label(known[at].span, "the first")
                            .help("give each rule a name of its own"));
                    }
                    Some(at) => {
                        let conclusion = new.rule.conclusion.clone();
                        let old = std::mem::replace(&mut known[at], new).rule;
                        replacements.push(Replacement { old, conclusion, name: span });
                    }
                    None if known.len() < MOST_RULES => known.push(new),
                    None => {
                        return Err(Diagnostic::rules(format!("a language has at most {MOST_RULES} rules"))
                            .label(span, "one too many"));
                    }
                }
            }
        }
    }
    Ok((known.into_iter().map(|own| own.rule).collect(), replacements))
}

fn index_clauses(grammar: &Grammar, clauses: &[Clause]) -> Vec<Vec<Vec<usize>>> {
    let judgments = Judgment::Function(grammar.functions.len()).index();
    let mut index = vec![vec![Vec::new(); grammar.forms.len()]; judgments];
    for (number, clause) in clauses.iter().enumerate() {
        let heads: Vec<Kind> = match clause.inputs[0].shape() {
            Pattern::Bind(_, sort) | Pattern::Wholly(sort) => grammar.kinds_of(*sort).collect(),
            Pattern::Constant(term) => vec![term.kind()],
            Pattern::Node(kind, _) => vec![*kind],
            _ => vec![Kind::SEQ],
        };
        heads.into_iter().for_each(|head| index[clause.judgment.index()][head.index()].push(number));
    }
    index
}
