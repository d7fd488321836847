//! Cuts the lines of a trace into its configurations.
//!
//! An arrow ends one configuration and begins the next. A line with no arrow before it is harder: it may be the
//! rest of a long term, the configuration above written again, the next step, or another answer. What can be
//! parsed decides, and a guess is marked as one.

use super::Written;
use super::lexemes::{ArrowClaim, Lexeme, Sign, Spacing, outside_brackets};
use super::lines::WorkLine;
use super::notes::{Annotated, Notes};
use super::scope::NameDefinition;
use super::terms::PartialConfiguration;
use crate::grammar::vocabulary as tokens;
use crate::term::Term;

/// A configuration is tried for being whole only while it has so few lexemes, which keeps a long paste linear.
const LONGEST_TRIED: usize = 2000;

/// How a configuration is said to follow from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Start,
    Step,
    /// It stands where a step would, though nothing says that it is one.
    Guessed,
    /// `-->*`, or `...` between two configurations.
    Steps,
    /// The one before, written again.
    Same,
    /// After `=`, which may carry out a substitution, or be meant for an arrow.
    Equal,
    /// `↛`, with no configuration.
    NoStep,
    /// `--> error`, with no configuration.
    Stuck,
    /// `--> ...` at the end, with no configuration.
    Forever,
}

impl Lead {
    pub fn has_configuration(self) -> bool {
        !matches!(self, Lead::NoStep | Lead::Stuck | Lead::Forever)
    }
}

/// One configuration of a trace, not yet parsed.
pub struct StepDraft {
    pub lead: Lead,
    /// The arrow, or else the start of the line.
    pub place: Lexeme,
    pub lexemes: Vec<Lexeme>,
    /// What is said of it on other lines, or before its arrow.
    pub notes: Vec<Notes>,
    /// Those that stand right after it, and so may give the parts of its state.
    pub definitions_below: Vec<NameDefinition>,
}

pub struct TraceDraft {
    pub steps: Vec<StepDraft>,
    has_arrows: bool,
    /// That of the last line.
    indent: usize,
    /// The number of the last line, if it has one.
    number: Option<usize>,
    /// The rules that were named ahead of the next arrow.
    ahead: Option<Notes>,
}

/// What a line is to the trace above it.
pub enum Continuation {
    /// The rest of the last configuration, or an arrow after it.
    Rest,
    Next(Lead),
    /// A condition or a premise of the last step.
    Reason,
    OtherAnswer,
}

/// What stands around a line.
#[derive(Clone, Copy)]
pub struct Neighbours {
    pub follows_blank: bool,
    pub precedes_arrow: bool,
}

impl TraceDraft {
    pub fn new(first: &WorkLine) -> TraceDraft {
        let mut trace = TraceDraft {
            steps: vec![],
            has_arrows: false,
            indent: first.indent,
            number: None,
            ahead: None,
        };
        trace.begin(Lead::Start, first.whole[0]);
        trace
    }

    fn begin(&mut self, lead: Lead, place: Lexeme) {
        self.steps.push(StepDraft {
            lead,
            place,
            lexemes: vec![],
            notes: vec![],
            definitions_below: vec![],
        });
    }

    pub fn last(&mut self) -> &mut StepDraft {
        self.steps.last_mut().expect("a trace has its start")
    }

    fn open(&self) -> &StepDraft {
        self.steps.last().expect("a trace has its start")
    }
}

impl Written<'_> {
    fn whole(&self, lexemes: &[Lexeme]) -> Option<Annotated<PartialConfiguration>> {
        let ends_in_semicolon = lexemes.last()?.is(tokens::SEMICOLON);
        (lexemes.len() < LONGEST_TRIED && !ends_in_semicolon).then(|| self.tried(lexemes).ok())?
    }

    /// Whether only more text could make it a configuration.
    fn is_unfinished(&self, lexemes: &[Lexeme]) -> bool {
        let is_open = || {
            let has_open_angle = lexemes[0].is(tokens::LESS)
                && !lexemes.iter().any(|lexeme| lexeme.is(tokens::GREATER));
            has_open_angle || lexemes.iter().map(|lexeme| lexeme.nesting()).sum::<isize>() > 0
        };
        match lexemes.iter().rfind(|lexeme| lexeme.sign != Sign::Aside) {
            None => true,
            Some(_) if lexemes.len() >= LONGEST_TRIED => true,
            Some(_) if self.is_ellipsis(lexemes) => false,
            Some(last) if last.is(tokens::SEMICOLON) || last.is(tokens::COMMA) => true,
            Some(_) => self
                .tried(lexemes)
                .is_err_and(|fault| fault.is_unfinished() || is_open()),
        }
    }

    fn is_ellipsis(&self, lexemes: &[Lexeme]) -> bool {
        let code = lexemes.iter().filter(|lexeme| lexeme.sign != Sign::Aside);
        let text: String = code.take(6).map(|&lexeme| self.text(lexeme)).collect();
        ["...", "…", "⋮", "⋯", "(...)"].contains(&text.as_str())
    }

    /// Whether the trace has come to a configuration with no step, as far as can be told without its problem.
    pub(super) fn has_ended(&self, trace: &TraceDraft) -> bool {
        let last = trace.open();
        let can_step = |written: Annotated<PartialConfiguration>| {
            let configuration = written.value.over(&self.engine.empty_configuration());
            self.engine
                .next_step(&configuration)
                .is_ok_and(|outcome| outcome.derivation().is_some())
        };
        !last.lead.has_configuration()
            || self
                .whole(&last.lexemes)
                .is_some_and(|written| !can_step(written))
    }

    /// The line up to its first arrow or its second configuration.
    pub(super) fn head<'l>(&self, body: &'l [Lexeme]) -> &'l [Lexeme] {
        let mut cuts = outside_brackets(body)
            .filter(|&at| body[at].is_arrow() || (at > 0 && body[at].spacing == Spacing::NewCell));
        let end = cuts.find(|&at| match body[at].sign {
            Sign::Arrow { own: None, .. } => true,
            Sign::Arrow { .. } => self.whole(&body[..at]).is_some(),
            _ => self.begins_cell_of_term(&body[..at], &body[at..]),
        });
        &body[..end.unwrap_or(body.len())]
    }

    /// In a table, the configuration after a step may stand in the next column, with no arrow.
    fn begins_cell_of_term(&self, before: &[Lexeme], rest: &[Lexeme]) -> bool {
        let length = 1 + rest[1..]
            .iter()
            .take_while(|next| {
                next.spacing != Spacing::NewCell
                    && !matches!(next.sign, Sign::Arrow { own: None, .. })
            })
            .count();
        let cell = &rest[..length];
        !self.is_state_or_rule(cell)
            && !self.notes(cell).is_only_rules()
            && self.whole(cell).is_some()
            && self.whole(before).is_some()
    }

    pub(super) fn continuation(
        &self,
        trace: &TraceDraft,
        line: &WorkLine,
        around: Neighbours,
    ) -> Continuation {
        let last = trace.open();
        let Some(&first) = line.body.first() else {
            return Continuation::Rest;
        };
        let is_set_apart = around.follows_blank || line.number.is_some() || line.lead_in.is_some();
        if first.is_arrow() {
            return Continuation::Rest;
        }
        if self.is_ellipsis(&line.body) && !last.lexemes.is_empty()
            || self.is_ellipsis(&last.lexemes) && !around.follows_blank
        {
            return Continuation::Next(Lead::Step);
        }
        if !last.lead.has_configuration() {
            return Continuation::OtherAnswer;
        }
        if self.is_unfinished(&last.lexemes) && (!is_set_apart || last.lexemes.is_empty()) {
            return Continuation::Rest;
        }
        // `1 * (if x = 0` could pass for a term and a condition, but its bracket is still open.
        let is_in_brackets = last
            .lexemes
            .iter()
            .map(|lexeme| lexeme.nesting())
            .sum::<isize>()
            > 0;
        if is_in_brackets && !is_set_apart && self.goes_on(first) {
            return Continuation::Rest;
        }
        if ["=", "≡"].contains(&self.text(first)) {
            return Continuation::Next(Lead::Equal);
        }
        let head = self.head(&line.body);
        let (before, own) = (self.whole(&last.lexemes), self.whole(head));
        let term_of = |written: &Option<Annotated<PartialConfiguration>>| {
            written
                .as_ref()
                .and_then(|written| written.value.parts[0].clone())
        };
        let (old, new) = (term_of(&before), term_of(&own));
        let has_own_step = head.len() < line.body.len();
        let repeats = matches!((&old, &new), (Some(old), Some(new)) if self.engine.signature().alpha_equal(old, new));
        if repeats && (trace.has_arrows || has_own_step || trace.steps.len() == 1) {
            return Continuation::Next(Lead::Same);
        }
        let is_problem = new
            .as_ref()
            .is_some_and(|term| self.is_program_of_problem(term));
        if is_problem && (is_set_apart || self.has_ended(trace)) {
            return Continuation::OtherAnswer;
        }
        if !around.follows_blank
            && self.is_reason(trace, line, new.as_ref().filter(|_| has_own_step))
        {
            return Continuation::Reason;
        }
        if !is_set_apart && self.is_wrapped(trace, line, before.as_ref(), own.is_some()) {
            return Continuation::Rest;
        }
        if self.has_ended(trace) {
            let is_in_list = !trace.has_arrows
                && !has_own_step
                && !around.precedes_arrow
                && !around.follows_blank
                && trace.steps.len() > 1;
            let is_next_number = trace
                .number
                .is_some_and(|last| line.problem_number() == Some(last + 1));
            return match line.number {
                None if is_in_list => Continuation::Next(Lead::Guessed),
                Some(_) if is_in_list && is_next_number => Continuation::Next(Lead::Step),
                _ => Continuation::OtherAnswer,
            };
        }
        let starts_anew = has_own_step
            || (around.precedes_arrow && (around.follows_blank || trace.steps.len() == 1));
        match (
            starts_anew || (around.follows_blank && trace.has_arrows),
            trace.has_arrows || around.follows_blank,
        ) {
            (true, _) => Continuation::OtherAnswer,
            (false, true) => Continuation::Next(Lead::Guessed),
            (false, false) => Continuation::Next(Lead::Step),
        }
    }

    /// Whether the line goes on with the configuration above it, though that one is whole already.
    fn is_wrapped(
        &self,
        trace: &TraceDraft,
        line: &WorkLine,
        before: Option<&Annotated<PartialConfiguration>>,
        is_whole: bool,
    ) -> bool {
        let first = line.body[0];
        let is_listing =
            self.engine.is_machine() && first.nesting() == 0 && !first.is(tokens::LESS);
        let is_operator = self.goes_on(first)
            || (first.is(tokens::MINUS) && !line.body.get(1).is_some_and(|next| next.touches()));
        let is_state = !is_whole && self.opens_state(&line.body);
        let is_argument = || {
            let joined = [&trace.open().lexemes[..], self.head(&line.body)].concat();
            line.indent > trace.indent
                && (trace.has_arrows || !is_whole)
                && self.whole(&joined).is_some()
        };
        before.is_none_or(|before| before.notes.is_empty())
            && (is_operator || is_listing || is_state || is_argument())
    }

    /// Whether the line justifies the last step: by arithmetic, by a condition, or by the step of a subterm.
    fn is_reason(&self, trace: &TraceDraft, line: &WorkLine, stepped: Option<&Term>) -> bool {
        if let Some(stepped) = stepped {
            let has_it = |step: &StepDraft| {
                let term = self
                    .whole(&step.lexemes)
                    .and_then(|written| written.value.parts[0].clone());
                term.is_some_and(|term| term.subterms().skip(1).any(|part| part == stepped))
            };
            return trace.steps.iter().rev().take(2).any(has_it);
        }
        let notes = self.notes(&line.body);
        let is_arithmetic = |&lexeme: &Lexeme| !self.text(lexeme).starts_with(char::is_alphabetic);
        let is_equation = line.body.iter().all(is_arithmetic)
            && line.body.iter().any(|lexeme| lexeme.is(tokens::EQUAL));
        let is_condition = !self.goes_on(line.body[0])
            && self.whole(&line.body).is_none()
            && self.are_sound(&notes, false)
            && !line
                .body
                .iter()
                .any(|lexeme| lexeme.is_arrow() || lexeme.is(tokens::OPEN_ANGLE))
            && !line.body[0].is(tokens::LESS);
        line.number.is_none()
            && ((is_equation && trace.has_arrows) || (is_condition && line.indent > trace.indent))
    }

    /// Adds a line that is known to belong to the trace.
    pub(super) fn add_to_trace(&self, trace: &mut TraceDraft, line: &WorkLine, lead: Option<Lead>) {
        let mut body = &line.body[..];
        if let Some(lead) = lead {
            trace.begin(lead, line.whole[0]);
            body = &body[usize::from(lead == Lead::Equal)..];
        }
        // What leads in to a line is about the step on it.
        trace.ahead = line.lead_in.clone();
        let outer: Vec<usize> = outside_brackets(body).collect();
        for (at, &lexeme) in body.iter().enumerate() {
            let is_outer = outer.binary_search(&at).is_ok();
            match lexeme.sign {
                Sign::Arrow { claim, own }
                    if is_outer
                        && self.ends_configuration(trace.open(), own.is_some(), at == 0) =>
                {
                    trace.has_arrows |= claim != ArrowClaim::NoStep;
                    let lead = match claim {
                        ArrowClaim::Step => Lead::Step,
                        ArrowClaim::Steps => Lead::Steps,
                        ArrowClaim::NoStep => Lead::NoStep,
                    };
                    trace.begin(lead, lexeme);
                    let ahead = trace.ahead.take();
                    trace.last().notes.extend(ahead);
                    continue;
                }
                Sign::Code(_)
                    if is_outer
                        && at > 0
                        && lexeme.spacing == Spacing::NewCell
                        && self.begins_cell_of_term(&trace.open().lexemes, &body[at..]) =>
                {
                    trace.has_arrows = true;
                    trace.begin(Lead::Step, lexeme);
                }
                _ => {}
            }
            trace.last().lexemes.push(lexeme);
        }
        // The rules may stand beside an arrow whose configuration is on the next line.
        let is_beside_arrow =
            trace.steps.len() > 1 && trace.open().lexemes.len() < 100 && !self.engine.is_machine();
        let points_down = self.text(trace.open().place) == "↓";
        let is_capital = |&lexeme: &Lexeme| self.text(lexeme).starts_with(char::is_uppercase);
        if let Some(notes) = is_beside_arrow
            .then(|| self.notes(&trace.open().lexemes))
            .filter(Notes::is_only_rules)
            && (points_down || trace.open().lexemes.iter().any(is_capital))
            && (points_down
                || trace.open().lexemes[0].is_name()
                || self.tried(&trace.open().lexemes).is_err())
            && notes
                .rules
                .iter()
                .flat_map(|label| &label.names)
                .any(|name| self.engine.rule_named(name).is_some())
        {
            trace.last().lexemes.clear();
            trace.last().notes.push(notes);
        }
        let ahead = trace.ahead.take();
        trace.last().notes.extend(ahead);
        trace.indent = line.indent;
        trace.number = line.problem_number();
    }

    /// Whether an arrow after this text leads to the next configuration. It does not if it belongs to a term or a
    /// type, or to a remark such as `since 1 + 2 → 3`.
    fn ends_configuration(&self, open: &StepDraft, may_be_code: bool, opens_line: bool) -> bool {
        if opens_line {
            return !may_be_code || open.lexemes.is_empty() || !self.is_unfinished(&open.lexemes);
        }
        match self.whole(&open.lexemes) {
            Some(written) => {
                let end = open.lexemes.last().map(|last| last.end);
                let last_snippet = written.notes.last().and_then(|notes| notes.snippets.last());
                last_snippet
                    .is_none_or(|snippet| snippet.lexemes.last().map(|last| last.end) != end)
            }
            None => !may_be_code,
        }
    }

    /// Settles what the ends and the gaps of the trace say.
    pub(super) fn finish_trace(&self, trace: TraceDraft) -> Vec<StepDraft> {
        let mut steps: Vec<StepDraft> = Vec::new();
        let count = trace.steps.len();
        for (index, mut step) in trace.steps.into_iter().enumerate() {
            if self.is_ellipsis(&step.lexemes) {
                step.lead = Lead::Forever;
                step.lexemes.clear();
            } else if index > 0 && index + 1 == count && step.lexemes.len() < 100 {
                let notes = self.notes(&step.lexemes);
                let starts_with_word = step
                    .lexemes
                    .iter()
                    .find(|lexeme| lexeme.nesting() == 0)
                    .is_some_and(|&first| {
                        first.is_name()
                            && self.text(first).len() > 1
                            && super::words::is_everyday(self.text(first))
                    });
                let is_variable = |word: &String| {
                    steps
                        .iter()
                        .flat_map(|step| &step.lexemes)
                        .take(LONGEST_TRIED)
                        .any(|&lexeme| self.text(lexeme) == word)
                };
                if step.lead == Lead::NoStep
                    || (starts_with_word
                        && notes.says(super::words::says_stuck)
                        && !notes.words.first().is_some_and(is_variable))
                {
                    step.lead = if step.lead == Lead::NoStep {
                        Lead::NoStep
                    } else {
                        Lead::Stuck
                    };
                    step.notes.push(notes);
                    step.lexemes.clear();
                }
            }
            if steps.pop_if(|last| last.lead == Lead::Forever).is_some()
                && step.lead.has_configuration()
            {
                step.lead = Lead::Steps;
            }
            // An arrow at the end of one line may be written again at the start of the next.
            if let Some(empty) = steps.pop_if(|last| {
                last.lexemes.is_empty() && matches!(last.lead, Lead::Start | Lead::Step)
            }) {
                step.notes.extend(empty.notes);
            }
            steps.push(step);
        }
        steps
    }
}
