//! Checks the trees of a rule file, and of those that it extends, into one [`Language`].

mod borrowed;
mod builtin;
mod causes;
mod claims;
mod compile;
mod contexts;
mod endless;
mod formulas;
pub(super) mod hints;
mod judgments;
mod lints;
mod mistakes;
mod namespaces;
mod premises;
mod repetitions;
mod rules;
mod scope;
mod semantics;
mod sorting;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

pub use builtin::{BUILTIN, Builtin, DEFAULT, Shelf};
use compile::Compiler;
pub(super) use formulas::FormulaReader;
pub(super) use lints::Replacement;
use mistakes::Mistakes;
pub(super) use sorting::{Callee, callee};

use super::clause::{Clause, ClauseId, Pattern};
use super::file::{self, Entry, Key, RuleFile, RuleItem, Value};
use super::{Language, Places, Semantics};
use crate::base::{At, Diagnostic, Note, RuleError, Source, UsageError};
use crate::grammar::declare::{Declarations, Word};
use crate::grammar::{Grammar, Reader};
use crate::term::Kind;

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
        Err(UsageError::NoFilesToRead {
            file: path.display().to_string(),
        }
        .into())
    }
}

impl Language {
    /// `locator` is a built-in name, or else a path.
    pub fn load(locator: &str, files: &dyn Files) -> Result<Language, Diagnostic> {
        match Builtin::named(locator) {
            // These names were free for a user's files in version 1.
            Ok(builtin)
                if builtin.shelf != Shelf::Handouts
                    && let Ok(source) = files.read(Path::new(locator))
                    && file::parse_header(&source).is_some() =>
            {
                Language::from_source(source, &files.absolute(locator), files)
            }
            Ok(builtin) => Language::from_source(builtin.source(), builtin.name, files),
            Err(unknown) => match files.read(Path::new(locator)) {
                Ok(source) => Language::from_source(source, &files.absolute(locator), files),
                Err(unreadable) if locator.contains(['.', '/', '\\']) => Err(unreadable),
                Err(_) => Err(unknown),
            },
        }
    }

    /// The error is the file's first mistake, and carries the others.
    pub fn from_source(
        source: Rc<Source>,
        locator: &str,
        files: &dyn Files,
    ) -> Result<Language, Diagnostic> {
        let mut loader = Loader {
            files,
            open: vec![],
            mistakes: Mistakes::default(),
        };
        let loaded = loader.language(source.clone(), locator.to_owned());
        loader
            .mistakes
            .conclude(loaded)
            .map_err(|error| causes::without_base(&source).unwrap_or(error))
    }
}

struct Loader<'a> {
    files: &'a dyn Files,
    /// The files being read, each waiting for the next.
    open: Vec<Rc<Source>>,
    mistakes: Mistakes,
}

impl Loader<'_> {
    /// The file that `word` names in the file `from`.
    fn find(&self, word: &Word, from: &Source) -> Result<Rc<Source>, Diagnostic> {
        let found = if word.quoted {
            let path =
                from.written()[from.written_range(word.span.range())].trim_matches(['"', '“', '”']);
            self.files
                .read(&Path::new(&from.name).with_file_name("").join(path))
        } else {
            Builtin::named(&word.text)
                .map(Builtin::source)
                .map_err(|error| error.note(Note::QuoteAPath))
        };
        let source = found.map_err(|error| error.label(word.span, Note::NamedHere))?;

        // Two paths may lead to one file, so files are compared by their text.
        let is_same = |open: &Rc<Source>| {
            word.quoted && open.text == source.text && file_name(open) == file_name(&source)
        };
        let cycle = match self.open.iter().position(is_same) {
            Some(first) => &self.open[first..],
            None if self.open.len() > MOST_FILES => &self.open[..],
            None => return Ok(source),
        };
        let names: Vec<&str> = cycle
            .iter()
            .chain([&source])
            .map(|file| file_name(file))
            .collect();
        Err(RuleError::ExtendsCycle {
            files: names.join(" → "),
        }
        .at(word.span))
    }

    /// The file, after all that it extends.
    fn chain(&mut self, source: Rc<Source>) -> Result<Vec<RuleFile>, Diagnostic> {
        let file = file::parse(&source, &mut self.mistakes.found)?;
        self.open.push(source);
        let mut chain = match &file.header.base {
            Some(base) => self.chain(self.find(base, &file.source)?)?,
            None => vec![],
        };
        chain.push(file);
        Ok(chain)
    }

    fn language(&mut self, source: Rc<Source>, locator: String) -> Result<Language, Diagnostic> {
        let mut chain = self.chain(source)?;
        let name = chain[chain.len() - 1].header.name.clone();
        let entries = semantics::merged(&chain);
        let mut declarations = merged_declarations(&mut chain, &entries);
        let target = self.target(&entries, &mut declarations)?;

        let reader = Reader::new(Grammar::build(declarations, &mut self.mistakes.found)?)?;
        let mistakes = &mut self.mistakes;
        mistakes.note_lost_words(&reader.grammar);
        let mut semantics = semantics::read(&reader, &entries, &name, mistakes)?;
        semantics.frames = contexts::frames(
            &FormulaReader {
                reader: &reader,
                semantics: &semantics,
            },
            mistakes,
        )
        .into();
        let formulas = FormulaReader {
            reader: &reader,
            semantics: &semantics,
        };
        rules::read_notations(&formulas, mistakes);
        let (rules, replacements) = rules::read(&formulas, &chain, mistakes);

        reader
            .grammar
            .namespaces
            .get_or_init(|| namespaces::find(formulas.sorter(), &rules));
        let is_built_in = chain.iter().all(|file| file.source.is_built_in);
        let compiler = Compiler {
            sorter: formulas.sorter(),
            is_built_in,
        };
        let mut clauses = Vec::with_capacity(2 * rules.len());
        let mut unusable = Vec::new();
        for runnable in contexts::runnable(&reader.grammar, &semantics, &rules) {
            let rule = &rules[usize::from(runnable.rule.0)];
            if let Some(found) = endless::diagnose(&reader.grammar, &semantics, rule) {
                unusable.push(found.warning);
                if found.is_left_out {
                    continue;
                }
            }
            let compiled = compiler.clauses(runnable, &rule.name);
            let compiled = compiled.map_err(|error| {
                error.note(Note::InRule {
                    rule: rule.name.to_string(),
                })
            });
            clauses.extend(mistakes.keep(compiled).into_iter().flatten());
        }

        let claims = claims::read(&formulas, &chain, mistakes);

        let hint_texts: Vec<_> = chain
            .iter_mut()
            .rev()
            .flat_map(|file| std::mem::take(&mut file.hints))
            .collect();
        let hints = if is_built_in {
            OnceCell::new()
        } else {
            hints::read(&formulas, &hint_texts, mistakes).into()
        };
        let removals = chain
            .iter()
            .flat_map(|file| &file.rules)
            .filter_map(|item| match item {
                RuleItem::Remove(name) => Some(name.span),
                RuleItem::Rule(_) => None,
            });
        let endings = entries
            .iter()
            .filter(|entry| entry.key == Key::Value)
            .map(|entry| entry.span);
        Ok(Language {
            changes: removals.chain(endings).collect(),
            name: name.text,
            locator,
            family: chain[0].header.name.text.clone(),
            grammar: reader.grammar.clone(),
            candidates: index_clauses(&reader.grammar, &semantics, &clauses),
            callees: super::calls::callees(&reader.grammar.signature, &clauses),
            sources: chain.into_iter().map(|file| file.source).collect(),
            reader,
            semantics,
            rules,
            clauses,
            claims,
            hints,
            hint_texts,
            replacements,
            unusable,
            target,
        })
    }

    /// Loads the language that the compiler targets, and takes in its syntax so that `𝒞` can write it.
    fn target(
        &mut self,
        entries: &[Entry],
        declarations: &mut Declarations,
    ) -> Result<Option<Rc<Language>>, Diagnostic> {
        let named = entries.iter().find_map(|entry| match &entry.value {
            Value::Compiler { target, .. } => Some((target, target.span.source()?)),
            _ => None,
        });
        let Some((word, from)) = named else {
            return Ok(None);
        };
        let source = self.find(word, &from)?;
        let locator = if word.quoted {
            self.files.absolute(&source.name)
        } else {
            word.text.to_lowercase()
        };
        let target = self.language(source, locator)?;
        for source in &target.sources {
            declarations
                .sorts
                .extend(file::parse(source, &mut vec![])?.declarations.sorts);
        }
        Ok(Some(Rc::new(target)))
    }
}

fn file_name(source: &Source) -> &str {
    source.name.rsplit(['/', '\\']).next().unwrap_or("")
}

fn merged_declarations(chain: &mut [RuleFile], entries: &[Entry]) -> Declarations {
    let mut all = Declarations::default();
    for file in chain {
        let declared = std::mem::take(&mut file.declarations);
        all.files.push(file.source.whole());
        all.sorts.extend(declared.sorts);
        all.notations.extend(declared.notations);
        all.spellings.extend(declared.spellings);
        all.optional.extend(declared.optional);
        all.functions.extend(declared.functions);
        all.any_case |= declared.any_case;
        if !declared.precedence.is_empty() {
            all.precedence = declared.precedence;
        }
    }
    for entry in entries {
        match (entry.key, &entry.value) {
            (Key::Typing, Value::Shape(words, _)) => all.type_sort = words.last().cloned(),
            (_, Value::Shape(words, _)) => all.judgment_words.extend_from_slice(words),
            (Key::Configuration, Value::Words(words)) => {
                let is_sort = |word: &&Word| word.text.starts_with(char::is_alphabetic);
                all.program_sorts
                    .extend(words.iter().find(is_sort).cloned())
            }
            (Key::Value, Value::Terms(text, _)) if let Some(source) = text.source() => all
                .program_sorts
                .push(Word::plain(&source, source.slice(*text))),
            (Key::Input | Key::Output, Value::Words(words)) => all.buffers.extend_from_slice(words),
            (Key::Context, Value::Words(words)) => all
                .contexts
                .extend(words.iter().filter(|word| !word.is(",")).cloned()),
            _ => {}
        }
    }
    all
}

/// By judgment, and then by the head of the subject: the clauses that may match.
fn index_clauses(
    grammar: &Grammar,
    semantics: &Semantics,
    clauses: &[Clause],
) -> Vec<Vec<Vec<ClauseId>>> {
    let mut index = vec![vec![Vec::new(); grammar.forms.len()]; semantics.judgments.len()];
    for (number, clause) in clauses.iter().enumerate() {
        let mut heads: Vec<Kind> = match clause.inputs.subject().shape() {
            Pattern::Bind(_, sort) | Pattern::Wholly(sort) => grammar.kinds_of(*sort).collect(),
            Pattern::Constant(term) => vec![term.kind()],
            Pattern::Node(kind, _) => vec![*kind],
            Pattern::Split(_) | Pattern::Any => grammar.signature.kinds().collect(),
            _ => vec![Kind::SEQ],
        };
        // An unknown type may turn out to have any form.
        if grammar.signature.may_be(
            Kind::UNKNOWN,
            *semantics.judgment(clause.judgment).inputs.subject(),
        ) && !heads.contains(&Kind::UNKNOWN)
        {
            heads.push(Kind::UNKNOWN);
        }
        for head in heads {
            index[clause.judgment.0][head.index()].push(ClauseId(number as u32));
        }
    }
    index
}
