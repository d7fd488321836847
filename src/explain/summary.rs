//! Short accounts that the REPL and the command line both give.

use super::steps;
use crate::base::messages::{attributes, fixed};
use crate::base::{At, Diagnostic, Limit, Note, RuleError, limits};
use crate::engine::{Compiled, Engine, Graph, Status};
use crate::grammar::doc::Break;
use crate::grammar::{Doc, Glossary, Mark, Marks, Role, Sort, Style};
use crate::language::{Configuration, Language, Places};
use crate::term::Term;

/// Rows of cells, to be aligned in columns.
pub type Table = Vec<Vec<Doc>>;

/// A value, with the number beside it if it is a numeral.
pub fn value_doc(language: &Language, value: &Term, style: Style) -> Doc {
    let doc = language.printer(style).written_out(value);
    match language
        .grammar
        .numeral_value(value)
        .filter(|&number| number > 0)
    {
        Some(number) => doc.with(Role::Quiet, &format!("    (* {number} *)")),
        None => doc,
    }
}

/// Where variables live in the store, it is the real result of a program.
pub fn store_of_variables(
    language: &Language,
    configuration: &Configuration,
    style: Style,
) -> Option<Doc> {
    let part = language
        .semantics
        .store
        .filter(|&part| !configuration.0[part].is_empty_collection())?;
    language.has_named_cells().then(|| {
        language.part_doc(
            &language.printer(style),
            configuration,
            part,
            Marks::default(),
        )
    })
}

/// The report on a run that ended with no value.
pub fn bad_ending(
    engine: &Engine,
    configuration: &Configuration,
    status: &Status,
    glossary: Option<&Glossary>,
) -> Option<Diagnostic> {
    match status {
        Status::Exception => Some(steps::exception(engine, configuration.term())),
        Status::Stuck | Status::Waiting => Some(steps::stuck(engine, configuration, glossary)),
        Status::Running | Status::Value(_) => None,
    }
}

/// The word that JSON has for how a run ended.
pub fn status_word(status: &Status) -> &'static str {
    match status {
        Status::Value(_) => "value",
        Status::Exception => "exception",
        Status::Stuck | Status::Waiting => "stuck",
        Status::Running => "limit",
    }
}

/// The last line of a trace.
pub fn ending_line(language: &Language, status: &Status, steps: u64) -> String {
    let ending = Note::Steps { steps }.into();
    let line = match status {
        Status::Value(value) => match language.grammar.numeral_value(value) {
            Some(number) => Note::EndsAsNumber {
                number: number.to_string(),
                ending,
            },
            None => Note::EndsAsValue { ending },
        },
        Status::Exception => Note::EndsAsException { ending },
        Status::Stuck | Status::Waiting => Note::EndsStuck { ending },
        Status::Running => Note::NotFinished { ending },
    };
    line.to_string()
}

pub fn graph(engine: &Engine, graph: &Graph, style: Style) -> (Doc, Table) {
    let mut headline = Note::GraphSize {
        count: graph.configurations.len(),
        outcomes: graph.finals.len(),
    };
    if graph.limit.is_some() {
        headline = Note::GraphSoFar {
            what: headline.into(),
        };
    }
    if graph.has_cycle() {
        headline = Note::GraphWithCycle {
            what: headline.into(),
        };
    }
    let printer = engine.printer(style);
    let row = |(node, status): &(usize, Status)| {
        let role = if matches!(status, Status::Value(_)) {
            Role::Good
        } else {
            Role::Bad
        };
        vec![
            Doc::new(role, &fixed("outcome", status_word(status))),
            engine.configuration_doc(&printer, &graph.configurations[*node]),
        ]
    };
    (
        Doc::plain(&headline.to_string()),
        graph.finals.iter().map(row).collect(),
    )
}

pub fn compile(engine: &Engine, term: &Term) -> Result<Compiled, Diagnostic> {
    let function = engine
        .semantics
        .compiler
        .ok_or_else(|| engine.lacks(Note::Compiler))?;
    engine.compile(function, term)?.ok_or_else(|| {
        let name = engine
            .judgment(function)
            .function_name()
            .unwrap_or_default()
            .to_owned();
        let lacking = |part: &&Term| engine.candidates(function, part.kind()).is_empty();
        let culprit = term.subterms().find(lacking).unwrap_or(term);
        RuleError::NoEquation {
            function: name,
            term: engine.brief(culprit),
        }
        .at(culprit.span())
    })
}

pub fn code_text(engine: &Engine, code: &Term, style: Style) -> String {
    let sort = engine
        .semantics
        .compiler
        .map(|function| *engine.judgment(function).outputs.result());
    engine
        .printer(style)
        .marked(code, sort, Marks::default())
        .into_string()
}

/// Each instruction, and in a comment the subterm that it came from, indented by its depth.
pub fn listing(engine: &Engine, compiled: &Compiled, style: Style) -> Result<Table, Limit> {
    let printer = engine.printer(style);
    let brief = engine.printer(Style {
        budget: Style::BRIEF.budget,
        ..style
    });
    let mut last = None;
    let rows =
        compiled
            .code
            .items()
            .zip(&compiled.sources)
            .map(|(instruction, (source, depth))| {
                let mut origin = Doc::new(Role::Quiet, "// ");
                origin.pad(2 * (*depth).min(8));
                let repeated = last.replace(instruction.origin()) == Some(instruction.origin());
                origin.append(&if repeated {
                    Doc::new(Role::Quiet, "\"")
                } else {
                    brief.doc(source)
                });
                limits::check_interrupt().map(|()| vec![printer.doc(instruction), origin])
            });
    rows.collect()
}

/// An alternative that is no form but a phrase of the rule file, such as `list of n`, in the reader's language.
fn in_own_words(alternative: &str) -> String {
    let is_phrase = ["integer", "name", "location"].contains(&alternative)
        || ["list of ", "map from "]
            .iter()
            .any(|start| alternative.starts_with(start));
    if !is_phrase {
        return alternative.to_owned();
    }
    let words = attributes("grammar");
    let mut translated = Vec::new();
    for word in alternative.split(' ') {
        let known = words.iter().find(|(known, _)| known == word);
        translated.push(known.map_or(word, |(_, own)| own));
    }
    translated.join(" ")
}

/// The grammar, a sort to a row.
pub fn syntax(language: &Language, style: Style) -> Table {
    let grammar = &language.grammar;
    let printer = language.printer(style);
    let row = |sort: &Sort| {
        let mut forms = Doc::default();
        forms.open();
        for (index, alternative) in sort.alternatives.iter().enumerate() {
            if index > 0 {
                forms.space(Break::AsNeeded, Mark::default());
                forms.push(Role::Quiet, "| ");
            }
            forms.push(Role::Plain, &in_own_words(alternative));
        }
        forms.close();
        let name = Doc::new(Role::Meta, &printer.letters(&sort.names.join(", ")));
        vec![
            Doc::new(
                Role::Quiet,
                sort.description.as_ref().map_or("", |text| text.get()),
            ),
            name,
            Doc::new(Role::Quiet, "::= ").then(&forms),
        ]
    };
    grammar
        .sorts
        .iter()
        .filter(|sort| sort.owner.is_none())
        .map(row)
        .collect()
}
