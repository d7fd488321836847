//! What was read in a file, before anything is judged: its answers, its prose, and the lines that were neither.

use std::ops::Range;
use std::rc::Rc;

use super::grade::{AnswerFile, MOST_WRONG, doubt_about};
use super::linking::linked_by_rules;
use super::placing::{Placed, PlacedAnswer, place};
use super::sheet::Problem;
use super::written::{
    AnswerBody, Givens, Linking, LooseKind, NodeContent, WrittenAnswer, WrittenTree,
};
use crate::base::{At, Diagnostic, Grading, Message, Source, SyntaxError};
use crate::engine::Engine;
use crate::language::Configuration;

pub struct AnswerAsRead {
    pub problem: Option<usize>,
    pub engine: Rc<Engine>,
    /// A tree has one reading.
    pub body: AnswerBody,
}

pub struct FileAsRead {
    pub source: Rc<Source>,
    pub answers: Vec<AnswerAsRead>,
    pub prose: Vec<Range<usize>>,
    pub unread: Vec<Diagnostic>,
}

pub fn with_sheet(problems: &[Problem], source: &Rc<Source>) -> FileAsRead {
    transcribed(place(problems, source), problems, None, source)
}

pub fn alone(engine: &Rc<Engine>, state: &Configuration, source: &Rc<Source>) -> FileAsRead {
    let file = AnswerFile::new(engine, source.clone(), vec![]);
    let manuscript = file.written.manuscript();
    let answers = manuscript.drafts.into_iter().map(|draft| PlacedAnswer {
        language: 0,
        draft,
        start: None,
    });
    let placed = Placed {
        answers: answers.collect(),
        files: vec![file],
        loose: manuscript.loose,
    };
    transcribed(placed, &[], Some(state), source)
}

fn transcribed(
    placed: Placed,
    problems: &[Problem],
    state: Option<&Configuration>,
    source: &Rc<Source>,
) -> FileAsRead {
    let mut read = FileAsRead {
        source: source.clone(),
        answers: vec![],
        prose: vec![],
        unread: vec![],
    };
    for PlacedAnswer {
        language,
        draft,
        start,
    } in placed.answers
    {
        if read.unread.len() > MOST_WRONG {
            read.add_unread(Grading::TooManyLines.into(), &draft.range);
            break;
        }
        let file = &placed.files[language];
        let (problem, answer) = match start {
            Some((at, _, answer)) => (Some(problems[at].number), answer),
            None => {
                let start = state
                    .cloned()
                    .unwrap_or_else(|| file.engine.empty_configuration());
                (
                    draft.heading,
                    file.written.answer(
                        &draft,
                        &Givens {
                            start,
                            context: None,
                        },
                    ),
                )
            }
        };
        let body = read.account_for(file.engine, answer);
        read.answers.push(AnswerAsRead {
            problem,
            engine: file.engine.clone(),
            body,
        });
    }
    for line in &placed.loose {
        match line.kind {
            LooseKind::Words | LooseKind::Formulas => read.prose.push(line.range.clone()),
            LooseKind::Picture | LooseKind::Unread => read.unread.extend(doubt_about(source, line)),
        }
    }
    if read.answers.is_empty() && read.unread.is_empty() {
        read.unread.push(SyntaxError::NoTrace.into());
    }
    read.prose.sort_by_key(|range| range.start);
    read.unread
        .sort_by_key(|reason| reason.labels.first().map(|label| label.range.start));
    read
}

fn loose_nodes(tree: &WrittenTree) -> Vec<usize> {
    let mut is_premise = vec![false; tree.nodes.len()];
    tree.nodes
        .iter()
        .flat_map(|node| &node.premises)
        .for_each(|&premise| is_premise[premise] = true);
    (1..tree.nodes.len())
        .filter(|&node| !is_premise[node])
        .collect()
}

impl FileAsRead {
    fn add_unread(&mut self, message: Message, range: &Range<usize>) {
        self.unread
            .push(Diagnostic::new(message).at(self.source.span(range.clone())));
    }

    /// Lists what the answer leaves unused, and gives its work.
    fn account_for(&mut self, engine: &Engine, answer: WrittenAnswer) -> AnswerBody {
        let mut conditions = Vec::new();
        let body = match answer.body {
            AnswerBody::Trace(steps) => {
                for step in &steps {
                    if let Err(fault) = &step.configuration {
                        self.add_unread(
                            fault.diagnose(&engine.grammar).message.clone(),
                            &step.range,
                        );
                    }
                    conditions.extend(step.conditions.iter().cloned());
                }
                AnswerBody::Trace(steps)
            }
            AnswerBody::Tree(mut readings) => {
                let mut tree = readings.swap_remove(0);
                if tree.linking == Linking::Unstated
                    || (tree.linking == Linking::Drawn && !loose_nodes(&tree).is_empty())
                {
                    tree = linked_by_rules(engine, &tree).unwrap_or(tree);
                }
                for node in loose_nodes(&tree) {
                    self.add_unread(Grading::UnderNoBar.into(), &tree.nodes[node].range);
                }
                for node in &tree.nodes {
                    if let NodeContent::Unreadable(fault) = &node.content {
                        self.add_unread(
                            fault.diagnose(&engine.grammar).message.clone(),
                            &node.range,
                        );
                    }
                    conditions.extend(node.conditions.iter().cloned());
                }
                for range in &tree.broken_references {
                    self.add_unread(Grading::BrokenReference.into(), range);
                }
                AnswerBody::Tree(vec![tree])
            }
        };
        for condition in conditions
            .iter()
            .filter(|condition| condition.readings.is_empty())
        {
            self.add_unread(Grading::UnreadableCondition.into(), &condition.range);
        }
        for remark in answer.remarks {
            if remark.has_unread_work {
                self.unread
                    .push(Grading::UnusedSentence.at(self.source.span(remark.range)));
            } else {
                self.prose.push(remark.range);
            }
        }
        for range in &answer.unused {
            self.add_unread(Grading::UnusedDefinition.into(), range);
        }
        body
    }
}
