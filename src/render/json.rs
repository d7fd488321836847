//! JSON, one object a line. Terms, values and types are strings in the language's own syntax.

use serde_json::{Map, Value, json};

use crate::base::words::strings;
use crate::base::{Diagnostic, Refusal, Severity, deeper};
use crate::engine::{Graph, Run, Status};
use crate::explain::equations::Inference;
use crate::explain::evaluation::Evaluation;
use crate::explain::summary::status_word;
use crate::explain::trace::Moment;
use crate::explain::tree::Tree;
use crate::grammar::{Marks, Style};
use crate::language::{Configuration, Language, Provenance, Rule};
use crate::term::Term;
use crate::theorems::Report;

pub fn line(value: &Value) -> String {
    format!("{value}\n")
}

pub fn state(language: &Language, configuration: &Configuration, style: Style) -> Value {
    let printer = language.printer(style);
    let part = |part: usize| {
        let term = &configuration.0[part];
        let sort = language
            .grammar
            .element_sort(language.semantics.parts[part]);
        let text =
            |term: &Term| Value::from(printer.marked(term, sort, Marks::default()).into_string());
        let value = match term.as_map() {
            Some(map) => Value::Object(
                map.sorted()
                    .map(|(key, value)| (printer.text(&key.term()), text(value)))
                    .collect(),
            ),
            None if sort.is_some() => term.items().map(text).collect(),
            None => text(term),
        };
        (language.part_name(part).to_owned(), value)
    };
    Value::Object((1..configuration.0.len()).map(part).collect())
}

/// `fields`, and then the term and the state.
fn with_configuration(
    mut fields: Value,
    language: &Language,
    configuration: &Configuration,
    style: Style,
) -> Value {
    fields["term"] = if configuration.term().is_set() {
        language.part_text(configuration, 0, style).into()
    } else {
        "".into()
    };
    fields["state"] = state(language, configuration, style);
    fields
}

pub fn step(language: &Language, moment: &Moment, style: Style) -> String {
    let mut fields = json!({ "step": moment.number });
    if let Some((_, step)) = &moment.arrival {
        fields["rules"] = language.rule_names(&step.rules).into();
    }
    line(&with_configuration(
        fields,
        language,
        &moment.configuration,
        style,
    ))
}

pub fn ending(language: &Language, run: &Run, status: &Status, style: Style) -> String {
    line(&with_configuration(
        json!({ "status": status_word(status), "steps": run.step() }),
        language,
        &run.configuration(),
        style,
    ))
}

/// The line of `run`, where the steps are the rules of a big step's derivation.
pub fn evaluation(
    language: &Language,
    start: &Configuration,
    evaluation: &Evaluation,
    style: Style,
) -> String {
    let (status, configuration) = match &evaluation.end {
        Ok(end) => ("value", end),
        Err(report) if report.severity == Severity::Limit => ("limit", start),
        Err(_) => ("stuck", start),
    };
    let fields = json!({ "status": status, "steps": evaluation.rules });
    line(&with_configuration(fields, language, configuration, style))
}

pub fn graph(language: &Language, graph: &Graph, style: Style) -> String {
    let end = |(node, status): &(usize, Status)| {
        with_configuration(
            json!({ "status": status_word(status) }),
            language,
            &graph.configurations[*node],
            style,
        )
    };
    let finals: Vec<Value> = graph.finals.iter().map(end).collect();
    line(
        &json!({ "configurations": graph.configurations.len(), "finals": finals, "complete": graph.limit.is_none(), "cycle": graph.has_cycle() }),
    )
}

/// Written by hand, because `Value` recurses with no guard on the stack.
fn node(tree: &Tree, index: usize, text: &mut String) {
    let root = &tree.nodes[index];
    let (judgments, conditions): (Vec<usize>, Vec<usize>) = root
        .premises
        .iter()
        .partition(|&&premise| tree.nodes[premise].rule.is_some());
    let conditions: Vec<&str> = conditions
        .iter()
        .map(|&premise| tree.nodes[premise].text.as_str())
        .collect();
    let mut fields = json!({ "rule": root.rule.as_deref(), "conclusion": root.text.as_str(), "conditions": conditions });
    if index == 0 && !tree.legend.is_empty() {
        fields["where"] = tree.legend.iter().map(|line| line.as_str()).collect();
    }
    *text += &format!(
        "{},\"premises\":[",
        fields.to_string().strip_suffix('}').unwrap_or("")
    );
    for (position, &premise) in judgments.iter().enumerate() {
        text.push_str(if position > 0 { "," } else { "" });
        deeper(|| node(tree, premise, text));
    }
    text.push_str("]}");
}

/// `fields`, and then the tree as `derivation`.
pub fn derivation(fields: &[(&str, Value)], tree: &Tree) -> String {
    let leading: String = fields
        .iter()
        .map(|(name, value)| format!("{}:{value},", json!(name)))
        .collect();
    let mut text = format!("{{{leading}\"derivation\":");
    node(tree, 0, &mut text);
    text + "}\n"
}

pub fn rule(rule: &Rule, tree: &Tree) -> String {
    let premises: Vec<&str> = tree.nodes[1..]
        .iter()
        .map(|node| &node.text)
        .chain(&tree.legend)
        .map(|doc| doc.as_str())
        .collect();
    let conclusion = tree.nodes[0].text.as_str();
    let in_handout = rule.provenance == Provenance::Handout;
    line(
        &json!({ "rule": &*rule.name, "premises": premises, "conclusion": conclusion, "handout": in_handout }),
    )
}

pub fn report(language: &Language, report: &Report, style: Style) -> String {
    let mut fields = Map::new();
    fields.insert("theorem".into(), report.name.clone().into());
    fields.insert("verdict".into(), report.verdict.code().into());
    fields.insert("cases".into(), report.cases.into());
    if let Some(found) = report.refutation() {
        fields.insert("counterexample".into(), found.text(language, style).into());
        fields.insert("explanation".into(), strings(&found.story).into());
        if let Some(witness) = &found.witness {
            fields.insert("witness".into(), witness.iter().cloned().collect());
        }
    }
    fields.insert("met_hypothesis".into(), report.met.into());
    fields.insert("unused_rules".into(), report.unused_rules.clone().into());
    fields.insert("notes".into(), strings(&report.notes).into());
    line(&Value::Object(fields))
}

/// `None` for bad usage, which is no verdict on a program.
pub fn refusal(diagnostic: &Diagnostic) -> Option<Value> {
    let kind = match diagnostic.severity {
        Severity::Error(Refusal::Syntax) => "syntax",
        Severity::Error(Refusal::Type) => "type",
        Severity::Error(Refusal::Rules) => "rules",
        Severity::Error(Refusal::Limit) => "limit",
        _ => return None,
    };
    let (line, column) = diagnostic.position().unwrap_or((1, 1));
    let mut fields = json!({ "status": "refused", "kind": kind, "message": diagnostic.title(), "line": line, "column": column });
    if let Some(help) = diagnostic.help_text() {
        fields["help"] = help.into();
    }
    if !diagnostic.others.is_empty() {
        fields["others"] = diagnostic.others.iter().filter_map(refusal).collect();
    }
    Some(fields)
}

pub fn inference(inference: &Inference) -> Value {
    let equations = inference
        .equations
        .iter()
        .map(|(equation, rule)| json!({ "equation": equation.as_str(), "rule": &**rule }));
    let steps = inference.steps.iter().map(
        |(equation, action)| json!({ "equation": equation.as_str(), "action": action.to_string() }),
    );
    json!({ "type": inference.collected.as_str(), "equations": equations.collect::<Value>(), "steps": steps.collect::<Value>() })
}
