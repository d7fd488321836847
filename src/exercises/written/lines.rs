//! Says what each line of a hand-in is for. Each gets exactly one [`Purpose`], so none can be dropped unseen.
//!
//! `Questão 2: (1 + 2) * 4` is a heading and then work. `Passo 1: 3 * 4 (OP+)` is work with the number 1.
//! `Seja Γ = {k : int}` is a definition, and `Logo, o resultado é 12.` is a sentence.

use std::ops::Range;

use super::columns::TableColumn;
use super::lexemes::{ArrowClaim, Lexeme, Sign, Spacing, extent, outside_brackets};
use super::notes::Notes;
use super::scope::NameDefinition;
use super::{Written, words};
use crate::grammar::lexer::Tok;
use crate::grammar::vocabulary as tokens;

const BULLETS: [&str; 12] = ["•", "◦", "▪", "●", "○", "‣", "·", "│", "├", "└", "─", "↳"];

pub enum Purpose {
    Blank,
    /// It begins the answer to another problem, whose number it may give.
    Heading(Option<usize>),
    /// A number before a sentence, or on a line of its own. It may be that of a problem, or of a step.
    Item(usize),
    /// A code fence, the border of a table, or a lone brace.
    Ornament,
    Sentence(Notes),
    /// A line that is all in a comment, as the problems of a sheet are.
    Comment(Notes),
    Definitions(Vec<NameDefinition>),
    Picture,
    Work(WorkLine),
    /// The first of the lines that are too many to read.
    PastLimit,
}

pub struct WrittenLine {
    pub range: Range<usize>,
    pub purpose: Purpose,
}

#[derive(Clone)]
pub struct WorkLine {
    /// All of the line, for a layout in which the columns matter.
    pub whole: Vec<Lexeme>,
    /// What is left after its bullet, its number and the words that lead in to it.
    pub body: Vec<Lexeme>,
    /// The number or the letter before it.
    pub number: Option<String>,
    pub lead_in: Option<Notes>,
    pub indent: usize,
    /// Whether a branch of a drawn tree, or a bullet, points at it.
    pub has_bullet: bool,
}

impl WorkLine {
    pub fn opens_with_arrow(&self) -> bool {
        self.body.first().is_some_and(|first| first.is_arrow())
    }

    pub fn has_bar(&self) -> bool {
        self.whole.iter().any(|lexeme| lexeme.sign == Sign::Bar)
    }

    /// The number of the problem, if the line's own number is that.
    pub fn problem_number(&self) -> Option<usize> {
        number_of_item(self.number.as_ref()?)
    }
}

fn number_of_item(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [letter @ b'a'..=b'z'] => Some(usize::from(letter - b'a') + 1),
        _ => text.parse().ok(),
    }
}

/// What the lines above tell of the next one.
#[derive(Default)]
struct Above {
    /// The brackets that are still open. A line inside one is the rest of a term, whatever it looks like.
    open_brackets: isize,
    has_number: bool,
    has_dash: bool,
}

impl Written<'_> {
    pub(super) fn lines(&self, most: usize) -> Vec<WrittenLine> {
        let mut lexed = self.lines_of(self.source.whole().range());
        let rest = lexed.split_off(most.min(lexed.len()));
        for line in &mut lexed {
            self.take_out_borders(line);
        }
        let mut lines = Vec::new();
        let mut above = Above::default();
        for paragraph in lexed.split(Vec::is_empty) {
            if let (Some(first), Some(last)) = (paragraph.first(), paragraph.last()) {
                let range = extent(first).start..extent(last).end;
                if self.is_own_inference(range.clone(), &lines) {
                    let purpose = Purpose::Comment(Notes::default());
                    lines.push(WrittenLine { range, purpose });
                    continue;
                }
            }
            // With no Unicode, a branch is drawn as a turnstile is. Only the last branch tells them apart.
            let is_ascii_drawing = paragraph
                .iter()
                .any(|line| line.iter().take(40).any(|&lexeme| self.text(lexeme) == "`"));
            above.open_brackets = 0;
            let mut columns: Option<Vec<TableColumn>> = None;
            for (index, line) in paragraph.iter().enumerate() {
                let next_has_dash = paragraph
                    .get(index + 1)
                    .is_some_and(|next| self.opens_with_dash(next));
                above.has_dash |= next_has_dash;
                let row = columns
                    .as_ref()
                    .and_then(|columns| self.table_row(columns, line));
                if let Some(header) = self.table_header(line) {
                    columns = Some(header);
                    lines.push(WrittenLine {
                        range: extent(line),
                        purpose: Purpose::Comment(Notes::default()),
                    });
                } else if self.is_ornament(line) {
                    self.add_line(line, is_ascii_drawing, &mut above, &mut lines);
                } else {
                    columns = columns.filter(|_| row.is_some());
                    self.add_line(
                        row.as_ref().unwrap_or(line),
                        is_ascii_drawing,
                        &mut above,
                        &mut lines,
                    );
                }
                above.has_dash = self.opens_with_dash(line);
            }
            lines.push(WrittenLine {
                range: 0..0,
                purpose: Purpose::Blank,
            });
        }
        lines.extend(
            rest.iter()
                .find(|line| !line.is_empty())
                .map(|line| WrittenLine {
                    range: extent(line),
                    purpose: Purpose::PastLimit,
                }),
        );
        lines
    }

    /// Turns the `|` of a table into room between its cells.
    fn take_out_borders(&self, line: &mut Vec<Lexeme>) {
        let is_border = |lexeme: &Lexeme| ["|", "||"].contains(&self.text(*lexeme));
        let is_table = line.len() > 1
            && line.first().is_some_and(is_border)
            && line.last().is_some_and(is_border);
        let is_outer: Vec<usize> = outside_brackets(line)
            .filter(|&at| is_border(&line[at]))
            .collect();
        let mut follows_border = false;
        let mut kept = Vec::new();
        for (index, mut lexeme) in line.iter().copied().enumerate() {
            let is_foreign = lexeme.sign == Sign::Code(Tok::Stray) && !kept.is_empty();
            // A `|` of the language's own has spaces around it too, but a table's touches no code in backticks.
            let is_in_code = || {
                self.source.text[line[0].start as usize..lexeme.start as usize]
                    .matches('`')
                    .count()
                    % 2
                    == 1
            };
            if is_outer.binary_search(&index).is_ok() && (is_foreign || (is_table && !is_in_code()))
            {
                follows_border = true;
                continue;
            }
            if std::mem::take(&mut follows_border) {
                lexeme.spacing = Spacing::NewCell;
            }
            kept.push(lexeme);
        }
        if !kept.is_empty() {
            *line = kept;
        }
    }

    fn opens_with_dash(&self, line: &[Lexeme]) -> bool {
        matches!(line, [dash, next, ..] if ["-", "*", "+", ">"].contains(&self.text(*dash)) && !next.touches())
    }

    fn add_line(
        &self,
        whole: &[Lexeme],
        is_ascii_drawing: bool,
        above: &mut Above,
        lines: &mut Vec<WrittenLine>,
    ) {
        let mut add = |lexemes: &[Lexeme], purpose| {
            lines.push(WrittenLine {
                range: extent(lexemes),
                purpose,
            })
        };
        if whole.iter().any(|lexeme| lexeme.sign == Sign::Picture) {
            let (pictures, rest): (Vec<Lexeme>, Vec<Lexeme>) = whole
                .iter()
                .partition(|lexeme| lexeme.sign == Sign::Picture);
            if !rest.is_empty() {
                self.add_line(&rest, is_ascii_drawing, above, lines);
            }
            lines.push(WrittenLine {
                range: pictures[0].range(),
                purpose: Purpose::Picture,
            });
            return;
        }
        if whole.iter().all(|lexeme| lexeme.sign == Sign::Aside) {
            let inside = self.lines_of(whole[0].range()).concat();
            // A sheet has its problems in comments, and a student may answer under each.
            let problem = self.item_number(&inside).filter(|&(_, length)| {
                inside
                    .get(length)
                    .is_some_and(|next| next.spacing == Spacing::TwoSpaces)
            });
            return match self
                .heading(&inside)
                .map(|(number, _)| number)
                .or(problem.map(|(number, _)| number_of_item(&number)))
            {
                Some(number) => add(whole, Purpose::Heading(number)),
                None => add(whole, Purpose::Comment(self.notes(whole))),
            };
        }
        if self.is_ornament(whole) {
            return add(whole, Purpose::Ornament);
        }
        let mut rest = whole;
        if let Some((number, length)) = self.heading(whole).filter(|_| above.open_brackets <= 0) {
            add(&whole[..length], Purpose::Heading(number));
            *above = Above::default();
            rest = &whole[length..];
            if rest.is_empty() {
                return;
            }
        }
        let mut line = self.without_markers(rest, is_ascii_drawing, above);
        above.has_number = line.number.is_some() || (above.has_number && line.indent > 0);
        if let Some(start) = self.start_of_definitions(&line.body) {
            let mut definitions = line.body.split_off(start);
            // The rules of a step may come after what is said of its state.
            let names_rules = |&at: &usize| {
                at > 3
                    && definitions[at - 1].nesting() < 0
                    && !definitions[at].is(tokens::OPEN_SQUARE)
                    && {
                        let notes = self.notes(&definitions[at..]);
                        notes.rules.is_some() && notes.snippets.is_empty()
                    }
            };
            let rules = outside_brackets(&definitions)
                .filter(|_| start > 0)
                .find(names_rules);
            line.body
                .extend(definitions.split_off(rules.unwrap_or(definitions.len())));
            let is_alone = line.body.iter().all(|&lexeme| lexeme.is(tokens::COMMA));
            if !is_alone {
                line.whole
                    .retain(|lexeme| lexeme.start < definitions[0].start);
                add(&line.whole.clone(), self.purpose(line));
            }
            return add(
                &definitions,
                Purpose::Definitions(self.definitions(&definitions)),
            );
        }
        let number = line.problem_number();
        let is_wrapped =
            above.open_brackets > 0 && !line.opens_with_arrow() && line.number.is_none();
        let purpose = self.purpose(line);
        match &purpose {
            Purpose::Work(line) => {
                let carried = if is_wrapped { above.open_brackets } else { 0 };
                above.open_brackets = carried
                    + line
                        .body
                        .iter()
                        .map(|lexeme| lexeme.nesting())
                        .sum::<isize>();
            }
            // The student has copied the words of the problem, after its number.
            Purpose::Sentence(Notes { rules: None, .. }) | Purpose::Comment(_)
                if let Some(number) = number.filter(|_| !self.opens_with_step(rest)) =>
            {
                add(&rest[..1], Purpose::Item(number));
                above.open_brackets = 0;
            }
            _ => above.open_brackets = 0,
        }
        add(rest, purpose);
    }

    fn is_ornament(&self, line: &[Lexeme]) -> bool {
        let start = self.source.text[..line[0].start as usize]
            .rfind('\n')
            .map_or(0, |at| at + 1);
        let text = self.source.text[start..extent(line).end].trim();
        let is_fence = (text.starts_with("```") || text.starts_with("~~~")) && line.len() <= 4;
        let is_border = text.contains(['|', '+']) && text.chars().all(|c| "|+-:= ".contains(c));
        is_fence || is_border || ["}", "};", "|", "│", "∎", "■", "***", "* * *"].contains(&text)
    }

    pub(super) fn opens_with_step(&self, line: &[Lexeme]) -> bool {
        line.first()
            .is_some_and(|&first| words::is_step(self.text(first)))
    }

    /// `Questão 2:`, `## Problem 2 (1 point)` or a lone `2)`: its number, and how many lexemes it takes.
    fn heading(&self, line: &[Lexeme]) -> Option<(Option<usize>, usize)> {
        let text = |at: usize| line.get(at).map_or("", |&lexeme| self.text(lexeme));
        let is_frame = |at: &usize| {
            line.get(*at).is_some_and(|lexeme| lexeme.sign == Sign::Bar)
                || ["#", "*", "=", "==", "-", "─", "═", "["].contains(&text(*at))
        };
        let start = (0..line.len()).find(|at| !is_frame(at))?;
        let word = text(start).trim_end_matches(|c: char| c.is_ascii_digit());
        let mut at = start + 1;
        let number = if !words::is_title(word) {
            let (number, length) = self.item_number(&line[start..]).or_else(|| {
                (text(0) == "#" && line[start].is_int()).then(|| (text(start).to_owned(), 1))
            })?;
            at = start + length + self.length_of_points(&line[start + length..]);
            let is_marked = text(0) == "#" || at > start + length;
            let is_alone = line[at..]
                .iter()
                .all(|lexeme| lexeme.sign == Sign::Bar || lexeme.sign == Sign::Aside);
            let has_bar = line[..start]
                .iter()
                .chain(&line[at..])
                .filter(|lexeme| lexeme.sign == Sign::Bar)
                .count()
                == 1;
            // `(1)` alone, or before a bar, names a tree or refers to one.
            if !(is_marked || is_alone)
                || has_bar
                || line[start].is(tokens::OPEN) && line[start + 1].is_int()
            {
                return None;
            }
            Some(number_of_item(&number)?)
        } else if word.len() < text(start).len() {
            // `P1` may be a variable, or the name of a tree.
            let is_code = word == "P" || ["+", ":=", "*"].contains(&text(at));
            Some(
                text(start)[word.len()..]
                    .parse()
                    .ok()
                    .filter(|_| !is_code)?,
            )
        } else {
            let joins = ["da", "do", "de", "à", "to", "for", "of"].contains(&text(at))
                && line.len() <= at + 4;
            at += usize::from(joins) + usize::from(joins && words::is_title(text(at + 1)));
            at += usize::from([".", "#", "nº", "n°"].contains(&text(at)));
            if line.get(at).is_some_and(|lexeme| lexeme.is_int()) {
                at += 1;
                text(at - 1).parse().ok()
            } else if text(at) == ":" && word.len() > 2 && !self.holds_result(&line[at + 1..]) {
                None
            } else {
                return None;
            }
        };
        let closes = |at: usize| {
            is_frame(&at) && text(at) != "[" || [".", ":", ")", "]", "—"].contains(&text(at))
        };
        while closes(at)
            && !(text(at) == "-"
                && line
                    .get(at + 1)
                    .is_some_and(|next| next.is_int() && next.touches()))
        {
            at += 1;
        }
        Some((number, at + self.length_of_points(&line[at..])))
    }

    /// After `Resposta:` may come the whole answer, or only its result.
    fn holds_result(&self, rest: &[Lexeme]) -> bool {
        !rest.is_empty() && !rest.iter().any(|lexeme| lexeme.is_arrow())
    }

    /// `(2 points)`, as a student copies it from the sheet.
    fn length_of_points(&self, line: &[Lexeme]) -> usize {
        let Some(first) = line.first() else { return 0 };
        let text = &self.source.text[first.start as usize..extent(line).end];
        let end = crate::exercises::sheet::points(text)
            .map_or(0, |(_, length)| first.start as usize + length);
        line.iter()
            .take_while(|lexeme| (lexeme.end as usize) <= end)
            .count()
    }

    /// `2.`, `2)`, `(2)`, `[2]`, `1.2.` or `b)`, and how many lexemes it takes.
    fn item_number(&self, line: &[Lexeme]) -> Option<(String, usize)> {
        let length = 1 + line
            .get(1..)?
            .iter()
            .take(12)
            .take_while(|next| {
                next.touches()
                    && !next.is_arrow()
                    && !next.is(tokens::OPEN_ANGLE)
                    && !next.is(tokens::PROVES)
            })
            .count();
        let text = &self.source.text[extent(&line[..length])];
        let name = text
            .trim_start_matches(['(', '['])
            .trim_end_matches(['.', ')', ']', ':', '-']);
        let is_number = name.starts_with(|c: char| c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_digit() || c == '.');
        let is_letter = name.len() == 1
            && name.starts_with(|c: char| c.is_ascii_lowercase())
            && text.ends_with([')', '.']);
        let is_closed = (!text.ends_with(name) && !text.ends_with('-')) || name.contains('.');
        let is_operand = text.starts_with(['(', '['])
            && line
                .get(length)
                .is_some_and(|&next| self.goes_on(next) && !self.has_judgment(line));
        ((is_number || is_letter) && is_closed && !is_operand).then(|| (name.to_owned(), length))
    }

    /// Whether the lexeme can only continue a term.
    pub(super) fn goes_on(&self, lexeme: Lexeme) -> bool {
        let Sign::Code(tok) = lexeme.sign else {
            return false;
        };
        tok.word().is_some_and(|word| {
            !self.engine.grammar.may_begin(word) && word != tokens::PROVES && word != tokens::EMPTY
        })
    }

    /// A number with no mark after it. It is the line's number only if it cannot be the start of the work.
    fn is_bare_number(&self, line: &[Lexeme], above: &Above) -> bool {
        let [number, next, ..] = line else {
            return false;
        };
        if !number.is_int() || next.touches() {
            return false;
        }
        match next.sign {
            Sign::Arrow { claim, own } => {
                let is_judgment = own == Some(tokens::EVALUATES) && !above.has_number;
                line.len() > 2 && claim != ArrowClaim::NoStep && !is_judgment
            }
            _ if next.spacing >= Spacing::TwoSpaces => {
                let rest = &line[1..];
                let opens_configuration = next.is(tokens::OPEN_ANGLE) || next.is(tokens::LESS);
                let is_work = self.has_judgment(rest)
                    || self
                        .tried(self.head(rest))
                        .map_or_else(|fault| fault.is_unfinished(), |_| true);
                let is_beside_term = self.is_state_or_rule(rest) && !self.has_judgment(rest);
                opens_configuration || (is_work && !self.goes_on(*next) && !is_beside_term)
            }
            _ => {
                next.is(tokens::OPEN_ANGLE)
                    || next.is(tokens::PROVES)
                    || (self.tried(line).is_err()
                        && self.tried(&line[1..]).is_ok()
                        && line.len() > 3)
            }
        }
    }

    fn without_markers(&self, whole: &[Lexeme], is_ascii_drawing: bool, above: &Above) -> WorkLine {
        let mut body = whole;
        let mut has_bullet = false;
        let mut indent = None;
        while let [first, rest @ ..] = body {
            let text = self.text(*first);
            let is_branch = is_ascii_drawing
                && ["|", "|-", "`"].contains(&text)
                && !has_bullet
                && rest.len() > 1;
            let is_dash = self.opens_with_dash(body)
                && !has_bullet
                && ((above.has_dash && !above.has_number)
                    || body
                        .iter()
                        .any(|lexeme| matches!(lexeme.sign, Sign::Arrow { own: None, .. }))
                    || rest.first().is_some_and(|next| next.is_arrow())
                    || self.has_judgment(body)
                    || self.opens_with_step(rest));
            let is_bullet = BULLETS.contains(&text)
                && !rest
                    .first()
                    .is_some_and(|next| text == "·" && next.is(tokens::PROVES));
            if !(is_branch || is_dash || is_bullet) {
                break;
            }
            has_bullet |= !["|", "│"].contains(&text);
            body = &rest[usize::from(text == "`").min(rest.len())..];
        }
        let mut number = None;
        let closes_bracket = above.open_brackets > 0
            && body.get(1).is_some_and(|next| next.nesting() < 0)
            && body[0].column > 2;
        if self.opens_with_step(body) && body.get(1).is_some_and(|next| next.is_int()) {
            number = Some(self.text(body[1]).to_owned());
            indent = Some(body[0].column);
            body = &body[2..];
            while let [mark, rest @ ..] = body
                && [":", ".", ")", "-", "—"].contains(&self.text(*mark))
                && !rest
                    .first()
                    .is_some_and(|next| next.touches() && next.is_int())
            {
                body = rest;
            }
        } else if let Some((name, length)) = self.item_number(body).filter(|_| !closes_bracket) {
            // Past a depth, smallstep's own drawing gives that depth in brackets.
            let is_depth = has_bullet && body[0].is(tokens::OPEN_SQUARE);
            let depth = name.parse::<u16>().ok().filter(|_| is_depth);
            indent = Some(body[0].column + depth.map_or(0, u32::from));
            number = (!is_depth).then_some(name);
            body = &body[length..];
        } else if self.is_bare_number(body, above) {
            number = Some(self.text(body[0]).to_owned());
            indent = Some(0);
            body = &body[1..];
        }
        WorkLine {
            whole: whole.to_vec(),
            indent: indent
                .or(body.first().map(|first| first.column))
                .unwrap_or(0) as usize,
            body: body.to_vec(),
            number,
            lead_in: None,
            has_bullet,
        }
    }

    /// Whether the lexemes have the symbol of a judgment that is no step.
    pub(super) fn has_judgment(&self, lexemes: &[Lexeme]) -> bool {
        let is_symbol = |at: usize| match lexemes[at].sign {
            Sign::Code(tok) => tok
                .word()
                .is_some_and(|word| self.judgment_symbols.contains(&word)),
            Sign::Arrow { own, .. } => at > 0 && own == Some(tokens::EVALUATES),
            _ => false,
        };
        !lexemes.first().is_some_and(|first| first.is_arrow())
            && outside_brackets(lexemes).any(is_symbol)
    }
}
