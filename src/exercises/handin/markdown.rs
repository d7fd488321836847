//! The text of a Markdown file. It is left as it is written, since students' Markdown is seldom valid: a tree of
//! dashes would be read as headings, and `2*3*4` as emphasis. Only formulas, pictures, quotations and escapes change.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::{Obstacle, PICTURE, latex};

const ESCAPES: [(&str, &str); 15] = [
    ("\\|", "|"),
    ("\\*", "*"),
    ("\\_", "_"),
    ("\\<", "<"),
    ("\\>", ">"),
    ("\\-", "-"),
    ("\\[", "["),
    ("\\]", "]"),
    ("\\!", "!"),
    ("\\'", "'"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&nbsp;", " "),
    ("<br>", " "),
    ("\\\n", "\n"),
];

/// The text without the `>` before each line of a quotation.
fn unquoted(markdown: &str) -> String {
    let mut text = String::new();
    let mut copied = 0;
    for (event, range) in Parser::new(markdown).into_offset_iter() {
        if matches!(event, Event::Start(Tag::BlockQuote(_))) && range.start >= copied {
            text += &markdown[copied..range.start];
            for line in markdown[range.clone()].split_inclusive('\n') {
                let quoted = line.trim_start_matches(' ').strip_prefix('>');
                text += quoted.map_or(line, |rest| rest.strip_prefix(' ').unwrap_or(rest));
            }
            copied = range.end;
        }
    }
    text + &markdown[copied..]
}

pub fn text(markdown: &str) -> Result<String, Obstacle> {
    let markdown = &unquoted(markdown);
    let options = Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH;
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let is_apart = |range: &Range<usize>| {
        let is_edge = |c: char| !c.is_alphanumeric() && !"+*".contains(c);
        markdown[..range.start]
            .chars()
            .next_back()
            .is_none_or(is_edge)
            && markdown[range.end..].chars().next().is_none_or(is_edge)
    };
    for (event, range) in Parser::new_ext(markdown, options).into_offset_iter() {
        let written = &markdown[range.clone()];
        let replacement = match event {
            Event::InlineMath(formula) | Event::DisplayMath(formula) => latex::formula(&formula)?,
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(kind)))
                if ["math", "latex", "tex"].contains(&&*kind) =>
            {
                latex::formula(written.trim_matches(['`', '\n']).trim_start_matches(&*kind))?
            }
            Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => written.replace("\\|", "|"),
            Event::Start(Tag::Image { .. }) => PICTURE.to_string(),
            Event::InlineHtml(tag) | Event::Html(tag) if tag.contains("<img") => {
                PICTURE.to_string()
            }
            Event::Start(Tag::Strikethrough) if written.starts_with("~~") => String::new(),
            Event::Start(Tag::Emphasis)
                if is_apart(&range)
                    && !written.contains(['\n', '$'])
                    && written[1..].starts_with(|c: char| c.is_alphabetic() || c == '(') =>
            {
                written[1..written.len() - 1].to_owned()
            }
            _ => continue,
        };
        if edits.last().is_none_or(|(last, _)| last.end <= range.start) {
            edits.push((range, replacement));
        }
    }
    let unescaped = |text: &str| {
        ESCAPES
            .iter()
            .fold(text.to_owned(), |text, (escape, plain)| {
                text.replace(escape, plain)
            })
    };
    let mut text = String::new();
    let mut copied = 0;
    for (range, replacement) in edits {
        text += &unescaped(&markdown[copied..range.start]);
        text += &replacement;
        copied = range.end;
    }
    // A formula that has a blank line in it, or a line that looks like a list, is none to the parser.
    latex::with_formulas_read(&(text + &unescaped(&markdown[copied..])))
}
