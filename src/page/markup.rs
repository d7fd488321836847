//! Text and trees as the page's HTML. Every piece of text passes through `escape`.

use std::ops::Range;

use anstream::adapter::WinconBytes;
use anstyle::{AnsiColor, Color, Effects, Style};
use serde_json::{Value, json};

use crate::explain::tree::Tree;
use crate::grammar::Role;
use crate::render::html::{self, escape};

fn span(class: &str, text: &str) -> String {
    if class.is_empty() {
        escape(text)
    } else {
        format!("<span class=\"{class}\">{}</span>", escape(text))
    }
}

/// The classes for what `render::paint` means by each colour of the basic palette.
fn classes(style: Style) -> String {
    let is = |color: Option<Color>, basic: AnsiColor| color == Some(Color::Ansi(basic));
    let (ink, paper) = (style.get_fg_color(), style.get_bg_color());
    let effects = style.get_effects();
    let meanings = [
        (effects.contains(Effects::BOLD), "keyword"),
        (effects.contains(Effects::ITALIC), "meta"),
        (effects.contains(Effects::UNDERLINE), "redex"),
        (is(paper, AnsiColor::Green), "changed"),
        (is(ink, AnsiColor::Cyan), "literal"),
        (is(ink, AnsiColor::Blue), "abbreviation"),
        (is(ink, AnsiColor::Magenta), "name"),
        (is(ink, AnsiColor::Green), "good"),
        (is(ink, AnsiColor::Red), "fault"),
    ];
    let present = meanings.into_iter().filter(|(holds, _)| *holds);
    let names: Vec<&str> = present.map(|(_, class)| class).collect();
    names.join(" ")
}

/// The console shows what a terminal would, so one renderer lays out both.
pub fn of_terminal(painted: &str) -> String {
    WinconBytes::new()
        .extract_next(painted.as_bytes())
        .map(|(style, text)| span(&classes(style), &text))
        .collect()
}

pub fn class_of(role: Role) -> &'static str {
    match role {
        Role::Keyword => "keyword",
        Role::Location | Role::Literal => "literal",
        Role::Meta => "meta",
        Role::Abbreviation => "abbreviation",
        Role::Rule => "name",
        Role::Quiet | Role::Folded => "quiet",
        Role::Good => "good",
        Role::Bad => "fault",
        Role::Plain | Role::Symbol | Role::Name => "",
    }
}

pub fn highlighted(text: &str, spans: &[(Range<usize>, Role)]) -> String {
    let mut html = String::new();
    let mut copied = 0;
    for (range, role) in spans {
        html += &escape(&text[copied..range.start]);
        html += &span(class_of(*role), &text[range.clone()]);
        copied = range.end;
    }
    html + &escape(&text[copied..])
}

/// The nodes stay a list, so that the page builds only those that are unfolded.
pub fn tree(tree: &Tree) -> Value {
    let node = |index: usize| {
        let node = &tree.nodes[index];
        json!({ "html": html::judgment(tree, index), "rule": node.rule.as_deref(), "premises": node.premises })
    };
    let nodes: Vec<Value> = (0..tree.nodes.len()).map(node).collect();
    json!({ "nodes": nodes, "tower": html::tower(tree), "legend": html::legend(tree) })
}
