//! No mark is wrong in silence: what is false never scores 1, and what is garbled is right, flagged or truly wrong.

use std::rc::Rc;

use fastrand::Rng;

use super::grading::{Layout, listed, questions, rows};
use super::{engines, programs};
use crate::base::Source;
use crate::engine::Engine;
use crate::exercises::grade;
use crate::exercises::marks::StudentMarks;
use crate::exercises::verdict::Demands;
use crate::explain::answer::answer;

const ANSWERS: usize = 12;
const FALSEHOODS: [&str; 4] = ["0 = 1", "7 == 1 + 2", "5 = 7 mod 2", "1 != 1"];

fn marked(engine: &Rc<Engine>, text: &str) -> StudentMarks {
    let (source, state) = (Source::new("answer", text), engine.empty_configuration());
    let verdicts = grade::file(engine, source, &state, &[], Demands::default());
    StudentMarks::of_answers(String::new(), engine, verdicts)
}

/// Traces and derivations of the language, in several layouts, each as its lines.
fn right_answers(engine: &Rc<Engine>, rng: &mut Rng) -> Vec<Vec<String>> {
    let (mut traces, mut trees) = (Vec::new(), Vec::new());
    for start in programs(engine, 150) {
        let layout = Layout::random(rng);
        if !engine.has_only_big_steps()
            && engine.halts_within(&start, 12) == Ok(true)
            && rows(engine, &start).len() > 1
        {
            traces.push(layout.trace(engine, &rows(engine, &start)));
        }
        for question in questions(engine, &start)
            .iter()
            .take(ANSWERS.saturating_sub(trees.len()))
        {
            if let Ok((Some(proof), Ok(_))) =
                answer(engine, question, &engine.empty_configuration())
            {
                let tree = proof.tree(engine, layout.style).unwrap();
                let nodes = listed(&tree, 0, 0);
                trees.extend(
                    (2..15)
                        .contains(&nodes.len())
                        .then(|| layout.list(&tree, &nodes)),
                );
            }
        }
    }
    traces.truncate(ANSWERS);
    let answers: Vec<Vec<String>> = traces
        .iter()
        .chain(&trees)
        .map(|text| text.lines().map(str::to_owned).collect())
        .collect();
    assert!(!answers.is_empty(), "{} has no answers", engine.name);
    answers
}

fn is_work(line: &str) -> bool {
    !["Nome", "Questão", "//", "where"]
        .iter()
        .any(|start| line.starts_with(start))
        && !line.is_empty()
}

fn line_of_work(lines: &[String], rng: &mut Rng) -> usize {
    rng.choice(
        (0..lines.len())
            .filter(|&at| is_work(&lines[at]))
            .collect::<Vec<_>>(),
    )
    .unwrap()
}

#[test]
fn a_false_line_condition_or_rule_name_never_leaves_a_score_of_one() {
    let mut rng = Rng::with_seed(11);
    for engine in engines() {
        for answer in right_answers(&engine, &mut rng) {
            for kind in 0..3 {
                let mut lines = answer.clone();
                let at = line_of_work(&lines, &mut rng);
                let falsehood = FALSEHOODS[rng.usize(..FALSEHOODS.len())];
                let is_elsewhere = |name: &&str| {
                    answer.iter().all(|line| !line.contains(name))
                        && name.starts_with(char::is_uppercase)
                };
                let other_rule = engine
                    .rules
                    .iter()
                    .map(|rule| &*rule.name)
                    .find(is_elsewhere)
                    .unwrap_or("NO-RULE");
                match kind {
                    0 => lines.insert(at + rng.usize(..2), " ".repeat(rng.usize(..8)) + falsehood),
                    1 => lines[at] += &format!("   (since {falsehood})"),
                    _ => lines[at] += &format!("   ({other_rule})"),
                }
                let text = lines.join("\n");
                assert!(
                    marked(&engine, &text).share() < 1.0,
                    "{}:\n{text}",
                    engine.name
                );
            }
        }
    }
}

#[test]
fn a_garbled_answer_is_right_or_needs_review_or_is_wrong_where_it_was_garbled() {
    let mut rng = Rng::with_seed(12);
    let (mut flagged, mut wrong) = (0, 0);
    for engine in engines() {
        for answer in right_answers(&engine, &mut rng) {
            for _ in 0..4 {
                let mut lines = answer.clone();
                let at = line_of_work(&lines, &mut rng);
                let mut letters: Vec<char> = lines[at].chars().collect();
                let place = rng.usize(..letters.len());
                match rng.u8(..3) {
                    0 => drop(letters.remove(place)),
                    1 => letters.insert(place, letters[place]),
                    _ => letters.insert(
                        place,
                        rng.choice("?#\"~.,;)(x 1é".chars().collect::<Vec<_>>())
                            .unwrap(),
                    ),
                }
                lines[at] = letters.into_iter().collect();
                let text = lines.join("\n");
                let marks = marked(&engine, &text);
                if marks.to_review().next().is_some() {
                    flagged += 1;
                } else if marks.share() < 1.0 {
                    // A changed line may be right in itself, and then no longer fit the step after it or its conclusion.
                    let indent = |line: usize| answer[line].len() - answer[line].trim_start().len();
                    let conclusion = (0..at).rfind(|&line| indent(line) < indent(at));
                    let is_near = |line: usize| {
                        line == at
                            || line == at + 1
                            || Some(line) == conclusion
                            || (line > at && indent(line) > indent(at))
                    };
                    assert!(
                        marks
                            .faults()
                            .filter_map(|fault| fault.line())
                            .any(|line| is_near(line - 1)),
                        "{}, line {}:\n{text}",
                        engine.name,
                        at + 1
                    );
                    wrong += 1;
                }
            }
        }
    }
    assert!(
        flagged > 100 && wrong > 20,
        "{flagged} flagged, {wrong} wrong"
    );
}
