//! Short accounts that the REPL and the command line both give.

use super::steps;
use crate::base::words::count;
use crate::base::{Diagnostic, Limit, limits};
use crate::engine::graph::Graph;
use crate::engine::{Compiled, Engine, Status};
use crate::grammar::doc::Break;
use crate::grammar::{Doc, Mark, Marks, Role, Sort, Style};
use crate::language::clause::Judgment;
use crate::language::{Configuration, Language};
use crate::term::Term;

/// Rows of cells, to be aligned in columns.
pub type Table = Vec<Vec<Doc>>;

/// What kind of news a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Stuck,
    Exception,
    Limit,
    Wrong,
}

/// A value, with the number beside it if it is a numeral.
pub fn value_doc(language: &Language, value: &Term, style: Style) -> Doc {
    let doc = language.printer(style).doc(value);
    match language.grammar.numeral_value(value).filter(|&number| number > 0) {
        Some(number) => doc.with(Role::Quiet, &format!("    (* {number} *)")),
        None => doc,
    }
}

/// Where variables live in the store, it is the real result of a program.
pub fn store_of_variables(language: &Language, configuration: &Configuration, style: Style) -> Option<Doc> {
    let part = language.semantics.store.filter(|&part| !configuration.0[part].is_empty_collection())?;
    language
        .has_named_cells()
        .then(|| language.part_doc(&language.printer(style), configuration, part, Marks::default()))
}

/// The report on a run that ended with no value.
pub fn bad_ending(
    engine: &Engine,
    configuration: &Configuration,
    status: &Status,
) -> Option<(Severity, Diagnostic)> {
    match status {
        Status::Exception => Some((Severity::Exception, steps::exception(engine, configuration.term()))),
        Status::Stuck | Status::Waiting => Some((Severity::Stuck, steps::stuck(engine, configuration))),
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
    let steps = count(steps, "step");
    match status {
        Status::Value(value) => match language.grammar.numeral_value(value) {
            Some(number) => format!("the value {number}, after {steps}"),
            None => format!("a value, after {steps}"),
        },
        Status::Exception => format!("an uncaught exception, after {steps}"),
        Status::Stuck | Status::Waiting => format!("stuck, after {steps}"),
        Status::Running => format!("not finished after {steps}"),
    }
}

pub fn graph(engine: &Engine, graph: &Graph, style: Style) -> (Doc, Table) {
    let reach = if graph.limit.is_some() { " so far" } else { "" };
    let cycle = if graph.has_cycle() { "; some runs go round for ever" } else { "" };
    let (nodes, outcomes) =
        (count(graph.configurations.len(), "configuration"), count(graph.finals.len(), "outcome"));
    let printer = engine.printer(style);
    let row = |(node, status): &(usize, Status)| {
        let role = if matches!(status, Status::Value(_)) { Role::Good } else { Role::Bad };
        vec![
            Doc::new(role, status_word(status)),
            engine.configuration_doc(&printer, &graph.configurations[*node]),
        ]
    };
    (Doc::plain(&format!("{nodes} and {outcomes}{reach}{cycle}")), graph.finals.iter().map(row).collect())
}

pub fn compile(engine: &Engine, term: &Term) -> Result<Compiled, Diagnostic> {
    let function = engine.semantics.compiler.ok_or_else(|| engine.lacks("compiler"))?;
    engine.compile(function, term)?.ok_or_else(|| {
        let name = &engine.grammar.functions[function].name;
        let lacking = |part: &&Term| engine.candidates(Judgment::Function(function), part.kind()).is_empty();
        let culprit = term.subterms().find(lacking).unwrap_or(term);
        Diagnostic::rules(format!("no equation of {name} fits `{}`", engine.brief(culprit)))
            .label(culprit.span(), "this has no code")
            .help("add an equation for it under `functions`")
    })
}

pub fn code_text(engine: &Engine, code: &Term, style: Style) -> String {
    let sort = engine.semantics.compiler.map(|function| engine.grammar.functions[function].result);
    engine.printer(style).marked(code, sort, Marks::default()).into_string()
}

/// Each instruction, and in a comment the subterm that it came from, indented by its depth.
pub fn listing(engine: &Engine, compiled: &Compiled, style: Style) -> Result<Table, Limit> {
    let (printer, brief) =
        (engine.printer(style), engine.printer(Style { budget: Style::BRIEF.budget, ..style }));
    let mut last = None;
    let rows = compiled.code.items().zip(&compiled.sources).map(|(instruction, (source, depth))| {
        let mut origin = Doc::new(Role::Quiet, "// ");
        origin.pad(2 * (*depth).min(8));
        let repeated = last.replace(instruction.span()) == Some(instruction.span());
        origin.append(&if repeated { Doc::new(Role::Quiet, "\"") } else { brief.doc(source) });
        limits::check_interrupt().map(|()| vec![printer.doc(instruction), origin])
    });
    rows.collect()
}

/// The grammar, a sort to a row.
pub fn syntax(language: &Language, style: Style) -> Table {
    let (grammar, printer) = (&language.grammar, language.printer(style));
    let row = |sort: &Sort| {
        let mut forms = Doc::default();
        forms.open();
        for (index, alternative) in sort.alternatives.iter().enumerate() {
            if index > 0 {
                forms.space(Break::AsNeeded, Mark::default());
                forms.push(Role::Quiet, "| ");
            }
            forms.push(Role::Plain, alternative);
        }
        forms.close();
        let name = Doc::new(Role::Meta, &printer.letters(&sort.names.join(", ")));
        vec![Doc::new(Role::Quiet, &sort.description), name, Doc::new(Role::Quiet, "::= ").then(&forms)]
    };
    grammar.sorts.iter().map(row).collect()
}
