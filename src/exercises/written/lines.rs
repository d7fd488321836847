//! Says what each line of a hand-in is for. Each gets exactly one [`Purpose`], so none can be dropped unseen.
//!
//! `Questão 2: (1 + 2) * 4` is a heading and then work. `Passo 1: 3 * 4 (OP+)` is work with the number 1.
//! `Seja Γ = {k : int}` is a definition, and `Logo, o resultado é 12.` is a sentence.

use std::ops::Range;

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
            // With no Unicode, a branch is drawn as a turnstile is. Only the last branch tells them apart.
            let is_ascii_drawing = paragraph
                .iter()
                .any(|line| line.iter().take(40).any(|&lexeme| self.text(lexeme) == "`"));
            above.open_brackets = 0;
            for (index, line) in paragraph.iter().enumerate() {
                let next_has_dash = paragraph
                    .get(index + 1)
                    .is_some_and(|next| self.opens_with_dash(next));
                above.has_dash |= next_has_dash;
                self.add_line(line, is_ascii_drawing, &mut above, &mut lines);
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

    /// Whether the line is like `ana souza`, which would be a term where terms are applied to each other.
    pub(super) fn is_only_words(&self, line: &WorkLine) -> bool {
        let is_plain = |&lexeme: &Lexeme| {
            (lexeme.is_name() && self.text(lexeme).len() > 1)
                || lexeme.is_int()
                || [",", "-", "/", "."].contains(&self.text(lexeme))
        };
        let is_problem = || {
            self.tried(&line.body)
                .is_ok_and(|read| self.is_start_of_problem(&read.value))
        };
        line.body.first().is_some_and(|first| first.is_name())
            && line.body.iter().all(is_plain)
            && !is_problem()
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
            let definitions = line.body.split_off(start);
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

    fn opens_with_step(&self, line: &[Lexeme]) -> bool {
        line.first()
            .is_some_and(|&first| words::is_step(self.text(first)))
    }

    /// `Questão 2:`, `## Problem 2 (1 point)` or a lone `2)`: its number, and how many lexemes it takes.
    fn heading(&self, line: &[Lexeme]) -> Option<(Option<usize>, usize)> {
        let text = |at: usize| line.get(at).map_or("", |&lexeme| self.text(lexeme));
        let is_frame = |at: &usize| {
            line.get(*at).is_some_and(|lexeme| lexeme.sign == Sign::Bar)
                || ["#", "*", "=", "==", "-", "["].contains(&text(*at))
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
                opens_configuration
                    || (is_work && !self.goes_on(*next) && !self.is_state_or_rule(rest))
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
                && (above.has_dash
                    || body.iter().any(|lexeme| lexeme.is_arrow())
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

    /// Whether a sentence may begin with the word here.
    fn opens_sentence(&self, line: &[Lexeme]) -> bool {
        let Some(&first) = line.first() else {
            return false;
        };
        let (word, length) = self.chunk(line);
        let next = line.get(length).copied();
        let is_operand = next.is_some_and(|next| {
            let is_punctuation = [",", "-", "."].contains(&self.text(next))
                || (next.is(tokens::COLON) && next.touches());
            (self.goes_on(next) || next.is(tokens::PROVES) || next.is_arrow())
                && !is_punctuation
                && !self.text(next).starts_with(char::is_alphabetic)
        });
        let is_capitalised =
            word.starts_with(|c: char| c.is_uppercase() && !matches!(c, 'Α'..='Ω'));
        if !first.is_name() {
            return self.text(first) == "#"
                || (is_capitalised
                    && words::is_everyday(word)
                    && self.tried(line).is_err()
                    && !self.engine.is_machine());
        }
        let is_named_sort = word.len() > 1 && self.engine.grammar.metavariable(word).is_some();
        if is_named_sort
            || self.rule_length(line).is_some()
            || (words::names_subtree(word) && word != "A")
        {
            return false;
        }
        let is_word = |lexeme: &&Lexeme| {
            lexeme.is_name()
                && self.text(**lexeme).len() > 1
                && words::is_everyday(self.text(**lexeme))
        };
        if is_capitalised {
            return if word.chars().count() == 1 {
                next.is_some_and(|next| next.is_name())
            } else {
                !is_operand || self.tried(line).is_err() && words::is_everyday(word)
            };
        }
        let is_field = next.is_some_and(|next| next.is(tokens::COLON) && next.touches())
            && word.len() > 2
            && !self.has_judgment(line);
        let everyday = line.iter().filter(is_word).count();
        let is_code = || {
            self.tried(line).is_ok_and(|claim| claim.notes.is_empty()) && everyday * 2 < line.len()
        };
        is_field
            || (words::is_everyday(word)
                && !is_operand
                && (everyday > 1 || word.len() > 1)
                && !is_code())
    }

    /// How many lexemes lead in to the work, as in `Aplicando OP+, temos:`.
    fn length_of_lead_in(&self, line: &[Lexeme]) -> usize {
        let (mut at, mut sure) = (0, 0);
        let mut is_all_everyday = true;
        while at < line.len() {
            let (word, length) = self.chunk(&line[at..]);
            let is_mark =
                [",", "-", "—", "#"].contains(&word) || (word == ":" && line[at].touches());
            let in_brackets = line[at].nesting() > 0 && self.rule_length(&line[at + 1..]).is_some();
            if let Some(length) = self.rule_length(&line[at..]) {
                at += length;
            } else if in_brackets && let Some(close) = outside_brackets(&line[at..]).nth(1) {
                at += close + 1;
            } else if is_mark
                || (line[at].is_int()
                    && line
                        .get(at + 1)
                        .is_some_and(|next| next.is(tokens::COLON) && next.touches()))
            {
                at += length;
                is_all_everyday |= is_mark;
            } else if word.starts_with(char::is_alphabetic)
                && word.chars().all(|c| c.is_alphabetic() || c == '-')
            {
                let is_operand = line
                    .get(at + length)
                    .is_some_and(|&next| word.len() == 1 && self.goes_on(next));
                is_all_everyday &= at == 0 || (words::is_everyday(word) && !is_operand);
                at += length;
            } else {
                break;
            }
            if is_all_everyday
                || line
                    .get(at)
                    .is_some_and(|next| next.is_arrow() && at > 1 && line[at - 1].is(tokens::COLON))
            {
                sure = at;
            }
        }
        sure
    }

    fn purpose(&self, mut line: WorkLine) -> Purpose {
        let body = line.body.clone();
        // A comment after the names of rules does not make a sentence of them.
        if let [rules @ .., comment] = &body[..]
            && comment.sign == Sign::Aside
            && rules
                .first()
                .is_some_and(|&first| words::is_by(self.text(first)))
            && self.notes(rules).is_only_rules()
        {
            return Purpose::Sentence(self.notes(rules));
        }
        let as_sentence = || Purpose::Sentence(self.notes(&body));
        let has_arrow = |lexemes: &[Lexeme]| {
            outside_brackets(lexemes)
                .any(|at| matches!(lexemes[at].sign, Sign::Arrow { own: None, .. }))
        };
        // A judgment that ends in `?` is the problem, copied.
        let is_question = matches!(&body[..], [.., sign, last] if self.text(*last) == "?" && (self.goes_on(*sign) || sign.is_arrow()));
        if is_question && !line.has_bar() {
            return Purpose::Comment(Notes::default());
        }
        if line.has_bar()
            && line.whole.iter().any(|lexeme| {
                lexeme.sign == Sign::Bar
                    && (lexeme.start == line.whole[0].start || !self.opens_sentence(&body))
            })
        {
            return Purpose::Work(line);
        }
        if self.opens_sentence(&body) {
            let (lead_in, rest) = body.split_at(self.length_of_lead_in(&body));
            let notes = self.notes(lead_in);
            let is_announced = notes.rules.is_some()
                || notes.says(words::names_program)
                || notes.says(words::is_step)
                || (line.number.is_some() && self.opens_with_step(&line.whole));
            let is_configuration = || {
                let Ok(claim) = self.tried(rest) else {
                    return false;
                };
                let is_introduced = lead_in.last().is_some_and(|last| last.is(tokens::COLON))
                    || notes.rules.is_some();
                (is_announced
                    && is_introduced
                    && !notes.says(words::tells_result)
                    && !claim.notes.iter().any(Notes::has_prose))
                    || self.is_start_of_problem(&claim.value) && claim.notes.is_empty()
            };
            let first_part = rest.split(|lexeme| lexeme.is_arrow()).next().unwrap_or(&[]);
            let is_step = (has_arrow(rest)
                || rest.iter().any(|lexeme| lexeme.is_arrow()) && self.tried(rest).is_err())
                && (first_part.is_empty() || self.tried(first_part).is_ok());
            let is_judgment = self.has_judgment(rest) && self.tried_judgment(rest).is_some();
            if rest.is_empty() || !(is_step || is_judgment || is_configuration()) {
                return as_sentence();
            }
            line.lead_in = Some(notes);
            line.body = rest.to_vec();
            return Purpose::Work(line);
        }
        if has_arrow(&body)
            || self.head(&body).len() < body.len()
            || line.opens_with_arrow()
            || self.has_judgment(&body)
        {
            return Purpose::Work(line);
        }
        let notes = self.notes(&body);
        let everyday = notes
            .words
            .iter()
            .filter(|word| word.len() > 1 && words::is_everyday(word))
            .count();
        let is_sentence = match self.tried(&body) {
            // In `12 is a value` the term is only the subject of a sentence.
            Ok(claim) => body
                .iter()
                .position(|lexeme| lexeme.start as usize >= claim.range.end)
                .is_some_and(|at| {
                    let word = self.text(body[at]);
                    body[at].spacing == Spacing::Space
                        && body[at].is_name()
                        && words::is_everyday(word)
                        && !words::is_by(word)
                        && line.number.is_none()
                }),
            Err(_) => {
                let is_only_notes = self.are_sound(&notes, false)
                    && (notes.rules.is_some()
                        || notes
                            .snippets
                            .iter()
                            .all(|snippet| !self.has_relation(&snippet.lexemes))
                            && !notes.words.is_empty());
                everyday > 2
                    || (is_only_notes
                        && body
                            .first()
                            .is_some_and(|&first| !self.goes_on(first) || self.text(first) == "|")
                        && (body[0].is_name()
                            || body[0].nesting() > 0
                            || notes.snippets.is_empty()))
            }
        };
        // A lone `OP1` or `(valor)` would pass for a variable.
        let is_remark = notes.snippets.is_empty()
            && !self.engine.is_machine()
            && (body
                .iter()
                .enumerate()
                .any(|(at, _)| at < 2 && self.rule_length(&body[at..]).is_some())
                || (everyday > 0 && everyday == notes.words.len() && notes.rules.is_none()));
        if is_sentence || is_remark {
            Purpose::Sentence(notes)
        } else {
            Purpose::Work(line)
        }
    }
}
