//! Finds whether some lines begin with a derivation, and how far it goes.

use super::Written;
use super::lines::{Purpose, WorkLine, WrittenLine};

/// A bar is looked for so many lines ahead.
const MOST_STACKED: usize = 6;

pub fn work_of(line: &WrittenLine) -> Option<&WorkLine> {
    match &line.purpose {
        Purpose::Work(work) => Some(work),
        _ => None,
    }
}

/// The lines of work up to the next blank line or heading.
fn paragraph(lines: &[WrittenLine]) -> impl Iterator<Item = (usize, &WorkLine)> {
    let is_inside = |line: &&WrittenLine| {
        !matches!(
            line.purpose,
            Purpose::Blank | Purpose::Heading(_) | Purpose::Item(_)
        )
    };
    let inside = lines.iter().take_while(is_inside).enumerate();
    inside.filter_map(|(at, line)| Some((at, work_of(line)?)))
}

pub fn next_work(lines: &[WrittenLine]) -> Option<(usize, &WorkLine)> {
    let is_inside =
        |line: &&WrittenLine| !matches!(line.purpose, Purpose::Heading(_) | Purpose::Item(_));
    let mut inside = lines.iter().take_while(is_inside).take(20).enumerate();
    inside.find_map(|(at, line)| Some((at, work_of(line)?)))
}

impl Written<'_> {
    /// How many of the lines are a tree with bars, if they begin with one.
    pub(super) fn length_of_barred(&self, lines: &[WrittenLine]) -> Option<usize> {
        let mut work = paragraph(lines).peekable();
        let (mut end, mut since_bar) = (None, 0);
        let mut has_premise = false;
        while let Some((_, line)) = work.next() {
            if !line.has_bar() {
                since_bar += 1;
                has_premise = true;
                if (line.opens_with_arrow() && line.whole[0].is_arrow()) || since_bar > MOST_STACKED
                {
                    break;
                }
                continue;
            }
            let Some(&(under, below)) = work.peek() else {
                break;
            };
            let is_step = !self.step_arrows(&below.whole).is_empty() && !below.whole[0].is_arrow();
            // A line of dashes with no name and no premise may only be an ornament over a trace.
            let is_inference = line.whole.len() > 1
                || has_premise
                || paragraph(&lines[under..])
                    .nth(1)
                    .is_some_and(|(_, next)| next.has_bar());
            if self.is_judgment(&below.whole)
                || self.is_judgment(&below.body)
                || (is_step && is_inference)
                || (end.is_some() && line.whole.len() > 1)
            {
                end = Some(under + 1);
                since_bar = 0;
            } else if end.is_none() && line.whole.len() == 1 {
                break;
            }
        }
        end
    }

    /// How many of the lines are a derivation written as a list, if they begin with one.
    pub(super) fn length_of_listed(&self, lines: &[WrittenLine]) -> Option<usize> {
        let first = work_of(&lines[0]).filter(|first| !first.opens_with_arrow())?;
        let second = paragraph(lines).nth(1).map(|(_, second)| second);
        let is_drawn = |line: &WorkLine| {
            line.has_bullet
                && line
                    .whole
                    .iter()
                    .take(40)
                    .any(|&lexeme| ["├", "└", "`"].contains(&self.text(lexeme)))
        };
        let has_branch = !first.has_bullet
            && paragraph(lines)
                .take(MOST_STACKED)
                .take_while(|(_, line)| !line.opens_with_arrow() || line.whole[0].column > 3)
                .any(|(_, line)| is_drawn(line));
        let is_tree_of_steps = || {
            let is_premise =
                |line: &WorkLine| line.indent > first.indent && !line.opens_with_arrow();
            let repeats = |line: &WorkLine| {
                let (Some(above), Some(below)) = (
                    self.tried_judgment(&first.body),
                    self.tried_judgment(&line.body),
                ) else {
                    return false;
                };
                above.value.outputs.first() == below.value.inputs.first()
            };
            let is_rule_first = self.rule_length(&first.body).is_some();
            self.is_whole_step(&first.body)
                && second.is_some_and(|second| {
                    (is_rule_first || self.is_whole_step(&second.body)) && !repeats(second)
                })
                && paragraph(lines)
                    .skip(1)
                    .take(100)
                    .all(|(_, line)| is_premise(line))
        };
        let name = self
            .name_before(&first.body)
            .map_or(0, |(_, length)| length);
        let is_judgment = self.is_judgment(&first.body[name..])
            && !second.is_some_and(|second| second.opens_with_arrow() && !has_branch);
        if !(is_judgment || has_branch || is_tree_of_steps()) {
            return None;
        }
        let mut end = 1;
        while let Some((skipped, next)) = next_work(&lines[end..]) {
            let is_apart = lines[end..end + skipped]
                .iter()
                .any(|line| matches!(line.purpose, Purpose::Blank));
            let is_deeper = next.indent > first.indent || (has_branch && next.has_bullet);
            let is_node = || self.is_judgment(&next.body) || self.name_before(&next.body).is_some();
            let is_condition = || {
                !next.opens_with_arrow()
                    && self.has_relation(&next.body)
                    && self.tried(&next.body).is_err()
                    && self.step_arrows(&next.body).is_empty()
            };
            let belongs = if is_apart {
                is_node()
                    && (is_deeper
                        || (next.number.is_some()
                            && first.number.is_some()
                            && next.number != first.number))
            } else {
                is_deeper
                    || is_node()
                    || is_condition()
                    || next.body.first().is_some_and(|&first| self.goes_on(first))
            };
            if !belongs
                || next.has_bar()
                || self.length_of_barred(&lines[end + skipped..]).is_some() && !is_deeper
            {
                break;
            }
            end += skipped + 1;
        }
        // The rule of the last node may stand on the line after it.
        let has_rule_below = matches!(lines.get(end), Some(WrittenLine { purpose: Purpose::Sentence(notes), .. }) if notes.is_only_rules());
        Some(end + usize::from(has_rule_below))
    }
}
