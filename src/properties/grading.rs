//! A right answer is right in any layout, and with one planted mistake it is wrong at that line.

use std::rc::Rc;

use fastrand::Rng;

use super::{engines, engines_with_steps, programs};
use crate::base::Source;
use crate::engine::{Engine, NoIo, Run, Stops};
use crate::exercises::grade;
use crate::exercises::verdict::{Demands, Verdict};
use crate::explain::answer::answer;
use crate::explain::tree::Tree;
use crate::grammar::Style;
use crate::language::{Brackets, Configuration, Statement};
use crate::render::Screen;
use crate::session::Reply;
use crate::term::Term;

const HEADINGS: [&str; 4] = ["", "Nome: Ana\n\n", "Questão 2\n", "// Problem 1\n"];
const ARROWS: [&str; 7] = ["-->", "⟶", "−→", "->", "→", "=>", "⇒"];
const LABELS: [(&str, &str); 4] = [("   by ", ""), ("  por ", ""), ("   (", ")"), ("\t[", "]")];

fn graded(engine: &Rc<Engine>, text: &str) -> Verdict {
    let mut verdicts = grade::file(
        engine,
        Source::new("answer", text),
        &engine.empty_configuration(),
        &[],
        Demands::default(),
    );
    assert_eq!(verdicts.len(), 1, "{}:\n{text}", engine.name);
    verdicts.remove(0)
}

fn assert_right(engine: &Rc<Engine>, text: &str) {
    let verdict = graded(engine, text);
    let faults = verdict.faults.iter().map(|fault| &fault.diagnostic);
    let fault = faults
        .chain(&verdict.doubts)
        .next()
        .map(|fault| (fault.position(), fault.title()));
    assert_eq!(
        (fault, verdict.score),
        (None, 1.0),
        "{}:\n{text}",
        engine.name
    );
}

fn assert_wrong_at(engine: &Rc<Engine>, text: &str, line: usize) {
    let verdict = graded(engine, text);
    assert_eq!(
        verdict.faults.first().and_then(|fault| fault.line()),
        Some(line),
        "{}:\n{text}",
        engine.name
    );
    assert!(verdict.score < 1.0, "{}:\n{text}", engine.name);
}

/// One student's habits.
pub(super) struct Layout {
    heading: &'static str,
    arrow: &'static str,
    label: (&'static str, &'static str),
    is_numbered: bool,
    pub(super) style: Style<'static>,
}

/// A configuration, with the rules that are said to lead to it.
type Row = (Configuration, Vec<String>);

impl Layout {
    pub(super) fn random(rng: &mut Rng) -> Layout {
        Layout {
            heading: HEADINGS[rng.usize(..HEADINGS.len())],
            arrow: ARROWS[rng.usize(..ARROWS.len())],
            label: LABELS[rng.usize(..LABELS.len())],
            is_numbered: rng.bool(),
            style: Style {
                ascii: rng.bool(),
                ..Style::WHOLE
            },
        }
    }

    fn line_of(&self, row: usize) -> usize {
        self.heading.lines().count() + row + 1
    }

    fn labelled(&self, text: &str, rules: &[String]) -> String {
        let (open, close) = self.label;
        if rules.is_empty() {
            format!("{text}\n")
        } else {
            format!("{text}{open}{}{close}\n", rules.join(", "))
        }
    }

    pub(super) fn trace(&self, engine: &Engine, rows: &[Row]) -> String {
        let mut text = self.heading.to_owned();
        for (index, (configuration, rules)) in rows.iter().enumerate() {
            let number = if self.is_numbered {
                format!("{index}.  ")
            } else {
                String::new()
            };
            let arrow = if index == 0 { "" } else { self.arrow };
            text += &self.labelled(
                &format!(
                    "{number}{arrow} {}",
                    engine.configuration_text(configuration, self.style)
                ),
                rules,
            );
        }
        text
    }

    pub(super) fn list(&self, tree: &Tree, nodes: &[Listed]) -> String {
        let lines = nodes.iter().map(|node| {
            self.labelled(
                &format!("{}{}", "  ".repeat(node.depth), node.text),
                std::slice::from_ref(&node.rule),
            )
        });
        let legend = tree
            .legend
            .iter()
            .map(|entry| format!("where {}\n", entry.clone().into_string()));
        self.heading.to_owned() + &lines.chain(legend).collect::<String>()
    }
}

pub(super) fn rows(engine: &Rc<Engine>, start: &Configuration) -> Vec<Row> {
    let mut run = Run::new(engine, start);
    let mut rows = vec![(start.clone(), vec![])];
    while let (Some(step), _) = run.advance_named(&mut NoIo, &Stops::default()) {
        rows.push((
            run.configuration(),
            step.rules
                .iter()
                .map(|&rule| engine.rule(rule).name.to_string())
                .collect(),
        ));
    }
    rows
}

#[test]
fn a_trace_is_right_in_any_layout_and_wrong_where_a_mistake_is_planted() {
    let mut rng = Rng::with_seed(5);
    for engine in engines_with_steps() {
        let mut planted = 0;
        for start in programs(&engine, 300)
            .iter()
            .filter(|start| engine.halts_within(start, 30) == Ok(true))
        {
            let layout = Layout::random(&mut rng);
            let mut rows = rows(&engine, start);
            assert_right(&engine, &layout.trace(&engine, &rows));
            let steps = rows.len() - 1;
            let at = rng.usize(1..=steps.max(1));
            // Where rules overlap, a changed line may happen to be another valid step.
            if steps < 2 || engine.steps(&rows[at - 1].0).unwrap().len() > 1 {
                continue;
            }
            let mut wrong_row = at;
            match rng.u8(..4) {
                0 if at < steps => drop(rows.remove(at)),
                1 => rows[at].1.push(engine.rules[0].name.to_string()),
                2 => {
                    rows.truncate(at);
                    wrong_row = at - 1;
                }
                _ => rows[at] = (rows[at - 1].0.clone(), vec![]),
            }
            assert_wrong_at(
                &engine,
                &layout.trace(&engine, &rows),
                layout.line_of(wrong_row),
            );
            planted += 1;
        }
        assert!(
            planted >= super::expected_of(&engine, 20),
            "{} had only {planted} mistakes planted",
            engine.name
        );
    }
}

/// A line of an indented derivation.
pub(super) struct Listed {
    depth: usize,
    text: String,
    rule: String,
}

/// The conclusion first, and no side conditions.
pub(super) fn listed(tree: &Tree, node: usize, depth: usize) -> Vec<Listed> {
    let node = &tree.nodes[node];
    let Some(rule) = &node.rule else {
        return vec![];
    };
    let own = Listed {
        depth,
        text: node.text.clone().into_string(),
        rule: rule.to_string(),
    };
    [own]
        .into_iter()
        .chain(
            node.premises
                .iter()
                .flat_map(|&premise| listed(tree, premise, depth + 1)),
        )
        .collect()
}

/// The type and the result of a program, where the language has them.
pub(super) fn questions(engine: &Engine, start: &Configuration) -> Vec<Statement> {
    // With no small steps to count, a loop is only known to be endless after a long search.
    let halts = if engine.has_only_big_steps() {
        !engine
            .configuration_text(start, Style::WHOLE)
            .contains("while")
    } else {
        engine.halts_within(start, 30) == Ok(true)
    };
    let big_step = engine
        .big_step_of(start)
        .filter(|_| halts)
        .map(|(judgment, inputs)| Statement {
            judgment,
            inputs,
            outputs: vec![Term::default(); engine.judgment(judgment).outputs.len()],
            brackets: Brackets::With,
        });
    engine
        .typing_question(start.term())
        .into_iter()
        .chain(big_step)
        .collect()
}

#[test]
fn a_derivation_is_right_in_any_layout_and_wrong_where_a_mistake_is_planted() {
    let mut rng = Rng::with_seed(6);
    for engine in engines().iter().filter(|engine| {
        engine.semantics.typing.is_some() || !engine.semantics.big_steps.is_empty()
    }) {
        let mut planted = 0;
        for question in programs(engine, 120)
            .iter()
            .flat_map(|start| questions(engine, start))
        {
            let Ok((Some(proof), Ok(_))) = answer(engine, &question, &engine.empty_configuration())
            else {
                continue;
            };
            let layout = Layout::random(&mut rng);
            let tree = proof.tree(engine, layout.style).unwrap();
            let mut nodes = listed(&tree, 0, 0);
            if !(2..30).contains(&nodes.len()) {
                continue;
            }
            let screen = Screen {
                ascii: layout.style.ascii,
                ..Screen::default()
            };
            assert_right(engine, &screen.reply(&Reply::Tree(tree.clone())));
            assert_right(engine, &layout.list(&tree, &nodes));

            let mut at = rng.usize(1..nodes.len());
            let is_leaf = nodes
                .get(at + 1)
                .is_none_or(|next| next.depth <= nodes[at].depth);
            if is_leaf && rng.bool() {
                let dropped = nodes.remove(at);
                at = nodes[..at]
                    .iter()
                    .rposition(|node| node.depth < dropped.depth)
                    .unwrap();
            } else {
                nodes[at].rule = engine
                    .rules
                    .iter()
                    .map(|rule| rule.name.to_string())
                    .find(|name| *name != nodes[at].rule)
                    .unwrap();
            }
            assert_wrong_at(engine, &layout.list(&tree, &nodes), layout.line_of(at));
            planted += 1;
        }
        assert!(
            planted >= 5,
            "{} had only {planted} mistakes planted",
            engine.name
        );
    }
}
