//! `:help`: one screen of all the commands, or a few lines on one.

use super::Reply;
use super::command::{Command, Spec};
use crate::base::Diagnostic;
use crate::grammar::doc::Break;
use crate::grammar::{Doc, Mark, Role};
use crate::theorems::Theorem;

/// These get a row each.
const STEPPING: [Command; 7] = [
    Command::Step,
    Command::Back,
    Command::Run,
    Command::Finish,
    Command::Break,
    Command::Why,
    Command::Store,
];

/// The others are listed by what one wants to do.
const GROUPS: [(&str, &[Command]); 7] = {
    use Command::*;
    [
        ("Move", &[Goto, Trace, Next, Watch, Unbreak]),
        ("Look", &[Config, Env, Input, Output]),
        ("Derive", &[Type, Derive, Bigstep, Graph]),
        ("Study", &[Lang, Rules, Syntax, Compile]),
        ("Test", &[Quiz, Check]),
        ("Files", &[Load, Reload, Export, Save]),
        ("Session", &[Set, Reset, Help, Quit]),
    ]
};

fn name(spec: &Spec) -> Doc {
    Doc::new(Role::Keyword, &format!(":{}", spec.name))
}

fn row(spec: &Spec) -> Vec<Doc> {
    vec![name(spec).with(Role::Plain, format!(" {}", spec.usage).trim_end()), Doc::plain(spec.summary)]
}

fn overview() -> Vec<Reply> {
    let entries =
        [("e", "type it, run it and show its value"), ("let x = e", "the same, and keep the binding")];
    let entries = entries.map(|(entry, summary)| vec![Doc::plain(entry), Doc::plain(summary)]);
    let stepping = STEPPING.iter().map(|command| row(command.spec())).chain(entries);
    let group = |(heading, commands): &(&str, &[Command])| {
        let mut list = Doc::default();
        for command in *commands {
            list.append(&name(command.spec()));
            list.push(Role::Plain, " ");
            list.space(Break::AsNeeded, Mark::default());
        }
        vec![Doc::new(Role::Rule, heading), list]
    };
    vec![
        Reply::Table(stepping.chain(GROUPS.iter().map(group)).collect()),
        Reply::note("Any unique prefix will do. `:help step` explains one."),
    ]
}

pub fn help(topic: &str) -> Result<Vec<Reply>, Diagnostic> {
    if topic.is_empty() {
        return Ok(overview());
    }
    let spec = Command::named(topic.trim_start_matches(':'))?.spec();
    let mut replies = vec![Reply::Table(vec![row(spec)]), Reply::note(spec.detail)];
    if spec.command == Command::Check {
        let theorem =
            |theorem: Theorem| vec![Doc::new(Role::Rule, theorem.name()), Doc::plain(theorem.claim())];
        replies.push(Reply::Table(Theorem::all().map(theorem).collect()));
    }
    replies.push(Reply::Line(Doc::plain("Example: ").with(Role::Keyword, spec.example)));
    Ok(replies)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::command::SPECS;

    #[test]
    fn the_overview_has_each_command_once() {
        let listed: Vec<Command> =
            GROUPS.iter().flat_map(|(_, commands)| *commands).chain(&STEPPING).copied().collect();
        for spec in SPECS {
            assert_eq!(listed.iter().filter(|&&command| command == spec.command).count(), 1, "{}", spec.name);
        }
    }
}
